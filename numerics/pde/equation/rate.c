/* The rates of an equation, how fast they can make a disturbance change, and their rounding. */
#include "pde/equation/equation.h"

#include "pde/radius.h"

#include <float.h>
#include <string.h>

enum { FIRST_FIELD = MO_TIME + 1, SQUARINGS = 10 };

#define LEADING_SHARE 0.8 /* of the radius */

static void differentiate(mo_free_equation *e, const double *u)
{
    const mo_grid *g = e->setup.grid;
    for (size_t k = 0; k < e->setup.fields; k++)
        e->arrays[FIRST_FIELD + k] = u + k * g->size;
    for (size_t i = 0; i < e->setup.partial_count; i++) {
        const double *from = e->arrays[FIRST_FIELD + e->setup.partials[i].field];
        size_t left = 0;
        for (size_t a = 0; a < g->rank; a++)
            left += e->plans[i][a] != NULL;
        for (size_t a = 0; a < g->rank; a++) {
            if (!e->plans[i][a])
                continue;
            double *to = left-- % 2 ? e->partials[i] : e->spare;
            mo_slab_run(e->plans[i][a], 1, from, to, false);
            from = to;
        }
        e->arrays[MO_ARGUMENTS + i] = from;
    }
}

static void hold_odd_faces(const mo_free_equation *e, double *rate)
{
    const mo_grid *g = e->setup.grid;
    for (size_t face = 0; face < 2 * g->rank; face++) {
        const size_t a = face / 2, side = face % 2;
        for (size_t k = 0; k < e->setup.fields && mo_grid_has_face(g, a, side); k++)
            for (size_t i = 0; e->setup.odd[a][side] >> k & 1 && i < g->size / g->n[a]; i++)
                rate[k * g->size + mo_face_node(g, a, side, i)] = 0;
    }
}

void mo_equation_rate(mo_free_equation *e, double t, const double *u, double *rate)
{
    double *outputs[MO_MAX_FIELDS];
    for (size_t k = 0; k < e->setup.fields; k++)
        outputs[k] = rate + k * e->setup.grid->size;
    differentiate(e, u);
    mo_tabulate(e->rates, t, e->arrays, outputs);
    hold_odd_faces(e, rate);
}

/* The later stages serve as room. A slope that is infinite somewhere is left to the error control.
 */
mo_linearisation mo_equation_linearise(const mo_free_equation *e, double t)
{
    const mo_grid *g = e->setup.grid;
    const size_t m = e->setup.fields;
    mo_linearisation l = {0};
    double *outputs[MO_COUNT(l.couplings)], matrix[MO_COUNT(l.couplings)];
    for (size_t i = 0; i < e->coupling_count; i++)
        outputs[i] = e->stages[1 + i / m] + i % m * g->size;
    mo_tabulate(e->couplings, t, e->arrays, outputs);
    for (size_t i = 0; i < e->coupling_count; i++)
        l.couplings[e->coupling_places[i]] = fmax(mo_range(outputs[i], g->size).high, 0);
    mo_grid_reduce(g, MO_LARGEST, l.couplings, m * m);
    l.radius = mo_spectral_radius(m, memcpy(matrix, l.couplings, sizeof matrix), SQUARINGS);
    for (size_t k = 0; k < m; k++)
        l.damped |= e->damps[k] && l.couplings[k * m + k] >= LEADING_SHARE * l.radius;
    return l;
}

double mo_equation_noise(const mo_free_equation *e, const mo_linearisation *l, size_t field,
                         size_t node, double t, const mo_interval *ranges)
{
    const size_t m = e->setup.fields;
    double at[MO_MAX_VARIABLES];
    mo_grid_point(e->setup.grid, node, t, at);
    for (size_t v = FIRST_FIELD; v < MO_MAX_VARIABLES; v++)
        at[v] = e->arrays[v] ? e->arrays[v][node] : 0;
    double noise = mo_expression_noise(e->setup.rates[field], at);
    for (size_t k = 0; k < m; k++)
        if (k != field)
            noise +=
                l->couplings[field * m + k] * DBL_EPSILON * fmax(-ranges[k].low, ranges[k].high);
    return isfinite(noise) ? noise : 0;
}
