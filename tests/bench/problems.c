/* What a user adds to a problem, beside the same problem without it. The unit is a node for one
 * step, and flows take that by rk4 unless they name another integrator. */
#include "bench.h"

#include "pde/diffusion/march.h"
#include "pde/flow/flow.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_FUNCTIONS = 64, STEPS_BEFORE_RESET = 40 };

static struct {
    size_t count;
    mo_function at[MOST_FUNCTIONS];
} made;

const mo_function *formulas(const char *fields, const char *list)
{
    static const char *const scalar[] = {"x", "y", "z", "t", "u"}, *const gas[] = {"x", "y",   "z",
                                                                                   "t", "rho", "u",
                                                                                   "v", "p"},
                             *const system[] = {"x", "y", "z", "t", "r", "m", "n", "E"};
    const char *const *names = strcmp(fields, "gas") == 0 ? gas : system;
    const bool is_scalar = strcmp(fields, "u") == 0;
    const size_t first = made.count;
    for (const char *item = list; *item; item += strspn(item, ";")) {
        char text[256];
        const size_t length = strcspn(item, ";");
        snprintf(text, sizeof text, "%.*s", (int)length, item);
        mo_expression *formula = NULL;
        require(made.count < MOST_FUNCTIONS &&
                    mo_expression_parse(text, is_scalar ? scalar : names,
                                        is_scalar ? MO_COUNT(scalar) : MO_COUNT(gas), &formula,
                                        NULL) == MO_OK,
                text);
        made.at[made.count++] = mo_function_of(formula);
        item += length;
    }
    return made.at + first;
}

void forget_formulas(void)
{
    while (made.count > 0)
        free(made.at[--made.count].data);
}

mo_grid unit_box(size_t rank, size_t n, bool periodic)
{
    mo_grid g = {.rank = rank,
                 .intervals = {n, n, n},
                 .high = {1, 1, 1},
                 .periodic = {periodic, periodic, periodic}};
    require(mo_grid_complete(&g, NULL) == MO_OK, "a grid");
    return g;
}

/* It goes back to its start now and then, so that every round meets the same flow. */
typedef struct {
    mo_flow *flow;
    double *start, t;
    size_t steps;
} timed_flow;

static void step_flow(void *data)
{
    timed_flow *run = data;
    mo_flow *f = run->flow;
    if (++run->steps % STEPS_BEFORE_RESET == 0) {
        memcpy(f->q, run->start, f->fields * f->grid->size * sizeof *f->q);
        f->t = run->t;
    }
    require(mo_flow_step(f, 1, NULL) == MO_OK, "a step");
}

typedef struct {
    const char *name;
    mo_flow_setup setup;
} entry;

static mo_flow_setup usual(mo_law law, const mo_operator *op, const mo_function *init,
                           mo_face_kind kind)
{
    mo_flow_setup s = {.law = law,
                       .op = op,
                       .method = mo_integrator_find("rk4"),
                       .init = init,
                       .split = -1,
                       .end = 1};
    for (size_t face = 0; face < 2 * law.grid->rank; face++)
        s.faces[face / 2][face % 2].kind = kind;
    return s;
}

/* Each is first run up to `begin`. */
static void race_flows(const char *work, const entry *entries, size_t count, double begin)
{
    enum { MOST = 8 };
    timed_flow runs[MOST];
    contender field[MOST];
    for (size_t i = 0; i < count; i++) {
        mo_flow *f;
        require(mo_flow_make(&entries[i].setup, &f, NULL) == MO_OK, entries[i].name);
        while (f->t < begin)
            require(mo_flow_step(f, begin, NULL) == MO_OK, "a step");
        const size_t size = f->fields * f->grid->size;
        runs[i] = (timed_flow){
            .flow = f, .t = f->t, .start = memcpy(smooth_data(size), f->q, size * sizeof *f->q)};
        field[i] = (contender){.name = entries[i].name, .run = step_flow, .data = &runs[i]};
    }
    race(work, field, count, (double)runs->flow->grid->size);
    for (size_t i = 0; i < count; i++) {
        mo_flow_free(runs[i].flow);
        free(runs[i].start);
    }
}

static void bench_scalar(const mo_operator *op)
{
    static const char *const names[] = {"u"};
    mo_grid grid = unit_box(1, 8192, true);
    const mo_function *init = formulas("u", "1+sin(2*pi*x)/2");
    const entry entries[] = {
        {"burgers", usual(mo_burgers(&grid), op, init, MO_FLOW_PERIODIC)},
        {"typed flux", usual(mo_conservation(&grid, 1, names, formulas("u", "u^2/2")), op, init,
                             MO_FLOW_PERIODIC)}};
    race_flows("scalar 8192", entries, MO_COUNT(entries), 0);
    mo_grid_clear(&grid);
}

#define PRESSURE "0.4*(E-(m^2+n^2)/(2*r))"

static void bench_gas(const mo_operator *op)
{
    static const char *const names[] = {"r", "m", "n", "E"};
    mo_grid ring = unit_box(2, 128, true), box = unit_box(2, 128, false);
    const mo_function *
        smooth = formulas("gas", "1+0.2*cos(2*pi*x)*cos(2*pi*y);0.1*sin(2*pi*x);0.2*sin(2*pi*y);1"),
       *conserved =
           formulas("gas", "1+0.2*cos(2*pi*x)*cos(2*pi*y);0.1*sin(2*pi*x);0.2*sin(2*pi*y);2.5"),
       *fluxes = formulas("system", "m;m^2/r+" PRESSURE ";m*n/r;(E+" PRESSURE ")*m/r;"
                                    "n;m*n/r;n^2/r+" PRESSURE ";(E+" PRESSURE ")*n/r"),
       *quadrants = formulas("gas", "x>0.8?(y>0.8?1.5:0.5323):(y>0.8?0.5323:0.138);x>0.8?0:1.206;"
                                    "y>0.8?0:1.206;x>0.8?(y>0.8?1.5:0.3):(y>0.8?0.3:0.029)");
    const mo_flow_setup plain = usual(mo_euler(&ring, 1.4, 1), op, smooth, MO_FLOW_PERIODIC);
    entry entries[] = {{"euler", plain},
                       {"typed fluxes", usual(mo_conservation(&ring, 4, names, fluxes), op,
                                              conserved, MO_FLOW_PERIODIC)},
                       {"gravity", plain},
                       {"walls", usual(mo_euler(&box, 1.4, 1), op, smooth, MO_WALL)},
                       {"inflows", usual(mo_euler(&box, 1.4, 1), op, smooth, MO_INFLOW)},
                       {"shocks, smooth, rk4", plain},
                       {"shocks, smooth, ssp4", plain}};
    entries[2].setup.source = formulas("gas", "0;0;-rho;-rho*v");
    entries[5].setup.shocks = entries[6].setup.shocks = true;
    entries[6].setup.method = mo_integrator_find("ssp4");
    race_flows("gas 128^2", entries, MO_COUNT(entries), 0);

    mo_flow_setup shocked = usual(mo_euler(&box, 1.4, 1), op, quadrants, MO_OUTFLOW);
    shocked.shocks = true;
    entry riemann[] = {
        {"euler, smooth", plain}, {"shocks, rk4", shocked}, {"shocks, ssp4", shocked}};
    riemann[2].setup.method = mo_integrator_find("ssp4");
    race_flows("riemann 128^2", riemann, MO_COUNT(riemann), 0.3);
    mo_grid_clear(&ring);
    mo_grid_clear(&box);
}

static void bench_weno(const mo_operator *op)
{
    mo_grid grid = unit_box(3, 48, true);
    const mo_function *init = formulas("gas", "1+0.2*sin(2*pi*(x+y+z));1;0.5;0.2;1");
    const entry entries[] = {
        {"l59", usual(mo_euler(&grid, 1.4, 1), op, init, MO_FLOW_PERIODIC)},
        {"weno5", usual(mo_euler(&grid, 1.4, 1), NULL, init, MO_FLOW_PERIODIC)}};
    race_flows("gas 48^3", entries, MO_COUNT(entries), 0);
    mo_grid_clear(&grid);
}

static void step_layers(void *data)
{
    require(mo_march_step(data, 1, NULL) == MO_OK, "a step");
}

static void bench_heat_source(void)
{
    static const char *const sources[] = {"none", "sin(pi*x)*sin(pi*y)*cos(t)", "sin(x+2*y+3*t)"};
    enum { COUNT = MO_COUNT(sources) };
    mo_grid grid = unit_box(2, 512, false);
    const mo_function *one = formulas("u", "1");
    const mo_layered_scheme scheme = {.method = mo_layered_find("factored2", MO_HEAT),
                                      .sigma = 0.5,
                                      .sigma_back = 0.5,
                                      .tau = 1e-6};
    mo_medium *media[COUNT];
    mo_march *marches[COUNT] = {NULL};
    contender field[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        const mo_medium_setup setup = {.grid = &grid,
                                       .fields = 1,
                                       .coefficient_count = 2,
                                       .coefficients = {{.k = one}, {.a = 1, .b = 1, .k = one}},
                                       .source = i > 0 ? formulas("u", sources[i]) : NULL};
        require(
            mo_medium_make(&setup, MO_LAPLACIAN, 1, &media[i], NULL) == MO_OK &&
                mo_march_make(&(mo_march_setup){.medium = media[i], .scheme = scheme, .init = one},
                              &marches[i], NULL) == MO_OK,
            "a march");
        field[i] = (contender){.name = sources[i], .run = step_layers, .data = marches[i]};
    }
    race("heat source 512^2", field, COUNT, (double)grid.size);
    for (size_t i = 0; i < COUNT; i++) {
        mo_march_free(marches[i]);
        mo_medium_free(media[i]);
    }
    mo_grid_clear(&grid);
}

void bench_problems(void)
{
    mo_operator *op = scheme("l59");
    bench_scalar(op);
    bench_gas(op);
    bench_weno(op);
    bench_heat_source();
    mo_operator_free(op);
    forget_formulas();
}
