/* The residual of a stage, its slope, and the linear solve. */
#include "pde/body/newton.h"

#include <string.h>

enum { LEAST_BASIS = 12, USUAL_BASIS = 60, ROOM_FOR_BASIS = 30000000 /* values */ };

#define TIE 0.0625 /* of the diagonal; so weak a pin does not make a gentle network rough */

static bool nothing_holds(const mo_body *b, size_t field)
{
    bool free = b->fixed_count == 0;
    for (size_t k = 0; k < b->fields; k++) {
        free &= !b->source[field].slopes[k] && !b->source[k].slopes[field];
        for (const mo_patch *patch = b->patches; patch < b->patches + b->patch_count; patch++)
            free &= !patch->flux[field].slopes[k] && !patch->flux[k].slopes[field];
    }
    return free;
}

static double sum_of(const double *values, size_t count)
{
    long double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += values[i];
    return (double)sum;
}

mo_status mo_implicit_make(mo_body *b, mo_implicit *n, mo_error *error)
{
    const bool steady = b->problem.regime == MO_STEADY_STATE;
    *n = (mo_implicit){.body = b, .prepared_sigma = NAN};
    n->residual = mo_store_doubles(&n->store, b->size);
    n->change = mo_store_doubles(&n->store, b->size);
    n->shifts = mo_store_doubles(&n->store, b->size);
    n->spare = mo_store_doubles(&n->store, b->grid.size);
    for (size_t k = 0; k < b->fields; k++) {
        n->floats[k] = steady && nothing_holds(b, k);
        n->cycles[k] = mo_multigrid_make(steady ? MO_LONG_SOLVES : MO_MANY_SHORT_SOLVES);
        n->store.failed |= !n->cycles[k];
        if (b->high)
            n->links[k] = mo_store_doubles(&n->store, b->grid.rank * b->grid.size);
        if (n->floats[k]) {
            n->tied[k] = mo_store_doubles(&n->store, b->grid.size);
            n->volume = sum_of(b->volume, b->grid.size);
        }
    }
    return n->store.failed ? MO_NO_MEMORY(error) : MO_OK;
}

void mo_implicit_clear(mo_implicit *n)
{
    for (size_t k = 0; k < MO_MAX_COUPLED; k++)
        mo_multigrid_free(n->cycles[k]);
    mo_store_clear(&n->store);
}

/* out += factor weight (u - anchor) v; without v, 1. */
MO_CLONED static void add_lag(double *out, double factor, const double *weight, const double *u,
                              const double *anchor, const double *v, size_t size)
{
    if (v) {
        for (size_t i = 0; i < size; i++)
            out[i] += factor * weight[i] * (u[i] - anchor[i]) * v[i];
        return;
    }
#pragma omp simd
    for (size_t i = 0; i < size; i++)
        out[i] += factor * weight[i] * (u[i] - anchor[i]);
}

mo_status mo_implicit_measure(mo_implicit *n, mo_stage stage, const double *u, mo_error *error)
{
    mo_body *b = n->body;
    const size_t size = b->grid.size;
    n->stage = stage;
    n->u = u;
    MO_TRY(mo_body_update(b, stage.t, u, error));
    mo_body_force(b, u, n->residual);
    for (size_t k = 0; k < b->fields; k++) {
        double *out = n->residual + k * size;
        if (stage.anchor)
            add_lag(out, -stage.sigma, mo_body_mass(b, k), u + k * size, stage.anchor + k * size,
                    NULL, size);
        if (n->floats[k])
            mo_add_multiple(out, -n->imbalance[k], b->volume, size);
    }
    mo_body_zero_held(b, n->residual);
    return MO_OK;
}

/* What the mass, the source and the patches put on the diagonal. */
static void find_shift(const mo_implicit *n, size_t field, double *shift)
{
    const mo_body *b = n->body;
    const size_t size = b->grid.size;
    const double *slope = b->capacity[field].slopes[field];
    mo_combine(&(mo_combination){shift, NULL, 1, {n->stage.sigma}, {mo_body_mass(b, field)}}, size);
    mo_body_add_ground(b, field, shift);
    if (slope && n->stage.anchor)
        add_lag(shift, n->stage.sigma, slope, n->u + field * size, n->stage.anchor + field * size,
                NULL, size);
    for (size_t i = 0; i < b->held_count; i++)
        shift[b->held[i]] = 0;
}

/* A floating network is pinned at its best joined node. The slope gains a term that acts on the
 * mean alone, about as strongly as the network does on its smoothest mode. */
static void tie_down(mo_implicit *n, size_t field, const mo_network *network, double *shift)
{
    const mo_body *b = n->body;
    double *diagonal = n->change;
    size_t best = 0;
    mo_network_diagonal(network, diagonal);
    for (size_t node = 0; node < b->grid.size; node++)
        best = diagonal[node] > diagonal[best] ? node : best;
    shift[best] += TIE * diagonal[best];
    n->tether[field] = sum_of(diagonal, b->grid.size) / n->volume /
                       pow((double)mo_problem_fineness(&b->problem), 2);
}

static mo_status prepare(mo_implicit *n, mo_error *error)
{
    const mo_body *b = n->body;
    const size_t size = b->grid.size;
    if (!b->changeable && n->stage.sigma == n->prepared_sigma)
        return MO_OK;
    for (size_t k = 0; k < b->fields; k++)
        find_shift(n, k, n->shifts + k * size);
    const mo_interval range = mo_range(n->shifts, b->size);
    n->indefinite = range.low < 0;
    n->shifted = range.low < 0 || range.high > 0;
    for (size_t k = 0; k < b->fields; k++) {
        mo_network network = mo_body_network(b, k, n->links[k]);
        network.shift = n->shifted ? n->shifts + k * size : NULL;
        if (n->floats[k]) {
            network.shift = memcpy(n->tied[k], n->shifts + k * size, size * sizeof *n->shifts);
            tie_down(n, k, &network, n->tied[k]);
        }
        MO_TRY(mo_multigrid_set(n->cycles[k], &network, b->kinds, error));
    }
    n->prepared_sigma = n->stage.sigma;
    return MO_OK;
}

static bool is_one_network(const mo_body *b)
{
    bool plain = b->fields == 1 && !b->mixed && !b->high;
    for (size_t i = 0; i < b->problem.part_count; i++)
        plain &= !b->k[i].uses_fields;
    return plain;
}

static void multiply_in_full(const mo_implicit *n, const double *v, double *out)
{
    const mo_body *b = n->body;
    const mo_stage *s = &n->stage;
    const size_t size = b->grid.size;
    mo_body_slope(b, n->u, v, out);
    for (size_t k = 0; k < b->fields; k++) {
        const double *mass = mo_body_mass(b, k), *own = v + k * size;
        double *result = out + k * size;
#pragma omp simd
        for (size_t i = 0; i < size; i++)
            result[i] = s->sigma * mass[i] * own[i] - result[i];
        for (size_t column = 0; column < b->fields && s->anchor; column++)
            if (b->capacity[k].slopes[column])
                add_lag(result, s->sigma, b->capacity[k].slopes[column], n->u + k * size,
                        s->anchor + k * size, v + column * size, size);
    }
}

static double mean_of(const mo_implicit *n, const double *v)
{
    return mo_dot(n->body->volume, v, n->body->grid.size) / n->volume;
}

static void add_constant(const mo_body *b, double constant, double *v)
{
    for (size_t node = 0; node < b->grid.size; node++)
        v[node] += b->kinds[node] == MO_FREE ? constant : 0;
}

static void multiply(void *data, const double *v, double *out)
{
    mo_implicit *n = data;
    const mo_body *b = n->body;
    const size_t size = b->grid.size;
    n->products++;
    if (is_one_network(b)) {
        mo_network network = mo_body_network(b, 0, NULL);
        network.shift = n->shifted ? n->shifts : NULL;
        mo_network_apply(&network, v, out);
    } else {
        multiply_in_full(n, v, out);
    }
    for (size_t k = 0; k < b->fields; k++)
        if (n->floats[k])
            mo_add_multiple(out + k * size, n->tether[k] * mean_of(n, v + k * size), b->volume,
                            size);
    mo_body_zero_held(b, out);
}

static void precondition(void *data, const double *r, double *z)
{
    const mo_implicit *n = data;
    const mo_body *b = n->body;
    const size_t size = b->grid.size;
    for (size_t k = 0; k < b->fields; k++, r += size, z += size) {
        if (!n->floats[k]) {
            mo_multigrid_cycle(n->cycles[k], r, z);
            continue;
        }
        const double density = sum_of(r, size) / n->volume;
        mo_combine(&(mo_combination){n->spare, r, 1, {-density}, {b->volume}}, size);
        mo_multigrid_cycle(n->cycles[k], n->spare, z);
        add_constant(b, density / n->tether[k] - mean_of(n, z), z);
    }
}

static void report(void *data, double fallen)
{
    const mo_implicit *n = data;
    if (n->report)
        n->report(n->data, fallen);
}

mo_status mo_implicit_step(mo_implicit *n, double tolerance, size_t products, double *fallen,
                           mo_error *error)
{
    const mo_body *b = n->body;
    const size_t size = b->grid.size;
    MO_TRY(prepare(n, error));
    n->symmetric = is_one_network(b) && !n->indefinite;
    if (n->symmetric && !n->cg.size)
        n->cg = mo_cg_make(b->size, &n->store);
    n->cg.settles = b->problem.regime == MO_STEADY_STATE && !b->nonlinear;
    if (!n->symmetric && !n->gmres.size)
        n->gmres = mo_gmres_make(
            b->size, MO_MAX(MO_MIN(ROOM_FOR_BASIS / b->size, USUAL_BASIS), LEAST_BASIS), &n->store);
    if (n->store.failed)
        return MO_NO_MEMORY(error);

    /* With nothing fixed, a constant makes up for the heat that an inexact solve would lose. */
    const bool conserves = n->symmetric && n->stage.anchor && b->fixed_count == 0;
    const mo_linear_system system = {multiply, precondition, n, report};
    if (n->symmetric)
        *fallen = mo_cg_solve(&n->cg, &system, n->residual, tolerance, products, n->change);
    else
        *fallen = mo_gmres_solve(&n->gmres, &system, n->residual, tolerance, products, n->change);
    if (conserves)
        add_constant(b, sum_of(n->residual, size) / sum_of(n->shifts, size), n->change);
    for (size_t k = 0; k < b->fields; k++) {
        const double mean = n->floats[k] ? mean_of(n, n->change + k * size) : 0;
        n->imbalance[k] += n->tether[k] * mean;
        if (mean != 0)
            add_constant(b, -mean, n->change + k * size);
    }
    return MO_OK;
}
