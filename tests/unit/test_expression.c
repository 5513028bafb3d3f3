/* Random formulas, whose values are worked out plainly while their text is written. */
#include "reference.h"

#include "expression/bounds.h"
#include "expression/program.h"
#include "expression/separate.h"
#include "pde/tabulate.h"

#include <stdlib.h>
#include <string.h>

enum { POINTS = 21, LONGEST = 4000, TRIALS = 1500 };

static const char *const names[] = {"x", "y", "t"};
static double points[3][POINTS]; /* t is the same at all */

typedef struct {
    char text[LONGEST];
    long double values[POINTS];
} sample;

static const char *const forms[] = {"(%s+%s)",
                                    "(%s-%s)",
                                    "%s*%s",
                                    "(%s/(2+%s^2))",
                                    "(-%s^3+%s)",
                                    "sin(%s)*cos (%s)",
                                    "min(%s,%s,0.5)",
                                    "exp(-abs(%s*%s))",
                                    "(x<y?%s:%s)",
                                    "hypot(%s,2+%s)",
                                    "(1+%s**2)^tanh(%s)",
                                    "(atan(%s)+(1+%s^2)^-1.5)"};

static long double value_of(size_t form, long double a, long double b, size_t i)
{
    const long double values[] = {a + b,
                                  a - b,
                                  a * b,
                                  a / (2 + b * b),
                                  b - a * a * a,
                                  sinl(a) * cosl(b),
                                  fminl(fminl(a, b), 0.5),
                                  expl(-fabsl(a * b)),
                                  points[0][i] < points[1][i] ? a : b,
                                  hypotl(a, 2 + b),
                                  powl(1 + a * a, tanhl(b)),
                                  atanl(a) + powl(1 + b * b, -1.5)};
    return values[form];
}

static void random_formula(size_t depth, sample *s)
{
    if (depth == 0 || random_below(6) == 0) {
        const size_t leaf = random_below(4);
        snprintf(s->text, LONGEST, "%s", leaf < 3 ? names[leaf] : ".75e0");
        for (size_t i = 0; i < POINTS; i++)
            s->values[i] = leaf < 3 ? points[leaf][i] : 0.75;
        return;
    }
    sample parts[2];
    char bracketed[2][LONGEST + 2];
    for (size_t k = 0; k < 2; k++) {
        random_formula(depth - 1, &parts[k]);
        snprintf(bracketed[k], sizeof bracketed[k], "(%s)", parts[k].text);
    }
    const size_t form = random_below(MO_COUNT(forms));
    assert_true(snprintf(s->text, LONGEST, forms[form], bracketed[0], bracketed[1]) < LONGEST);
    for (size_t i = 0; i < POINTS; i++)
        s->values[i] = value_of(form, parts[0].values[i], parts[1].values[i], i);
}

static mo_expression *parse(const char *text)
{
    mo_expression *e;
    mo_error error;
    if (mo_expression_parse(text, names, 3, &e, &error) != MO_OK)
        fail_msg("%s: %s", text, error.message);
    return e;
}

static void assert_near(double got, long double expected)
{
    assert_close(&got, &(double){(double)expected}, 1, 1e-11 * (1 + fabs(got)));
}

static void check_program(mo_expression *const e[2], const sample s[2], size_t count)
{
    mo_graph g = {0};
    const size_t inputs[] = {mo_graph_variable(&g, 0), mo_graph_variable(&g, 1)},
                 outputs[] = {mo_graph_import_cheaply(&g, e[0], NULL),
                              mo_graph_import_cheaply(&g, e[1], NULL)};
    mo_program *program;
    assert_int_equal(
        mo_program_make(&g, (mo_node_list){2, inputs}, (mo_node_list){2, outputs}, &program, NULL),
        MO_OK);
    double results[2][POINTS];
    mo_program_run(program, (const double[]){NAN, NAN, points[2][0]},
                   (const double *const[]){points[0], points[1]},
                   (double *const[]){results[0], results[1]}, count);
    for (size_t i = 0; i < 2 * count; i++)
        assert_near(results[i % 2][i / 2], s[i % 2].values[i / 2]);
    mo_program_free(program);
    mo_graph_clear(&g);
}

static void points_arrays_and_bounds_agree_with_a_plain_evaluation(void **unused)
{
    (void)unused;
    seed(1);
    for (size_t trial = 0; trial < TRIALS; trial++) {
        double *random = random_values(2 * POINTS + 1), width = trial % 2 ? 1 : 0.01;
        const mo_interval box[] = {{0.3 - width, 0.3 + width}, {-width, width}, {-1, 1}};
        for (size_t i = 0; i < POINTS; i++) {
            points[0][i] = 0.3 + width * random[1 + 2 * i];
            points[1][i] = width * random[2 + 2 * i];
            points[2][i] = random[0];
        }
        sample s[2];
        mo_expression *e[2];
        for (size_t k = 0; k < 2; k++) {
            random_formula(random_below(5), &s[k]);
            e[k] = parse(s[k].text);
        }
        const mo_bounds b = mo_expression_bounds(e[0], box, 0);
        for (size_t i = 0; i < POINTS; i++) {
            const double value =
                mo_expression_at(e[0], (const double[]){points[0][i], points[1][i], points[2][i]});
            assert_near(value, s[0].values[i]);
            assert_true(b.low <= value && value <= b.high);
        }
        check_program(e, s, 1 + random_below(POINTS));
        free(e[0]);
        free(e[1]);
        free(random);
    }
}

/* Beside the formula as it is written, at each node of a plane on which x = y occurs. */
static void check_table(const char *text, double t, double tolerance)
{
    enum { N = 11, NODES = N * N };
    double along[N], got[NODES];
    for (size_t i = 0; i < N; i++)
        along[i] = 0.3 * (double)i - 0.9;
    const mo_sites sites = {.rank = 2, .n = {N, N}, .along = {along, along}};
    mo_expression *e = parse(text);
    mo_graph g = {0};
    const size_t variables[] = {mo_graph_variable(&g, 0), mo_graph_variable(&g, 1),
                                mo_graph_variable(&g, MO_TIME)},
                 node = mo_graph_import_cheaply(&g, e, variables);
    mo_tabulator *tabulator;
    assert_int_equal(mo_tabulator_make(&g, (mo_node_list){1, &node}, &sites, &tabulator, NULL),
                     MO_OK);
    mo_tabulate(tabulator, t, NULL, (double *const[]){got});
    for (size_t i = 0; i < NODES; i++) {
        const double plain = mo_expression_at(e, (const double[]){along[i / N], along[i % N], t});
        if (!(fabs(got[i] - plain) <= tolerance * (1 + fabs(plain))))
            fail_msg("%s is %.17g, and not %.17g", text, got[i], plain);
    }
    mo_tabulator_free(tabulator);
    mo_graph_clear(&g);
    free(e);
}

static void tables_of_moving_waves_agree_with_single_points(void **unused)
{
    (void)unused;
    static const char *const sums[] = {"x+2*y+3*t",      "t-(x-y)/3",        "-(y*t-x^2)*cos(t)",
                                       "(y-x)/(1+t)",    "-9*((x-t)^2+y^2)", "x*y+t",
                                       "sin(x+y-t)+y*2", "t*x+y*t+t*(x*y)"},
                             *const functions[] = {"sin", "cos", "exp"},
                             *const joins[] = {"+", "-", "*", "*t+2*", "^2+x*"};
    seed(2);
    for (size_t trial = 0; trial < 300; trial++) {
        const char *words[5];
        for (size_t k = 0; k < 2; k++) {
            words[k] = functions[random_below(MO_COUNT(functions))];
            words[2 + k] = sums[random_below(MO_COUNT(sums))];
        }
        words[4] = joins[random_below(MO_COUNT(joins))];
        char text[200];
        snprintf(text, sizeof text, "%s(%s)%s%s(%s)", words[0], words[2], words[4], words[1],
                 words[3]);
        check_table(text, 0.1 * (double)random_below(8), 1e-12);
    }
}

static void waves_are_split_only_where_that_is_safe(void **unused)
{
    (void)unused;
    static const char *const delicate[] = {
        "sin(x-y+t)/(x-y+t)", "sin(x-y+t)*(x-y+t)^-1",
        "sign(sin(x-y+t))",   "(exp(x-y+t)-1)*(1/(x-y+t))",
        "sqrt(1-cos(x-y+t))", "exp(-abs(t)+800*x-800*y-2000)+min(1,exp(800*x-800*y))"};
    for (size_t i = 0; i < MO_COUNT(delicate); i++)
        check_table(delicate[i], 1e-20, 1e-14);
    check_table("exp(-((x-3)^2+(y+0.9)^2)/t)", 0, 0);

    const mo_separation how = {.sides = {5, 6}, .box = {{-1, 1}, {-1, 1}, {0, 1e30}}};
    mo_expression *e = parse("sin(x+2*y+3*t)-2*exp(-1e4*((x-t)^2+(y-cos(t))^2))");
    mo_graph g = {0};
    size_t node = mo_graph_import(&g, e, NULL);
    mo_graph_separate(&g, &how, &node, 1);
    mo_expression *split = mo_graph_extract(&g, node);
    for (const mo_node *n = split->nodes; n < split->nodes + split->count; n++)
        assert_false(mo_operations[n->op].name && (n->uses & 3) == 3);
    free(split);
    free(e);
    mo_graph_clear(&g);
}

static void every_slope_agrees_with_a_difference(void **unused)
{
    (void)unused;
    for (const mo_operation *op = mo_operations; op < mo_operations + MO_OP_CONSTANT; op++) {
        char text[80] = "x<y ? -(x^2-y)/x : x";
        if (op->name)
            snprintf(text, sizeof text, op->arity == 1 ? "%s(%d+x*y)" : "%s(%d+x*y,y-x)", op->name,
                     strcmp(op->name, "acosh") == 0);
        mo_expression *e = parse(text), *slope = mo_expression_slope(e, 0);
        const double difference = (mo_expression_at(e, (const double[]){0.50001, 0.8}) -
                                   mo_expression_at(e, (const double[]){0.49999, 0.8})) /
                                  2e-5;
        assert_close(&(double){mo_expression_at(slope, (const double[]){0.5, 0.8})}, &difference, 1,
                     1e-7);
        free(e);
        free(slope);
    }
}

static void operators_bind_as_in_mathematics(void **unused)
{
    (void)unused;
    static const struct {
        const char *text;
        double value;
    } cases[] = {{"-2^2", -4},     {"2^3^2", 512},    {"2^-1*4", 2},        {"8/4/2", 1},
                 {"1-2-3", -4},    {"3>2>1", 0},      {"1||0&&0", 1},       {"0?1:0?2:3", 3},
                 {"1+1==2", 1},    {"avg(1,2,6)", 3}, {"ln(_e)+sum(2)", 3}, {"rint(-2.5)", -2},
                 {"mod(-1,3)", 2}, {"2*-+3", -6},     {"1?2:sqrt(-1)", 2}};
    for (size_t i = 0; i < MO_COUNT(cases); i++) {
        mo_expression *e = parse(cases[i].text);
        assert_near(mo_expression_at(e, NULL), cases[i].value);
        free(e);
    }
}

static void thin_features_are_found(void **unused)
{
    (void)unused;
    mo_expression *e = parse("abs(x-0.3)<1e-9 && t>2 ? 5 : sin(x)");
    mo_interval box[] = {{0, 1}, {0, 0}, {3, 3}}, where;
    mo_jump_search search = {.expression = e, .box = box};
    assert_true(mo_find_jump(&search, &where));
    assert_true(fabs(where.low - (0.3 - 1e-9)) < 2e-16);
    box[0].low = where.high;
    assert_true(mo_find_jump(&search, &where));
    assert_true(fabs(where.low - (0.3 + 1e-9)) < 2e-16);
    box[2] = (mo_interval){1, 1};
    assert_false(mo_find_jump(&search, &where));
    free(e);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(points_arrays_and_bounds_agree_with_a_plain_evaluation),
        cmocka_unit_test(tables_of_moving_waves_agree_with_single_points),
        cmocka_unit_test(waves_are_split_only_where_that_is_safe),
        cmocka_unit_test(every_slope_agrees_with_a_difference),
        cmocka_unit_test(operators_bind_as_in_mathematics),
        cmocka_unit_test(thin_features_are_found),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
