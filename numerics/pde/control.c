/* Tolerances, and the scales that they are relative to. */
#include "pde/control.h"

#include <float.h>

#define ROUNDING (200 * DBL_EPSILON)
#define SHORTEST_STEP (16 * DBL_EPSILON) /* of the time */
#define EVEN_SHARE 1e-2
#define SPENT_SHARE 1e-10
#define UNSTARTED_SHARE 1e-24

static mo_interval range_of(const mo_control *c, const double *values)
{
    mo_interval range =
        c->counted ? (mo_interval){INFINITY, -INFINITY} : mo_range(values, c->grid->size);
    for (size_t node = 0; c->counted && node < c->grid->size; node++)
        if (c->counted[node] != 0)
            range =
                (mo_interval){MO_MIN(values[node], range.low), MO_MAX(values[node], range.high)};
    double most[] = {-range.low, range.high};
    mo_grid_reduce(c->grid, MO_LARGEST, most, MO_COUNT(most));
    return (mo_interval){-most[0], most[1]};
}

void mo_control_begin(mo_control *c, const double *u)
{
    for (size_t k = 0; k < c->fields; k++)
        c->memory.seen[k] = range_of(c, u + k * c->grid->size);
    c->memory.data = c->memory.seen[0];
}

void mo_control_clear(mo_control *c)
{
    mo_timeline_clear(&c->timeline);
}

/* What the tolerance is relative to. That is the spread of the field now, so that a decay is
 * followed as closely as its start. Three floors keep it from vanishing:
 *
 * - a field that is nearly even is measured by its size, or by how it has changed if that is less;
 * - one that has died away, by what it was;
 * - one that is yet to start, by the data. Else the tail of a pulse like exp(-1/t) would be
 * followed through hundreds of powers of ten. */
static double scale_of(const mo_control *c, mo_interval range, double past)
{
    const double size = fmax(-range.low, range.high), even = EVEN_SHARE * fmin(size, past),
                 spent = SPENT_SHARE * past, unstarted = UNSTARTED_SHARE * c->timeline.size;
    return fmax(fmax(range.high - range.low, even), fmax(spent, unstarted));
}

/* No step can be better than the rounding of the field, of the time or of the data; that also lets
 * data like sqrt(t) and 1 - exp(-t) get started. */
double mo_control_allowed(const mo_control *c, double dt, size_t field, const double *values,
                          mo_interval *range)
{
    *range = range_of(c, values);
    const mo_interval seen = c->memory.seen[field];
    const double size = fmax(-range->low, range->high),
                 past = fmax(seen.high, range->high) - fmin(seen.low, range->low),
                 rate = (past - (seen.high - seen.low)) / dt,
                 rounding =
                     ROUNDING * fmax(size, fmax(c->t, 1e-6 * c->timeline.box[MO_TIME].high) * rate);
    const double noise = mo_timeline_noise(&c->timeline, field, c->t, dt, c->wishes.tolerance);
    return fmax(c->wishes.tolerance * scale_of(c, *range, past), rounding + noise + 1e-280);
}

void mo_control_accept(mo_control *c, const mo_era *era, double dt, const mo_interval *ranges)
{
    c->t = era->end - c->t < 1.5 * dt && era->end - c->t - dt <= SHORTEST_STEP * era->end
               ? era->end
               : c->t + dt;
    c->dt = dt;
    c->steps++;
    for (size_t k = 0; k < c->fields; k++) {
        mo_interval *seen = &c->memory.seen[k];
        *seen = (mo_interval){fmin(seen->low, ranges[k].low), fmax(seen->high, ranges[k].high)};
    }
}

double mo_control_fit(const mo_control *c, const mo_era *era, double dt)
{
    if (c->wishes.longest > 0)
        dt = fmin(dt, c->wishes.longest);
    const double limited = mo_timeline_limit(&c->timeline, era, c->t, dt);
    return mo_era_step(era, c->t, fmax(limited, 2 * SHORTEST_STEP * c->t));
}

bool mo_control_stalls(const mo_control *c, double dt)
{
    return !(dt > SHORTEST_STEP * c->t && dt > 1e-60 * c->timeline.box[MO_TIME].high);
}

mo_status mo_control_give_up(const mo_control *c, const mo_error *cause, mo_error *error)
{
    if (cause)
        return MO_FAIL(error, MO_EDATA, "%s", cause->message);
    double size = 0;
    for (size_t k = 0; k < c->fields; k++)
        size = fmax(size, fmax(-c->memory.seen[k].low, c->memory.seen[k].high));
    return MO_FAIL(
        error, MO_ENUMERIC,
        "at t = %.9g no step is short enough to follow the solution, which has reached %.3g", c->t,
        size);
}
