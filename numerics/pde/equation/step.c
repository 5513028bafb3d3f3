/* One step of an equation: as long as its linearisation keeps stable, and its error allows.
 *
 * Where rk8 has been held back by stability for long, the stiff method is tried. It is kept for as
 * long as its steps are worth their cost. */
#include "pde/equation/equation.h"

#include "pde/rk8.h"

#include <float.h>
#include <string.h>

enum {
    PATIENT_STEPS = 1000, /* of rk8, whose error at its limit of stability is next to nothing */
    FEWEST_STAGES = 24,   /* of a stiff step that costs no more than those of rk8 */
    MOST_STAGES = 2000
};

#define STABLE_RADIUS 5.0 /* rk8's region holds the left half of a disc a little larger */
#define HELD_BACK 1.5     /* the error would allow a step so many times as long */
#define STIFF_SHARE 0.01  /* of the tolerance, that a stiff step may use */
#define STIFF_ROUNDING (4000 * DBL_EPSILON) /* the extrapolation magnifies it */

/* What the tries at one step share. */
typedef struct {
    mo_era era;
    mo_linearisation linear;
    double stable;                     /* the longest step of rk8 */
    mo_interval ranges[MO_MAX_FIELDS]; /* of the fields in `next` */
} attempt;

static void combine(const mo_free_equation *e, const double *base, const double *weights,
                    size_t count, double dt, double *out)
{
    mo_combination sum = {.out = out, .base = base};
    for (size_t j = 0; j < count; j++)
        mo_combination_add(&sum, dt * weights[j], e->stages[j]);
    mo_combine(&sum, e->size);
}

/* What the rounding of a field's rate may put into an estimate, at the node where that is largest.
 */
static double noise_in(const mo_free_equation *e, const attempt *a, size_t field, double dt,
                       const double *errors)
{
    const size_t node = mo_place_of_largest(errors, e->setup.grid->size);
    const double t = mo_era_time(&a->era, e->control.t + dt);
    return MO_NOISE_MARGIN * dt * mo_equation_noise(e, &a->linear, field, node, t, a->ranges);
}

/* The largest of the errors over what is allowed, on this process. An error that would not shorten
 * the step needs no excuse. */
static double excess_of(const mo_free_equation *e, const attempt *a, double dt,
                        const double *errors, double *allowed, bool allows_noise)
{
    const double harmless = 1e-4;
    const size_t size = e->setup.grid->size;
    double most = 0;
    for (size_t k = 0; k < e->setup.fields; k++, errors += size) {
        const double gap = mo_largest(errors, size);
        if (!isfinite(gap + allowed[k]))
            return INFINITY;
        if (allows_noise && gap > harmless * allowed[k])
            allowed[k] += noise_in(e, a, k, dt, errors);
        most = fmax(most, gap / allowed[k]);
    }
    return most;
}

/* The two tries know the first stage. They leave the result in `next`, and return its error over
 * what is allowed. */

static double try_rk8(mo_free_equation *e, attempt *a, double dt)
{
    const mo_integrator *m = e->method;
    const size_t size = e->setup.grid->size;
    for (size_t i = 1; i < m->stages; i++) {
        double share = 0;
        for (size_t j = 0; j < i; j++)
            share += m->a[i][j];
        combine(e, e->u, m->a[i], i, dt, e->next);
        mo_equation_rate(e, mo_era_time(&a->era, e->control.t + share * dt), e->next, e->stages[i]);
    }
    combine(e, e->u, m->b, m->stages, dt, e->next);
    const mo_rk8_differences weights = mo_rk8_weights(m);
    double allowed[MO_MAX_FIELDS], sizes[2];
    for (size_t k = 0; k < e->setup.fields; k++)
        allowed[k] = mo_control_allowed(&e->control, dt, k, e->next + k * size, &a->ranges[k]);
    for (size_t i = 0; i < MO_COUNT(sizes); i++) {
        combine(e, NULL, i == 0 ? weights.fine : weights.rough, m->stages, dt, e->spare);
        sizes[i] = excess_of(e, a, dt, e->spare, allowed, i == 0);
    }
    mo_grid_reduce(e->setup.grid, MO_LARGEST, sizes, MO_COUNT(sizes));
    return mo_rk8_error(sizes[0], sizes[1]);
}

static double try_stiff(mo_free_equation *e, attempt *a, double dt)
{
    double *errors = e->stages[e->method->stages - 1], allowed[MO_MAX_FIELDS];
    mo_stiff_step(e, &a->era, dt, a->linear.radius, errors);
    mo_control strict = e->control;
    strict.wishes.tolerance *= STIFF_SHARE;
    for (size_t k = 0; k < e->setup.fields; k++) {
        allowed[k] =
            mo_control_allowed(&strict, dt, k, e->next + k * e->setup.grid->size, &a->ranges[k]);
        allowed[k] += STIFF_ROUNDING * fmax(-a->ranges[k].low, a->ranges[k].high);
    }
    double excess = excess_of(e, a, dt, errors, allowed, true);
    mo_grid_reduce(e->setup.grid, MO_LARGEST, &excess, 1);
    return excess;
}

static void accept(mo_free_equation *e, const attempt *a, double dt)
{
    memcpy(e->u, e->next, e->size * sizeof *e->u);
    mo_control_accept(&e->control, &a->era, dt, a->ranges);
}

static double stiff_growth(double excess)
{
    return fmax(fmin(0.8 * pow(excess, -1.0 / MO_STIFF_ORDER), 4), 0.1);
}

/* Returns whether it took a step. Once the error makes its steps too short to be worth while, it
 * waits until the count of steps has grown by a quarter. */
static bool step_stiffly(mo_free_equation *e, attempt *a)
{
    mo_control *c = &e->control;
    mo_step_memory *memory = &c->memory;
    if (!a->linear.damped || memory->wanted_dt < HELD_BACK * a->stable ||
        c->wishes.tolerance < STIFF_ROUNDING)
        return false;
    const double shortest = mo_stiff_step_for(FEWEST_STAGES, a->linear.radius) / e->setup.shorten,
                 longest = mo_stiff_step_for(MOST_STAGES, a->linear.radius) / e->setup.shorten,
                 worth_while = 2 * shortest;
    while ((double)c->steps >= fmax(PATIENT_STEPS, memory->stiff_from)) {
        const double dt =
            mo_control_fit(c, &a->era, fmin(fmax(memory->next_dt, worth_while), longest));
        if (dt < shortest)
            return false;
        const double excess = try_stiff(e, a, dt);
        memory->next_dt = dt * stiff_growth(excess);
        if (memory->next_dt < fmin(dt, worth_while))
            memory->stiff_from = 1.25 * (double)c->steps;
        if (excess <= 1) {
            accept(e, a, dt);
            return true;
        }
    }
    return false;
}

static mo_status check_rate(const mo_free_equation *e, mo_error *error)
{
    const mo_grid *g = e->setup.grid;
    for (size_t i = isfinite(mo_largest(e->stages[0], e->size)) ? e->size : 0; i < e->size; i++)
        if (!isfinite(e->stages[0][i]))
            return MO_FAIL(error, MO_EDATA,
                           "the rate is not finite at %s, t = %g, where the field is %g",
                           mo_grid_place(g, i % g->size).text, e->control.t, e->u[i]);
    return MO_OK;
}

mo_status mo_equation_step(mo_free_equation *e, double until, mo_error *error)
{
    mo_control *c = &e->control;
    attempt a = {.era = mo_timeline_era(&c->timeline, c->t, until)};
    mo_equation_rate(e, a.era.first, e->u, e->stages[0]);
    MO_TRY(check_rate(e, error));
    a.linear = mo_equation_linearise(e, a.era.first);
    a.stable = fmin(STABLE_RADIUS / a.linear.radius / e->setup.shorten, e->setup.until);
    if (!(e->setup.until / a.stable < 1e12))
        return MO_FAIL(error, MO_ENUMERIC,
                       "at t = %g the stable step is so small that %.1g would be needed%s", c->t,
                       e->setup.until / a.stable,
                       c->steps > 0 ? "; the solution may have blown up, or not be smooth" : "");
    if (step_stiffly(e, &a))
        return MO_OK;
    for (double wanted = c->memory.wanted_dt > 0 ? c->memory.wanted_dt : a.stable;;) {
        const double dt = mo_control_fit(c, &a.era, fmin(wanted, a.stable)),
                     excess = try_rk8(e, &a, dt);
        wanted = c->memory.wanted_dt = dt * mo_rk8_growth(excess);
        if (excess <= 1) {
            accept(e, &a, dt);
            return MO_OK;
        }
        if (mo_control_stalls(c, wanted))
            return mo_control_give_up(c, NULL, error);
    }
}
