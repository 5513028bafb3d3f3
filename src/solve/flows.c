/* advection, burgers, conservation and euler. */
#include "solve/problem.h"

#include "analysis/positivity.h"
#include "cli/output.h"
#include "cli/scheme.h"
#include "pde/flow/characteristics.h"
#include "pde/flow/closure.h"
#include "pde/flow/flow.h"

#include <math.h>
#include <string.h>

enum { USUAL_ITERATIONS = 20000, STALL = 200 };

#define STEADY_CFL 100.0

const mo_operator *flow_scheme(void)
{
    const char *text = given("scheme") ? given("scheme") : "l59";
    if (strcmp(text, "weno5") == 0)
        return NULL;
    mo_operator *op = cli_scheme(text, MO_FLOATS);
    if (!mo_target_is(op->target, 1))
        cli_die(CLI_FAILED, "%s: this problem needs a first derivative at the nodes, not %s",
                cli_file_name(text), mo_target_text(op->target).text);
    const mo_positivity real = mo_operator_positivity(op);
    if (!cli_flag(cli_named("force")) && (real.sign == MO_MIXED || !real.certain))
        cli_die(CLI_FAILED,
                "%s: the real part of the symbol %s (from %.2g to %.2g), so some waves would grow; "
                "choose another "
                "operator, or give --force",
                cli_file_name(text), real.certain ? "has a mixed sign" : "is lost in rounding",
                real.re_min, real.re_max);
    return -real.re_min > real.re_max ? cli_own_operator(mo_operator_mirror(op)) : op;
}

static void step(run *r, double until)
{
    cli_check(mo_flow_step(r->solver, until, &cli_error), NULL);
}

static struct {
    double tolerance, reached;
    size_t most;
} steady;

/* It ends at the tolerance, or where rounding stops the residual from falling. */
static void relax(run *r, double until)
{
    (void)until;
    mo_flow *f = r->solver;
    double first = 0, least = INFINITY, residual;
    for (size_t i = 0, best = 0; i < steady.most; i++) {
        const double tau = f->setup.dt > 0
                               ? f->setup.dt
                               : f->setup.cfl / fmax(mo_flow_cfl(f, 1), 1 / f->grid->h[0] * 1e-3);
        cli_check(mo_flow_relax(f, tau, &residual, &cli_error), NULL);
        first = fmax(first, i < 10 ? residual : 0);
        steady.reached = first > 0 ? residual / first : 0;
        record_residual(NULL, i, residual);
        best = residual < least ? i : best;
        least = fmin(least, residual);
        const double rounding =
            100 * DBL_EPSILON * mo_flow_cfl(f, 1) * mo_largest(f->q, f->fields * f->grid->size);
        if (steady.reached <= steady.tolerance || (i > best + STALL && residual < rounding))
            return;
        cli_progress(fmin(0.99, log(steady.reached) / log(steady.tolerance)));
    }
    close_history();
    cli_die(CLI_FAILED,
            "the residual is still %.2g of the first after %zu iterations; try another --cfl, or "
            "more --iterations",
            steady.reached, steady.most);
}

static mo_state state(const run *r)
{
    const mo_flow *f = r->solver;
    mo_state s = {f->t, f->dt, f->steps, f->fields};
    for (size_t k = 0; k < f->fields; k++)
        s.arrays[k] = f->q + k * f->grid->size;
    return s;
}

static void restore(run *r, const mo_state *s)
{
    mo_flow *f = r->solver;
    f->t = s->t;
    f->dt = s->dt;
    f->steps = s->steps;
    cli_check(mo_flow_survey(f, &cli_error), NULL);
}

static void values(const run *r, size_t node, double *v)
{
    mo_flow_primitives(r->solver, node, v);
}

static const char *facts(const run *r)
{
    const mo_flow *f = r->solver;
    const mo_operator *op = f->setup.op;
    const char *text = cli_format("scheme=%s order=%d",
                                  !op          ? "weno5"
                                  : op->name   ? op->name
                                  : op->family ? op->family
                                               : "table",
                                  op ? op->accuracy.order : 5);
    if (op && op->prefactored) /* its own order, 1, says nothing of the run */
        text = cli_format("scheme=%s prefactored=1", op->name ? op->name : "table");
    if (f->has_open_face)
        text = cli_format("%s closure=%zu", text, f->closure.degree);
    if (r->end < 0)
        return cli_format("%s iterations=%zu residual=%.3g", text, f->steps, steady.reached);
    return cli_format("%s time=%s steps=%zu dt=%.6g", text, f->setup.method->name, f->steps, f->dt);
}

static void totals(const run *r, double *sums)
{
    mo_flow *f = r->solver;
    mo_flow_totals(f, sums);
    if (f->setup.law.type->to_primitive)
        mo_gas_totals(f, sums + f->fields);
}

static faces choose_flow_faces(run *r)
{
    static const char *const kinds[] = {[MO_FLOW_PERIODIC] = "periodic", [MO_INFLOW] = "inflow",
                                        [MO_OUTFLOW] = "outflow",        [MO_WALL] = "wall",
                                        [MO_SYMMETRY] = "symmetry",      NULL};
    return choose_faces(r->grid, kinds, MO_FLOW_PERIODIC, MO_INFLOW);
}

static void choose_marching(const run *r, mo_flow_setup *s)
{
    s->dt = given_step(least_spacing(r->grid));
    s->cfl = cli_positive(cli_named("cfl"), r->end < 0 && s->dt == 0 ? STEADY_CFL : 0);
    s->shorten = r->shorten;
    s->method = r->end < 0 ? mo_integrator_find("euler") : cli_integrator(cli_named("time"));
    /* A study of convergence needs a small error in time, which a high order gives most cheaply. */
    const bool study = cli_named("errors")->count && s->dt == 0 && s->cfl == 0 && s->op &&
                       !s->shocks && !cli_named("filter")->count;
    if (!s->method)
        s->method = mo_integrator_find(s->op && s->op->prefactored ? "maccormack"
                                       : study                     ? "rk8"
                                                                   : "rk4");
    if (r->end < 0) {
        steady.tolerance = cli_positive(cli_named("tolerance"), 1e-12);
        steady.most = cli_count(cli_named("iterations"), 1, 1000000000, USUAL_ITERATIONS);
    } else if (given("filter")) {
        s->filter = cli_scheme(given("filter"), MO_FLOATS);
        if (s->filter->target.kind != MO_FILTER)
            cli_die(CLI_FAILED, "--filter: the target is %s; use a filter such as f8",
                    mo_target_text(s->filter->target).text);
    }
}

static void check_step(const mo_flow *f)
{
    const double cfl = mo_flow_cfl(f, mo_flow_step_size(f));
    if (f->cfl_limit == 0)
        cli_die(CLI_FAILED,
                "no step is stable for this scheme with --time %s; choose another, or give --force",
                f->setup.method->name);
    if (fmax(cfl, f->setup.cfl) > f->cfl_limit * (1 + 1e-9))
        cli_die(CLI_FAILED,
                "the step is unstable: its CFL number is %.4g, and the limit with %s is %.4g (dt = "
                "%.4g); reduce it, or give --force",
                fmax(cfl, f->setup.cfl), f->setup.method->name, f->cfl_limit,
                f->cfl_limit / mo_flow_cfl(f, 1));
}

CLI_RELEASER(release_flow, mo_flow_free)

static void start(run *r, const mo_operator *op, const faces *f, mo_law law, const mo_function *map)
{
    const function_list plain = {&r->fields};
    r->exact = option_functions("exact", r->grid, plain);
    mo_flow_setup s = {
        law,
        op,
        .map = map,
        .init =
            option_functions("init", r->grid, (function_list){&r->fields, .otherwise = r->exact}),
        .source = option_functions("source", r->grid,
                                   (function_list){&r->fields, &r->fields, .optional = true}),
        .viscosity = cli_non_negative(cli_named("viscosity"), 0),
        .shocks = op && !op->prefactored && cli_flag(cli_named("shocks"))};
    if (!s.init)
        cli_die(CLI_USAGE, "this problem needs --init FORMULA, or --exact");
    bool inflow = false, bounded = false;
    for (size_t face = 0; face < 2 * r->grid->rank; face++) {
        s.faces[face / 2][face % 2] = (mo_flow_face)f->kinds[face / 2][face % 2];
        inflow |= s.faces[face / 2][face % 2] == MO_INFLOW;
        bounded |= s.faces[face / 2][face % 2] != MO_FLOW_PERIODIC;
    }
    if (inflow && (r->exact || cli_named("boundary")->count))
        s.boundary = option_functions(
            "boundary", r->grid,
            (function_list){&r->fields, .otherwise = r->exact ? r->exact : s.init});
    if (bounded && op)
        s.closure = (int)cli_count(cli_named("closure"), 1, MO_MAX_FLOW_CLOSURE, 0);
    choose_marching(r, &s);
    /* Where a prefactored operator does not alternate, only its unsplit mean has its order. */
    s.split = s.method->form == MO_MACCORMACK ? -1
              : op && op->prefactored         ? 0
                                              : cli_non_negative(cli_named("split"), -1);

    mo_flow *flow;
    cli_check(mo_flow_make(&s, &flow, &cli_error), NULL);
    r->solver = cli_own(flow, release_flow);
    if (!cli_flag(cli_named("force")) && r->end > 0)
        check_step(flow);
    r->time_order = s.dt > 0 || s.cfl > 0 || s.shocks || s.filter ? 0
                    : s.method->form == MO_MACCORMACK             ? 1
                                                                  : s.method->order;
    r->advance = r->end < 0 ? relax : step;
    r->state = state;
    r->restore = restore;
    r->values = values;
    r->facts = facts;
    r->totals = totals;
    for (size_t k = 0; k < r->fields.count; k++)
        r->total_names = cli_format("%s\t%s", k ? r->total_names : "t", r->fields.at[k]);
}

/* Characteristics give the solution of the bare equation, on a period, from a formula. */
static bool has_characteristics(const run *r)
{
    const mo_flow_setup *s = &((const mo_flow *)r->solver)->setup;
    bool bare = r->end >= 0 && !s->source && s->viscosity == 0 && s->init->at;
    for (size_t a = 0; a < r->grid->rank; a++)
        bare &= r->grid->periodic[a] && (!s->law.functions || s->law.functions[a].at);
    return bare;
}

static void advected(const run *r, double t, double *u)
{
    const mo_flow_setup *s = &((const mo_flow *)r->solver)->setup;
    cli_check(mo_advection_exact(r->grid, s->law.functions, s->init, t, u, &cli_error), NULL);
}

static void steepened(const run *r, double t, double *u)
{
    cli_check(mo_burgers_exact(r->grid, ((const mo_flow *)r->solver)->setup.init, t, u, &cli_error),
              NULL);
}

void start_advection(run *r, const mo_operator *op)
{
    const faces f = choose_flow_faces(r);
    mo_function *speeds = axis_functions("speed", r->grid);
    for (size_t a = 0; !cli_named("speed")->count && a < r->grid->rank; a++) {
        speeds = a ? speeds : cli_alloc(MO_DIMENSIONS, sizeof *speeds);
        speeds[a] = make_function(cli_named("speed"), "1", r->grid, NULL);
    }
    r->fields = (field_names){1, {"u"}};
    start(r, op, &f, mo_advection(r->grid, speeds), NULL);
    r->find_exact = has_characteristics(r) ? advected : NULL;
}

void start_burgers(run *r, const mo_operator *op)
{
    const faces f = choose_flow_faces(r);
    r->fields = (field_names){1, {"u"}};
    start(r, op, &f, mo_burgers(r->grid), NULL);
    r->find_exact = has_characteristics(r) ? steepened : NULL;
}

/* --odd names, for each axis in turn, the fields that change sign in its walls. */
static void choose_parities(const run *r, const faces *f, mo_law *law)
{
    bool walls = false;
    for (size_t face = 0; face < 2 * r->grid->rank; face++)
        walls |= f->kinds[face / 2][face % 2] >= MO_WALL;
    const cli_words axes =
        walls ? cli_split(cli_required(cli_named("odd"), "a wall"), ',') : (cli_words){0};
    const char *names[MO_MAX_FIELDS + 2] = {"none"};
    memcpy(names + 1, r->fields.at, r->fields.count * sizeof *names);
    if (walls && axes.count != r->grid->rank)
        cli_die(CLI_USAGE,
                "--odd needs an entry for each axis: a field, fields joined by +, or none");
    for (size_t a = 0; a < axes.count; a++) {
        const cli_words odd = cli_split(axes.at[a], '+');
        for (size_t i = 0; i < odd.count; i++)
            law->odd[a] |=
                1U << cli_choice_of(cli_named("odd"), odd.at[i], names, sizeof *names) >> 1;
    }
}

void start_conservation(run *r, const mo_operator *op)
{
    const faces f = choose_flow_faces(r);
    cli_option *flux = cli_named("flux");
    const size_t count = (r->fields = choose_fields(MO_MAX_FIELDS)).count;
    cli_required(flux, "conservation");
    if (flux->count != r->grid->rank)
        cli_die(CLI_USAGE, "give --flux once for each axis: %zu times, not %zu", r->grid->rank,
                flux->count);
    mo_function *fluxes = cli_alloc(flux->count * count, sizeof *fluxes);
    for (size_t a = 0; a < flux->count; a++) {
        if (strchr(flux->texts[a], '@'))
            cli_die(CLI_USAGE, "--flux takes formulas, not files");
        memcpy(fluxes + a * count,
               make_functions(flux, &flux->texts[a], 1, r->grid,
                              (function_list){&r->fields, &r->fields}),
               count * sizeof *fluxes);
    }
    mo_law law = mo_conservation(r->grid, count, fluxes);
    choose_parities(r, &f, &law);
    start(r, op, &f, law, NULL);
}

void start_euler(run *r, const mo_operator *op)
{
    static const field_names names[] = {
        {3, {"rho", "u", "p"}}, {4, {"rho", "u", "v", "p"}}, {5, {"rho", "u", "v", "w", "p"}}};
    const faces f = choose_flow_faces(r);
    const size_t rank = r->grid->rank;
    const mo_function *map = axis_functions("map", r->grid);
    for (size_t a = 0; map && a < rank; a++)
        if (!map[a].at || mo_unsteady(&map[a]))
            cli_die(CLI_USAGE, "--map takes formulas in x, y and z");
    if (map)
        cli_check(mo_grid_curve(r->grid, map, &cli_error), NULL);
    const double gamma = cli_real(cli_named("gamma"), 1.4);
    if (gamma <= 1)
        cli_die(CLI_USAGE, "--gamma must be above 1");
    r->fields = names[rank - 1];
    start(r, op, &f,
          mo_euler(r->grid, gamma,
                   cli_named("viscosity")->count ? cli_positive(cli_named("prandtl"), 0.72) : 1),
          map);
    r->total_names = cli_format("t\tmass\tmomentum_x%s%s\tenergy\tkinetic\tdissipation",
                                rank > 1 ? "\tmomentum_y" : "", rank > 2 ? "\tmomentum_z" : "");
}
