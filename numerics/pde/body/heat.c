/* The backward differentiation formulas, in the form of Shampine and Reichelt. With d for the new
 * value less the sum of the differences D_0 to D_q, the formula of order q is
 *
 *     u_t dt = g_q d + the sum of g_j D_j,   g_j = 1 + 1/2 + ... + 1/j,
 *
 * and its error is d/(q + 1). The step and the order change only after q + 1 equal steps, or after
 * a failure. At a break in the data the method starts afresh. */
#include "pde/body/heat.h"

#include <float.h>
#include <stdlib.h>

enum {
    MOST_NEWTON_STEPS = 6,
    MOST_PRODUCTS = 200,
    PATIENT_FAILURES = 4 /* before the order is lowered */
};

#define SAFETY 0.8
#define MOST_GROWTH 10.0
#define GROWTH_WITH_ORDER 3.0 /* the past is then known only to the lower one */
#define LEAST_GROWTH 1.2      /* that is worth a change of step */
#define LINEAR_TOLERANCE 3e-3 /* the prediction is already about as good as the step must be */
#define NEWTON_SHARE 0.05     /* of the allowed error */

static bool obeys_maximum_principle(const mo_body *b)
{
    bool obeys = b->fields == 1 && !b->mixed && !b->high && !b->source->values;
    for (const mo_patch *patch = b->patches; patch < b->patches + b->patch_count; patch++)
        obeys &= patch->fixes || !patch->flux->values;
    return obeys;
}

static mo_status prepare(mo_heat *h, mo_body *b, mo_step_wishes wishes, mo_error *error)
{
    for (size_t j = 0; j < MO_BDF_ARRAYS; j++)
        h->differences[j] = mo_store_doubles(&h->store, b->size);
    h->predicted = mo_store_doubles(&h->store, b->size);
    h->anchor = mo_store_doubles(&h->store, b->size);
    h->next = mo_store_doubles(&h->store, b->size);
    if (h->store.failed)
        return MO_NO_MEMORY(error);
    h->bounded = obeys_maximum_principle(b);
    h->body = b;
    MO_TRY(mo_body_start_clock(b, wishes, h->differences[0], &h->control, error));
    for (size_t i = 0; i < b->size; i++)
        h->has_massless |= b->kinds[i % b->grid.size] == MO_FREE &&
                           mo_body_mass(b, i / b->grid.size)[i % b->grid.size] == 0;
    return mo_implicit_make(b, &h->newton, error);
}

mo_status mo_heat_make(mo_body *body, mo_step_wishes wishes, mo_heat **heat, mo_error *error)
{
    mo_heat *h = *heat = calloc(1, sizeof *h);
    const mo_status status = h ? prepare(h, body, wishes, error) : MO_NO_MEMORY(error);
    if (status != MO_OK) {
        mo_heat_free(h);
        *heat = NULL;
    }
    return status;
}

void mo_heat_free(mo_heat *h)
{
    if (!h)
        return;
    mo_control_clear(&h->control);
    mo_implicit_clear(&h->newton);
    mo_store_clear(&h->store);
    free(h);
}

static size_t order_of(const mo_heat *h)
{
    return (size_t)h->control.memory.order;
}

/* Order 1, from the rate itself, with a step that changes u by little more than the tolerance. */
static mo_status start_afresh(mo_heat *h, const mo_era *era, mo_error *error)
{
    mo_control *c = &h->control;
    mo_body *b = h->body;
    const size_t size = b->grid.size;
    double *u = h->differences[0], *rate = h->differences[1], dt = 1e-4 * (era->end - c->t);
    MO_TRY(mo_body_fix(b, era->first, 0, u, error));
    MO_TRY(mo_body_update(b, era->first, u, error));
    mo_body_force(b, u, rate);
    for (size_t k = 0; k < b->fields; k++) {
        const double *mass = mo_body_mass(b, k);
        for (size_t i = 0; i < size; i++)
            rate[k * size + i] = mass[i] > 0 ? rate[k * size + i] / mass[i] : 0;
        mo_interval range;
        mo_control_allowed(c, dt, k, u + k * size, &range);
        if (range.high > range.low)
            dt = fmin(dt, sqrt(c->wishes.tolerance) * (range.high - range.low) /
                              mo_largest(rate + k * size, size));
    }
    dt = fmax(dt, fmax(1e-12 * c->t, 1e-30 * era->end));
    mo_combine(&(mo_combination){rate, NULL, 1, {dt}, {rate}}, b->size);
    c->memory.next_dt = dt;
    c->memory.order = 1;
    c->memory.equal_steps = 0;
    return MO_OK;
}

/* Makes the differences those of the same polynomial at another step. */
static void change_step(mo_heat *h, double dt)
{
    mo_step_memory *memory = &h->control.memory;
    const size_t q = order_of(h);
    const double ratio = dt / memory->next_dt;
    double back[MO_BDF_ARRAYS][MO_BDF_ARRAYS]; /* [j][i]: Newton's polynomial j, i new steps back */
    for (size_t i = 0; i <= q; i++) {
        back[0][i] = 1;
        for (size_t j = 1; j <= q; j++)
            back[j][i] = back[j - 1][i] * ((double)(j - 1) - ratio * (double)i) / (double)j;
    }
    for (size_t m = 1; m <= q; m++) { /* difference m takes only from those from m on */
        mo_combination sum = {.out = h->differences[m]};
        for (size_t j = m; j <= q; j++) {
            for (size_t i = 0; i + m <= q; i++)
                back[j][i] -= back[j][i + 1];
            mo_combination_add(&sum, back[j][0], h->differences[j]);
        }
        mo_combine(&sum, h->body->size);
    }
    memory->next_dt = dt;
    if (fabs(ratio - 1) > 1e-6)
        memory->equal_steps = 0;
}

/* Fills `predicted`, `anchor` and `next`, and returns sigma. */
static double predict(mo_heat *h)
{
    const size_t q = order_of(h);
    double sums[MO_BDF_ARRAYS] = {0};
    for (size_t j = 1; j <= q; j++)
        sums[j] = sums[j - 1] + 1 / (double)j;
    mo_combination predicted = {.out = h->predicted, .base = h->differences[0]},
                   anchor = {.out = h->anchor, .base = h->differences[0]};
    for (size_t j = q; j > 0; j--) {
        mo_combination_add(&predicted, 1, h->differences[j]);
        mo_combination_add(&anchor, 1 - sums[j] / sums[q], h->differences[j]);
    }
    const mo_combination all[] = {predicted, anchor, {.out = h->next, .base = h->predicted}};
    mo_combine_all(all, MO_COUNT(all), h->body->size);
    return sums[q] / h->control.memory.next_dt;
}

/* One try at a step. */
typedef struct {
    double allowed[MO_MAX_COUPLED];
    mo_interval ranges[MO_MAX_COUPLED];
    double error; /* over what is allowed; infinite if the step could not be solved */
    bool refused; /* a formula made no sense, as `cause` says */
    mo_error cause;
} attempt;

/* A node with no mass, as on the axis of a sphere, only follows the others, and does not count. */
static double size_over_allowed(const mo_heat *h, const attempt *a, const double *v)
{
    const mo_body *b = h->body;
    double most = 0;
    for (size_t k = 0; k < b->fields; k++, v += b->grid.size) {
        double size = mo_largest(v, b->grid.size);
        if (h->has_massless && isfinite(size)) {
            const double *mass = mo_body_mass(b, k);
            size = 0;
            for (size_t i = 0; i < b->grid.size; i++)
                size = mass[i] > 0 || b->kinds[i] != MO_FREE ? MO_MAX(size, fabs(v[i])) : size;
        }
        most = fmax(most, size / a->allowed[k]);
    }
    return most;
}

static void find_allowed(const mo_heat *h, attempt *a)
{
    const mo_control *c = &h->control;
    const size_t size = h->body->grid.size;
    const double dt = c->memory.next_dt;
    for (size_t k = 0; k < h->body->fields; k++)
        a->allowed[k] = mo_control_allowed(c, dt, k, h->next + k * size, &a->ranges[k]) +
                        mo_body_noise(h->body, c, k, dt, h->newton.change + k * size);
}

/* Leaves the new values in `next`, and d in `predicted`. */
static mo_status try_step(mo_heat *h, double t, attempt *a, mo_error *error)
{
    mo_body *b = h->body;
    const mo_stage stage = {.t = t, .sigma = predict(h), .anchor = h->anchor};
    a->error = INFINITY;
    a->refused = mo_body_fix(b, t, 0, h->next, &a->cause) != MO_OK;
    double before = INFINITY;
    for (size_t i = 0; i < MOST_NEWTON_STEPS && !a->refused; i++) {
        const mo_status status = mo_implicit_measure(&h->newton, stage, h->next, &a->cause);
        if (status == MO_ENOMEM)
            return MO_NO_MEMORY(error);
        if ((a->refused = status != MO_OK))
            break;
        double fallen;
        MO_TRY(mo_implicit_step(&h->newton, b->high ? LINEAR_TOLERANCE / 30 : LINEAR_TOLERANCE,
                                MOST_PRODUCTS, &fallen, error));
        mo_add_multiple(h->next, 1, h->newton.change, b->size);
        find_allowed(h, a);
        const double change = size_over_allowed(h, a, h->newton.change);
        if (!(fallen <= LINEAR_TOLERANCE && change < before))
            break;
        if (!b->nonlinear || change * (i > 0 ? fmin(1, 2 * change / before) : 1) <= NEWTON_SHARE) {
            mo_combine(&(mo_combination){h->predicted, h->next, 1, {-1}, {h->predicted}}, b->size);
            a->error = size_over_allowed(h, a, h->predicted) / (double)(order_of(h) + 1);
            break;
        }
        before = change;
    }
    return MO_OK;
}

/* Widens the range of the data by the fixed values, and says whether the step has left it. */
static bool leaves_range(mo_heat *h, const attempt *a)
{
    const mo_body *b = h->body;
    mo_interval *data = &h->control.memory.data;
    for (size_t i = 0; i < b->held_count; i++) {
        const double value = h->next[b->held[i]];
        *data = (mo_interval){fmin(data->low, value), fmax(data->high, value)};
    }
    const double slack =
        fmax(h->control.wishes.tolerance * (data->high - data->low), a->allowed[0]) / 2;
    return a->ranges->low < data->low - slack || a->ranges->high > data->high + slack;
}

static double growth(double error, size_t order)
{
    return SAFETY * pow(fmax(error, 1e-30), -1 / (double)(order + 1));
}

static void swap(double **a, double **b)
{
    double *first = *a;
    *a = *b;
    *b = first;
}

/* Brings the differences up to date, and then chooses the order and the step. */
static void accept(mo_heat *h, const attempt *a)
{
    mo_step_memory *memory = &h->control.memory;
    const size_t q = order_of(h), size = h->body->size;
    double **d = h->differences, *spare = h->anchor, best = growth(a->error, q);
    const bool ripe = ++memory->equal_steps > (double)q;
    size_t order = q;
    if (ripe && q < MO_HIGHEST_BDF) {
        mo_combine(&(mo_combination){spare, h->predicted, 1, {-1}, {d[q + 1]}}, size);
        const double higher = growth(size_over_allowed(h, a, spare) / (double)(q + 2), q + 1);
        order = higher > best ? q + 1 : order;
        best = fmax(best, higher);
    }
    swap(&d[q + 1], &h->predicted);
    swap(&d[0], &h->next);
    mo_combination sums[MO_HIGHEST_BDF];
    for (size_t j = q; j > 0; j--)
        sums[q - j] = (mo_combination){
            .out = d[j], .base = d[j], .count = 1, .weights = {1}, .vectors = {d[j + 1]}};
    mo_combine_all(sums, q, size);
    if (ripe && q > 1) {
        const double lower = growth(size_over_allowed(h, a, d[q]) / (double)q, q - 1);
        order = lower > best ? q - 1 : order;
        best = fmax(best, lower);
    }
    if (!ripe || (order == q && best > SAFETY && best < LEAST_GROWTH))
        return;
    memory->order = (double)order;
    memory->equal_steps = 0;
    memory->wanted_dt = memory->next_dt * fmin(best, order > q ? GROWTH_WITH_ORDER : MOST_GROWTH);
}

mo_status mo_heat_step(mo_heat *h, double until, mo_error *error)
{
    mo_control *c = &h->control;
    mo_step_memory *memory = &c->memory;
    const mo_era era = mo_timeline_era(&c->timeline, c->t, until);
    if (memory->next_dt == 0 || era.after_break) {
        MO_TRY(start_afresh(h, &era, error));
        memory->wanted_dt = memory->next_dt;
    }
    attempt a = {0};
    for (size_t failures = 0;; failures++) {
        if (failures > 0 && mo_control_stalls(c, memory->wanted_dt))
            return mo_control_give_up(c, a.refused ? &a.cause : NULL, error);
        const double dt = mo_control_fit(c, &era, memory->wanted_dt);
        if (fabs(dt - memory->next_dt) > 2 * DBL_EPSILON * (c->t + dt))
            change_step(h, dt);
        MO_TRY(try_step(h, mo_era_time(&era, c->t + dt), &a, error));
        const size_t q = order_of(h);
        const bool strays = a.error <= 1 && h->bounded && leaves_range(h, &a) && q > 1;
        if (a.error <= 1 && !strays) {
            memory->wanted_dt = fmin(memory->wanted_dt, MOST_GROWTH * dt);
            mo_control_accept(c, &era, dt, a.ranges);
            accept(h, &a);
            return MO_OK;
        }
        if (strays || (failures >= PATIENT_FAILURES && q > 1)) { /* order 1 keeps to the range */
            memory->order = strays ? 1 : (double)(q - 1);
            memory->equal_steps = 0;
        }
        if (!strays)
            memory->wanted_dt = dt * (isfinite(a.error) ? fmax(growth(a.error, q), 0.05) : 0.25);
    }
}
