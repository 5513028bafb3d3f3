/* What a problem's formulas do in time. An error estimate sees only the times that a step samples;
 * this finds what lies between them, from the formulas themselves. */
#ifndef MO_PDE_TIMELINE_H
#define MO_PDE_TIMELINE_H

#include "expression/switches.h"
#include "pde/grid.h"

#define MO_NOISE_MARGIN 32 /* an error estimate is a high difference, which magnifies noise */

/* How a formula acts on a field: a unit of it changes that by gain dt^power in a step. A
 * coefficient has a gain of 0. */
typedef struct {
    size_t field;
    double gain;
    int power;
} mo_effect;

/* A part of a formula that is a function of time alone, or else a whole formula. */
typedef struct {
    mo_expression *value, *bend; /* `bend` is its second derivative; NULL for a whole formula */
    double range;                /* over the whole run */
    mo_effect effect;            /* of a whole formula */
    double peak[MO_ARGUMENTS];   /* where it is largest */
} mo_watched;

/* Set `box` to all the values that the variables may take, and the rest to zero. */
typedef struct {
    mo_interval box[MO_ARGUMENTS];
    mo_switches breaks;
    mo_watched *watched;
    size_t count, capacity;
    double size; /* about the largest value of any formula that changes */
} mo_timeline;

mo_status mo_timeline_add(mo_timeline *timeline, const mo_function *f, mo_effect effect,
                          mo_error *error);
void mo_timeline_clear(mo_timeline *timeline);

/* What rounding may put into a field during the step of dt from t, from those of its data that are
 * then less precise than `tolerance`. */
double mo_timeline_noise(const mo_timeline *timeline, size_t field, double t, double dt,
                         double tolerance);

/* The stretch of time from t to the next jump or kink, or to `until`. */
typedef struct {
    double end;
    bool after_break;   /* there is one at t */
    double first, last; /* the times to take data at stay within these, clear of the breaks */
} mo_era;

mo_era mo_timeline_era(const mo_timeline *timeline, double t, double until);

/* dt, shortened until no pulse or swing of the data can hide within it. */
double mo_timeline_limit(const mo_timeline *timeline, const mo_era *era, double t, double dt);

/* The first of the fewest equal steps, none longer than dt, that end an era; or dt while that end
 * is far away. */
double mo_era_step(const mo_era *era, double t, double dt);

static inline double mo_era_time(const mo_era *era, double t)
{
    return fmin(fmax(t, era->first), era->last);
}

#endif
