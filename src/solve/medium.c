/* The coefficients, faces and scheme of a heat, wave or elliptic problem. */
#include "solve/setup.h"

#include "analysis/symbol.h"
#include "cli/scheme.h"
#include "design/named.h"
#include "design/stencil.h"

#include <math.h>
#include <string.h>

enum { PERIODIC, DIRICHLET, NEUMANN, ROBIN };
enum { ANY = MO_MAX_FIELDS };

static size_t field_index(const field_names *fields, const char *name)
{
    for (size_t k = 0; k < fields->count; k++)
        if (strcmp(fields->at[k], name) == 0)
            return k;
    cli_die(CLI_USAGE, "-k: '%.40s' is neither a pair of axes of this domain nor a field", name);
}

/* PART is AXES, FIELD:FIELD or AXES:FIELD:FIELD. What it leaves out runs along the diagonal. */
static mo_coefficient parse_part(const char *part, size_t rank, const field_names *fields)
{
    mo_coefficient c = {ANY, ANY, ANY, ANY};
    const cli_words words = cli_split(part, ':');
    const char *first = words.at[0];
    const size_t axes =
        strlen(first) == 2 && strspn(first, (const char *[]){"x", "xy", "xyz"}[rank - 1]) == 2;
    if (axes) {
        c.a = (size_t)(first[0] - 'x');
        c.b = (size_t)(first[1] - 'x');
    }
    if (words.count > axes + 2)
        cli_die(CLI_USAGE, "-k: '%.40s' is not of the form xy, u:v or xy:u:v", part);
    if (words.count > axes) {
        c.row = field_index(fields, words.at[axes]);
        c.column = field_index(fields, words.at[words.count - 1]);
    }
    return c;
}

typedef struct {
    const mo_function *k;
    int precedence; /* the more that a part names, the higher; a transpose is just below its
                       original */
} entry;

static void choose_coefficients(mo_medium_setup *s, const field_names *fields)
{
    cli_option *option = cli_named("conductivity");
    const size_t rank = s->grid->rank, side = rank * fields->count;
    entry *matrix = cli_alloc(side * side, sizeof *matrix);
    option->used = true;
    for (size_t i = 0; i <= option->count; i++) {
        const char *text = i ? option->texts[i - 1] : "1";
        const size_t length =
            strspn(text, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_:");
        const bool has_part = length > 0 && text[length] == '=' && text[length + 1] != '=';
        const mo_coefficient c =
            has_part ? parse_part(cli_format("%.*s", (int)length, text), rank, fields)
                     : (mo_coefficient){ANY, ANY, ANY, ANY};
        mo_function *k = cli_alloc(1, sizeof *k);
        *k = make_function(option, has_part ? text + length + 1 : text, s->grid, NULL);
        const int precedence = 2 * (1 + (c.a != ANY) + (c.row != ANY));
        for (size_t d = 0; d < side; d++) {
            const size_t axis = d / fields->count, field = d % fields->count,
                         row = (c.a == ANY ? axis : c.a) * fields->count +
                               (c.row == ANY ? field : c.row),
                         column = (c.b == ANY ? axis : c.b) * fields->count +
                                  (c.column == ANY ? field : c.column);
            if (matrix[column * side + row].precedence < precedence)
                matrix[column * side + row] = (entry){k, precedence - 1};
            if (matrix[row * side + column].precedence <= precedence)
                matrix[row * side + column] = (entry){k, precedence};
        }
    }
    for (size_t i = 0; i < side * side; i++) {
        if (matrix[i].k && s->coefficient_count == MO_MAX_COEFFICIENTS)
            cli_die(CLI_USAGE, "-k: there may be %d parts at most", MO_MAX_COEFFICIENTS);
        if (matrix[i].k)
            s->coefficients[s->coefficient_count++] =
                (mo_coefficient){i / side / fields->count, i % side / fields->count,
                                 i / side % fields->count, i % side % fields->count, matrix[i].k};
    }
}

mo_medium_setup describe_medium(mo_grid *grid, const field_names *fields)
{
    static const char *const kinds[] = {[PERIODIC] = "periodic",
                                        [DIRICHLET] = "dirichlet",
                                        [NEUMANN] = "neumann",
                                        [ROBIN] = "robin",
                                        NULL};
    const faces f = choose_faces(grid, kinds, DIRICHLET, DIRICHLET);
    mo_medium_setup s = {grid, fields->count};
    for (size_t face = 0; face < 2 * grid->rank; face++) {
        const size_t kind = f.kinds[face / 2][face % 2];
        const double q =
            kind == ROBIN ? cli_real_of(cli_named("bc"), f.extras[face / 2][face % 2]) : 0;
        if (q < 0)
            cli_die(CLI_USAGE, "--bc: the Q of robin:Q must not be negative");
        s.faces[face / 2][face % 2] = (mo_face){kind >= NEUMANN, q};
    }
    const mo_function *map = axis_functions("map", grid);
    if (map)
        cli_check(mo_grid_stretch(grid, map, &cli_error), "--map");
    s.inside = option_functions("inside", grid, (function_list){&(field_names){1, {"inside"}}});
    choose_coefficients(&s, fields);
    return s;
}

CLI_RELEASER(release_medium, mo_medium_free)

mo_medium *make_medium(const mo_medium_setup *setup, const mo_layered_method *method, double until)
{
    static const char *const names[] = {
        [MO_LAPLACIAN] = "laplacian", [MO_SEPARABLE] = "separable", NULL};
    const bool free_choice =
        !method && !cli_named("sigma")->count && !cli_named("mass")->count && !setup->op;
    mo_medium *medium;
    mo_regularizer regularizer = free_choice ? MO_SEPARABLE : MO_ITSELF;
    if (until >= 0 && (!method || method->shape != MO_IDENTITY))
        regularizer =
            (mo_regularizer)cli_choice(cli_named("regularizer"), names, sizeof *names, regularizer);
    cli_check(mo_medium_make(setup, until < 0 ? MO_ITSELF : regularizer, fmax(until, 0), &medium,
                             &cli_error),
              NULL);
    return cli_own(medium, release_medium);
}

const mo_layered_method *given_method(mo_equation equation)
{
    const char *name = given("method"), *names = "";
    const mo_layered_method *found = name ? mo_layered_find(name, equation) : NULL;
    for (const mo_layered_method *m = mo_layered_methods; name && !found && m->name; m++)
        if (m->equation == equation)
            names = cli_format("%s%s%s", names, *names ? ", " : "", m->name);
    if (name && !found)
        cli_die(CLI_USAGE, "--method: '%.40s' is not one of %s", name, names);
    return found;
}

mo_layered_scheme choose_scheme(mo_medium *medium, const mo_layered_method *method,
                                mo_equation equation)
{
    mo_layered_scheme s = {method,
                           .mass = equation == MO_HEAT ? cli_positive(cli_named("mass"), 0) : 0};
    if (!method)
        s.method = mo_layered_default(medium, equation, s.mass);
    if (!method && s.method->shape == MO_WHOLE && !cli_named("regularizer")->count)
        medium->regularizer = MO_ITSELF;
    s.sigma = s.sigma_back = mo_usual_sigma(s.method, medium);
    if (s.method->shape == MO_IDENTITY || !given("sigma"))
        return s;
    const cli_words weights = cli_split(given("sigma"), ',');
    if (weights.count >
        (s.method->shape == MO_WHOLE && s.method->layers == 3 && equation == MO_HEAT ? 2 : 1))
        cli_die(CLI_USAGE, "--sigma: %s has too many weights; the decimal mark is a point",
                s.method->name);
    s.sigma = cli_real_of(cli_named("sigma"), weights.at[0]);
    s.sigma_back = cli_real_of(cli_named("sigma"), weights.at[weights.count - 1]);
    if (s.sigma < 0)
        cli_die(CLI_USAGE, "--sigma must not be negative");
    return s;
}

double least_spacing(const mo_grid *g)
{
    double h = INFINITY;
    for (size_t a = 0; a < g->rank; a++) {
        double least = g->h[a] * 1e300;
        for (size_t i = 0; i < g->n[a] - !g->periodic[a]; i++)
            least = fmin(least, g->x[a][i + 1] - g->x[a][i]);
        h = fmin(h, fabs(least - g->h[a]) < 1e-7 * g->h[a] || g->team ? g->h[a] : least);
    }
    return h;
}

void list_layered_methods(void)
{
    for (const mo_layered_method *m = mo_layered_methods; m->name; m++) {
        if (m == mo_layered_methods || m->equation != m[-1].equation)
            printf("\nMethods for %s:\n", m->equation == MO_HEAT ? "heat" : "wave");
        printf("  %-16s%s\n", m->name, m->summary);
    }
}

/* A name such as c6 stands for the second derivative of the same order and kind. */
const mo_operator *second_derivative(const char *otherwise)
{
    const char *text = given("scheme") ? given("scheme") : otherwise;
    mo_operator *op = text ? cli_scheme(text, MO_FLOATS) : NULL;
    if (op && mo_scheme_find(text) && mo_target_is(op->target, 1) &&
        op->accuracy.real_power == MO_NEVER && op->rounding == 0) {
        const int order = op->accuracy.order,
                  diagonals = mo_poly_high(mo_poly_trim(op->terms->lhs));
        cli_check(mo_stencil_central(mo_target_derivative(2), order, diagonals, &op, &cli_error),
                  NULL);
        cli_own_operator(op);
    }
    mo_symbol symbol;
    if (op)
        mo_symbol_make_ideal(&symbol, op);
    if (op &&
        (!mo_target_is(op->target, 2) || fabsl(cimagl(mo_symbol_at(&symbol, 0.6L, NULL))) > 1e-9L))
        cli_die(CLI_FAILED,
                "%s: this problem needs a central second derivative, such as 'mo-coeffs central2 "
                "--order 8' gives",
                cli_file_name(text));
    return op;
}
