/* Plans the derivatives of an equation, and compiles its rates and their slopes. */
#include "pde/equation/equation.h"

#include "analysis/symbol.h"
#include "design/stencil.h"

#include <stdlib.h>

enum { FIRST_FIELD = MO_TIME + 1, ANGLES = 64 };

#define USUAL_TOLERANCE 1e-9
#define LEAST_TOLERANCE 1e-14

static double top_of_symbol(const mo_operator *op)
{
    mo_symbol symbol;
    mo_symbol_make(&symbol, op);
    double top = 0;
    for (int i = 1; i <= ANGLES; i++)
        top = fmax(top, (double)cabsl(mo_symbol_at(&symbol, (long double)i / ANGLES, NULL)));
    return top;
}

static mo_status plan_derivative(mo_free_equation *e, size_t index, size_t a, mo_error *error)
{
    const mo_equation_setup *s = &e->setup;
    const mo_grid *g = s->grid;
    const mo_partial *p = &s->partials[index];
    mo_end ends[2] = {{.kind = MO_PERIODIC}, {.kind = MO_PERIODIC}};
    for (size_t side = 0; side < 2 && !g->periodic[a]; side++)
        ends[side].kind = s->odd[a][side] >> p->field & 1 ? MO_ODD : MO_EVEN;

    /* A compact scheme for a high derivative may have a pole on the unit circle. It then gets fewer
     * diagonals. */
    const mo_share share = mo_grid_share(g, a);
    mo_status status = MO_ENUMERIC;
    for (int diagonals = s->compact ? s->order / 4 : 0; diagonals >= 0 && status == MO_ENUMERIC;
         diagonals--) {
        mo_operator *op;
        if ((status = mo_stencil_central(mo_target_derivative((int)p->orders[a]), s->order,
                                         diagonals, &op, error)) != MO_OK)
            continue;
        const double top = top_of_symbol(op);
        status = top < 2 * pow(M_PI, (double)p->orders[a]) || diagonals == 0
                     ? mo_slab_make(op, &share, g->h[a], ends, &e->plans[index][a], error)
                     : MO_ENUMERIC;
        if (status == MO_OK)
            e->tops[index] *= top / pow(g->h[a], (double)p->orders[a]);
        mo_operator_free(op);
    }
    return status;
}

/* The most that a wave of unit size in one field can change a rate by. */
static size_t coupling_of(const mo_free_equation *e, mo_graph *g, size_t rate, size_t field)
{
    size_t sum = mo_graph_unary(g, MO_OP_ABS, mo_graph_slope(g, rate, FIRST_FIELD + field));
    for (size_t i = 0; i < e->setup.partial_count; i++) {
        if (e->setup.partials[i].field != field)
            continue;
        const size_t slope =
            mo_graph_unary(g, MO_OP_ABS, mo_graph_slope(g, rate, MO_ARGUMENTS + i));
        sum = mo_graph_sum(g, sum, mo_graph_product(g, slope, mo_graph_constant(g, e->tops[i])));
    }
    return sum;
}

static bool damps_itself(const mo_equation_setup *s, size_t field)
{
    size_t highest = 0;
    for (size_t i = 0; i < s->partial_count; i++) {
        const mo_partial *p = &s->partials[i];
        if (p->field == field &&
            mo_expression_uses(s->rates[field]) & mo_variable_bit(MO_ARGUMENTS + i))
            highest = MO_MAX(highest, p->orders[0] + p->orders[1] + p->orders[2]);
    }
    return highest % 2 == 0;
}

static mo_status compile(mo_free_equation *e, mo_graph *g, mo_error *error)
{
    const size_t m = e->setup.fields;
    size_t rates[MO_MAX_FIELDS], couplings[MO_MAX_FIELDS * MO_MAX_FIELDS];
    for (size_t k = 0; k < m; k++) {
        rates[k] = mo_graph_import_cheaply(g, e->setup.rates[k], NULL);
        e->damps[k] = damps_itself(&e->setup, k);
        for (size_t field = 0; field < m; field++) {
            couplings[e->coupling_count] = coupling_of(e, g, rates[k], field);
            e->coupling_places[e->coupling_count] = k * m + field;
            e->coupling_count += k == field || !mo_graph_is(g, couplings[e->coupling_count], 0);
        }
    }
    const mo_sites sites = mo_grid_sites(e->setup.grid);
    MO_TRY(mo_tabulator_make(g, (mo_node_list){m, rates}, &sites, &e->rates, error));
    return mo_tabulator_make(g, (mo_node_list){e->coupling_count, couplings}, &sites, &e->couplings,
                             error);
}

/* The timeline sees the rates with one unknown in place of the fields and all their derivatives. */
static mo_status watch_rate(mo_free_equation *e, size_t field, mo_error *error)
{
    mo_graph g = {0};
    size_t variables[MO_MAX_VARIABLES];
    for (size_t v = 0; v < MO_MAX_VARIABLES; v++)
        variables[v] = v <= MO_TIME ? mo_graph_variable(&g, v) : mo_graph_variable(&g, FIRST_FIELD);
    mo_expression *formula =
        mo_graph_extract(&g, mo_graph_import(&g, e->setup.rates[field], variables));
    mo_graph_clear(&g);
    if (!formula)
        return MO_NO_MEMORY(error);
    const mo_function f = mo_function_of(formula);
    const mo_status status = mo_timeline_add(
        &e->control.timeline, &f, (mo_effect){.field = field, .gain = 1, .power = 1}, error);
    free(formula);
    return status;
}

static mo_status prepare(mo_free_equation *e, mo_error *error)
{
    const mo_equation_setup *s = &e->setup;
    const mo_grid *g = s->grid;
    e->method = mo_integrator_find("rk8");
    e->u = mo_store_doubles(&e->store, e->size);
    e->next = mo_store_doubles(&e->store, e->size);
    e->spare = mo_store_doubles(&e->store, e->size);
    for (size_t i = 0; i < e->method->stages; i++)
        e->stages[i] = mo_store_doubles(&e->store, e->size);
    for (size_t i = 0; i < s->partial_count; i++) {
        e->partials[i] = mo_store_doubles(&e->store, g->size);
        e->tops[i] = 1;
        for (size_t a = 0; a < g->rank; a++)
            if (s->partials[i].orders[a] > 0)
                MO_TRY(plan_derivative(e, i, a, error));
    }
    if (e->store.failed)
        return MO_NO_MEMORY(error);
    for (size_t k = 0; k < s->fields; k++)
        MO_TRY(
            mo_function_sample(&s->init[k], g, 0, "the initial value", e->u + k * g->size, error));

    mo_control *c = &e->control;
    *c = (mo_control){.grid = g, .fields = s->fields, .wishes = s->wishes};
    if (s->wishes.tolerance == 0)
        c->wishes.tolerance =
            fmax(USUAL_TOLERANCE / pow(s->shorten, e->method->order), LEAST_TOLERANCE);
    for (size_t v = 0; v < MO_ARGUMENTS; v++)
        c->timeline.box[v] = v < MO_DIMENSIONS ? (mo_interval){g->low[v], g->high[v]}
                                               : (mo_interval){-INFINITY, INFINITY};
    c->timeline.box[MO_TIME] = (mo_interval){0, s->until};
    for (size_t k = 0; k < s->fields; k++)
        MO_TRY(watch_rate(e, k, error));
    mo_control_begin(c, e->u);

    mo_graph graph = {0};
    const mo_status status = compile(e, &graph, error);
    mo_graph_clear(&graph);
    return status;
}

mo_status mo_equation_make(const mo_equation_setup *setup, mo_free_equation **equation,
                           mo_error *error)
{
    mo_free_equation *e = *equation = calloc(1, sizeof *e);
    if (!e)
        return MO_NO_MEMORY(error);
    e->setup = *setup;
    e->size = setup->fields * setup->grid->size;
    const mo_status status = prepare(e, error);
    if (status != MO_OK) {
        mo_equation_free(e);
        *equation = NULL;
    }
    return status;
}

void mo_equation_free(mo_free_equation *e)
{
    if (!e)
        return;
    for (size_t i = 0; i < MO_MOST_DERIVATIVES; i++)
        for (size_t a = 0; a < MO_DIMENSIONS; a++)
            mo_slab_free(e->plans[i][a]);
    mo_tabulator_free(e->rates);
    mo_tabulator_free(e->couplings);
    mo_control_clear(&e->control);
    mo_store_clear(&e->store);
    free(e);
}
