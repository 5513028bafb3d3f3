/* Each iteration solves (1/tau - J) change = rate, where J is the Jacobian of the whole scheme and
 * tau a step in pseudo-time, which is local and grows as the iteration succeeds. GMRES needs only
 * products with J, which are differences of the rate. Tolstykh's two-level scheme, with the
 * first-order operator in place of J, is its preconditioner. With several processes each applies
 * that to its own block. */
#include "pde/flow/steady/steady.h"

#include "pde/flow/faces/faces.h"
#include "pde/flow/rate.h"
#include "pde/flow/steady/upwind.h"
#include "pde/flow/survey.h"
#include "pde/flow/totals.h"
#include "pde/gmres.h"

#include <string.h>

enum { BASIS = 150, PRODUCTS = 300 }; /* of GMRES, in one iteration */

#define BASIS_DOUBLES 2.5e8 /* a larger grid gets a shorter basis */

#define LINEAR_TOLERANCE 0.04
#define MOST_CHANGE 0.3  /* of a quantity that must stay positive, in one iteration */
#define MOST_GROWTH 1.5  /* of the residual, in one iteration */
#define MARCHING_CFL 5.0 /* up to which the iteration follows a transient, wherever that leads */
#define LEAST_CFL 1e-3
#define MOST_CFL 1e10

struct mo_steady {
    mo_flow *flow;
    size_t size;
    double cfl;
    mo_upwind upwind;
    mo_gmres gmres;
    double scales[MO_MAX_FIELDS];
    double *rate, *weights, *change, *trial, *spare, *before;
    bool conserved[MO_MAX_FIELDS];
    double totals[MO_MAX_FIELDS];
};

static void find_rate(const mo_steady *s, const double *q, double *rate)
{
    mo_flow_rate(s->flow, 0, s->flow->t, q, rate);
}

/* Over all processes. */
static double greatest(const mo_flow *f, double value)
{
    mo_grid_reduce(f->grid, MO_LARGEST, &value, 1);
    return value;
}

/* A gas's momentum is measured against that of sound. */
static void find_scales(mo_steady *s)
{
    const mo_flow *f = s->flow;
    const size_t size = f->grid->size, last = f->fields - 1;
    for (size_t k = 0; k <= last; k++)
        s->scales[k] = mo_largest(f->q + k * size, size);
    mo_grid_reduce(f->grid, MO_LARGEST, s->scales, f->fields);
    const double largest = mo_largest(s->scales, f->fields);
    const double least = f->setup.law.gas ? 0 : 1e-2 * largest;
    for (size_t k = 0; k <= last; k++)
        s->scales[k] = largest > 0 ? fmax(s->scales[k], least) : 1;
    for (size_t k = 1; f->setup.law.gas && k < last; k++)
        s->scales[k] = sqrt(s->scales[0] * s->scales[last]);
}

/* Steps in pseudo-time do not conserve, so what the problem conserves must be put back. That is
 * found by trying a rough state. */
static void find_conserved(mo_steady *s)
{
    const mo_flow *f = s->flow;
    const size_t size = f->grid->size;
    find_scales(s);
    for (size_t i = 0; i < s->size; i++) {
        const size_t k = i / size;
        const bool positive = f->setup.law.gas && (k == 0 || k + 1 == f->fields);
        s->trial[i] =
            f->q[i] + 1e-3 * (positive ? f->q[i] : s->scales[k]) * (1 + sin((double)(i * i)));
    }
    mo_constrain_mirrors(f, s->trial);
    find_rate(s, s->trial, s->spare);
    for (size_t k = 0; k < f->fields; k++) {
        double sums[2] = {0, 0}; /* with signs, and without */
        for (size_t node = 0; node < size; node++) {
            sums[0] += mo_flow_weight(f, node) * s->spare[k * size + node];
            sums[1] += fabs(mo_flow_weight(f, node) * s->spare[k * size + node]);
        }
        mo_grid_reduce(f->grid, MO_SUM, sums, 2);
        s->conserved[k] = fabs(sums[0]) <= 1e-9 * sums[1];
    }
    mo_flow_totals(f, s->totals);
}

/* A gas regains its mass at the same velocity and temperature. */
static void restore_totals(const mo_steady *s)
{
    mo_flow *f = s->flow;
    const size_t size = f->grid->size;
    double totals[MO_MAX_FIELDS], volume = 0;
    mo_flow_totals(f, totals);
    if (f->setup.law.gas && s->conserved[0]) {
        mo_combine(&(mo_combination){f->q, NULL, 1, {s->totals[0] / totals[0]}, {f->q}}, s->size);
        mo_flow_totals(f, totals);
    }
    for (size_t node = 0; node < size; node++)
        volume += mo_flow_weight(f, node);
    mo_grid_reduce(f->grid, MO_SUM, &volume, 1);
    for (size_t k = 0; k < f->fields; k++)
        for (size_t node = 0; s->conserved[k] && node < size; node++)
            f->q[k * size + node] += (s->totals[k] - totals[k]) / volume;
}

/* The work of a sliding wall stays in a box that lets out neither gas nor heat. */
static bool heats_for_ever(const mo_flow *f)
{
    bool works = false, leaks = f->setup.source;
    MO_EACH_FACE(face, f) {
        leaks |= face->setup->temperature || (face->present & ((1U << MO_WALL) - 1));
        for (size_t i = 0; face->here && face->setup->velocity && i < face->lines; i++)
            works |= mo_largest(face->data + i * f->fields + 1, f->grid->rank) > 0;
    }
    return greatest(f, works) != 0 && !leaks;
}

mo_status mo_steady_make(mo_flow *f, double cfl, mo_steady **steady, mo_error *error)
{
    const size_t size = f->fields * f->grid->size;
    if (heats_for_ever(f))
        return MO_FAIL(error, MO_EDATA,
                       "there is no steady state: the sliding wall heats the gas, and no heat can "
                       "leave; give --wall-temperature");
    mo_steady *s = *steady = mo_store_bytes(&f->store, sizeof *s);
    if (!s)
        return MO_NO_MEMORY(error);
    *s = (mo_steady){.flow = f, .size = size, .cfl = cfl, .upwind = mo_upwind_make(f, &f->store)};
    const size_t affordable = (size_t)(BASIS_DOUBLES / greatest(f, (double)size));
    s->gmres = mo_gmres_make(size, MO_MAX(10, MO_MIN(BASIS, affordable)), &f->store);
    s->gmres.team = f->grid->team;
    double **const arrays[] = {&s->rate, &s->weights, &s->change, &s->trial, &s->spare, &s->before};
    for (size_t i = 0; i < MO_COUNT(arrays); i++)
        *arrays[i] = mo_store_doubles(&f->store, size);
    if (f->store.failed)
        return MO_NO_MEMORY(error);
    find_conserved(s);
    find_rate(s, f->q, s->rate);
    return MO_OK;
}

double mo_steady_residual(const mo_steady *s)
{
    const size_t count = s->flow->fields * mo_grid_nodes_in_all(s->flow->grid);
    return sqrt(mo_gmres_dot(&s->gmres, s->rate, s->rate) / (double)count);
}

double mo_steady_rounding(const mo_steady *s)
{
    return 100 * DBL_EPSILON * mo_flow_pace(s->flow, true) *
           greatest(s->flow, mo_largest(s->flow->q, s->size));
}

/* GMRES sees each equation times its weight, which makes it a relative change in one step. */
static void multiply(void *data, const double *change, double *product)
{
    const mo_steady *s = data;
    const mo_flow *f = s->flow;
    const size_t size = f->grid->size;
    double largest = 0;
    for (size_t k = 0; k < f->fields; k++)
        largest = fmax(largest, mo_largest(change + k * size, size) / s->scales[k]);
    largest = greatest(f, largest);
    const double step = largest > 0 ? 1e-7 / largest : 1, per_step = 1 / step, per_cfl = 1 / s->cfl;
    mo_combine(&(mo_combination){s->trial, f->q, 1, {step}, {change}}, s->size);
    find_rate(s, s->trial, product);
    for (size_t at = 0; at < s->size; at += size)
        for (size_t node = 0, i = at; node < size; node++, i++)
            product[i] = s->weights[i] * (s->upwind.pace[node] * per_cfl * change[i] -
                                          (product[i] - s->rate[i]) * per_step);
}

static void precondition(void *data, const double *weighted, double *change)
{
    const mo_steady *s = data;
    for (size_t i = 0; i < s->size; i++)
        s->trial[i] = weighted[i] / s->weights[i];
    mo_upwind_solve(&s->upwind, s->trial, change);
    mo_constrain_mirrors(s->flow, change);
}

static double weighted_size(const mo_steady *s)
{
    for (size_t i = 0; i < s->size; i++)
        s->spare[i] = s->weights[i] * s->rate[i];
    return sqrt(mo_gmres_dot(&s->gmres, s->spare, s->spare));
}

static bool is_gentle(const mo_steady *s)
{
    const mo_flow *f = s->flow;
    const mo_law *law = &f->setup.law;
    for (size_t i = 0; i < law->positive_count * f->grid->size; i++) {
        const size_t which = i / f->grid->size, node = i % f->grid->size;
        const mo_batch before = mo_flow_batch(f, 0, f->t, s->before, node, 1),
                       after = mo_flow_batch(f, 0, f->t, f->q, node, 1);
        double was, is;
        law->type->positive(law, &before, which, &was);
        law->type->positive(law, &after, which, &is);
        if (!(is > (1 - MOST_CHANGE) * was))
            return false;
    }
    return true;
}

/* Takes a part of the change, and says whether the new state will do. */
static bool try_change(mo_steady *s, double part, double most_residual)
{
    mo_flow *f = s->flow;
    mo_combine(&(mo_combination){f->q, s->before, 1, {part}, {s->change}}, s->size);
    restore_totals(s);
    mo_flow_constrain(f);
    if (greatest(f, !is_gentle(s)) != 0 || mo_flow_survey(f, NULL) != MO_OK)
        return false;
    find_rate(s, f->q, s->rate);
    return weighted_size(s) <= most_residual;
}

mo_status mo_steady_iterate(mo_steady *s, mo_error *error)
{
    mo_flow *f = s->flow;
    const size_t size = f->grid->size;
    find_scales(s);
    mo_upwind_factor(&s->upwind, s->cfl);
    for (size_t i = 0; i < s->size; i++)
        s->weights[i] = 1 / (s->scales[i / size] * s->upwind.pace[i % size]);
    const double residual = weighted_size(s),
                 left = mo_gmres_solve(&s->gmres, &(mo_linear_system){multiply, precondition, s},
                                       s->spare, LINEAR_TOLERANCE, PRODUCTS, s->change);
    memcpy(s->before, f->q, s->size * sizeof *f->q);
    f->steps++;

    const double most = s->cfl > MARCHING_CFL ? MOST_GROWTH * residual : INFINITY;
    double part = 1;
    while (part > 0.1 && !try_change(s, part, most))
        part /= 2;
    if (part < 0.1 && !try_change(s, 0, INFINITY))
        return mo_flow_survey(f, error);
    if (part < 1)
        s->cfl *= part;
    else if (left > 0.5)
        s->cfl /= 2;
    else if (left < 0.2)
        s->cfl = fmin(MOST_CFL, s->cfl * fmax(1.5, fmin(10, residual / weighted_size(s))));
    if (s->cfl < LEAST_CFL)
        return MO_FAIL(error, MO_ENUMERIC,
                       "the iteration diverged at step %zu; try a better first guess", f->steps);
    return MO_OK;
}
