/* Estimates the noise in a line of data.
 *
 * A divided difference over the norm of its weights is the same at every order for white noise, and
 * falls with the order for a resolved signal. Medians keep kinks and jumps out of the estimate. */
#include "sampled/noise.h"

#include "sampled/rounding.h"

#include <gsl/gsl_statistics_double.h>
#include <string.h>

enum { STRETCH = 48, MOST_POINTS = 2 * STRETCH, TOP_ORDER = 10, FEWEST_POINTS = 5 };
enum { FEWEST_STAIRS = 6, SHORT_STRETCH = 14, PRINTED_DIGITS = 3 };

#define STILL_FALLING 1.5 /* over two orders */
#define FALL_POWER 9.0    /* they are taken to fall for so many more pairs of orders */
#define ABOVE_LEAST 2.0   /* the noise is at most so many times the lowest level of any order */
#define LONE_CHANCE 30.0  /* noise is seldom so many times larger than one difference shows */
#define SYMMETRIC 0.02    /* differences at mirrored places agree to this */
#define ALIKE 2.8         /* stretches whose noise differs by less than this factor have the same */
#define MOST_STEPS 1e6    /* an x that is further from 0 is a count or a time, and exact */
#define NORMAL_MEDIAN 0.6745      /* of |z| */
#define UNIFORM_DEVIATION 0.57735 /* of an error that lies evenly in -1:1 */

double mo_norm_ratio(size_t order)
{
    return 1 / sqrt(sqrt((double)MO_PI * ((double)order + 0.3)));
}

/* Rounding x moves y by the slope; the lesser of two slopes is not fooled by a jump. */
static void rounding_of_points(mo_samples s, size_t count, const double *x, const double *y,
                               double *deviation)
{
    mo_rounding of_y = {.digits = s.digits}, of_x = {.digits = s.abscissa->digits};
    const bool x_rounded = s.abscissa->x && of_x.digits.decimal;
    double before = INFINITY;
    for (size_t i = 0; i < count; i++) {
        double half_unit = mo_rounding_at(&of_y, y[i]);
        if (x_rounded) {
            const double after =
                i + 1 < count ? fabs((y[i + 1] - y[i]) / (x[i + 1] - x[i])) : before;
            half_unit = hypot(half_unit, MO_MIN(before, after) * mo_rounding_at(&of_x, x[i]));
            before = after;
        }
        deviation[i] = UNIFORM_DEVIATION * half_unit;
    }
}

/* The sizes of the differences of each order in a stretch, as the noise that would give them. */
typedef struct {
    size_t count; /* of points */
    size_t top;   /* the highest order that has enough differences for a median */
    double median[SHORT_STRETCH], largest[SHORT_STRETCH];
    bool symmetric;
} levels;

/* Overwrites y with its differences. A short stretch is taken through all its orders. */
static levels levels_of(size_t count, const double *x, double *y)
{
    levels l = {.count = count, .top = MO_MIN(TOP_ORDER, count / 2 + 1)};
    const size_t last = count <= SHORT_STRETCH ? count - 1 : l.top;
    const double unit = fabs(x[count - 1] - x[0]) / (double)count;
    double norm[MOST_POINTS], sizes[MOST_POINTS];
    for (size_t i = 0; i < count; i++)
        norm[i] = 1;
    for (size_t k = 1; k <= last; k++) {
        for (size_t i = 0; i + k < count; i++) {
            const double scale = unit / fabs(x[i + k] - x[i]);
            y[i] = (y[i + 1] - y[i]) * scale;
            norm[i] = (norm[i + 1] + norm[i]) * scale;
            sizes[i] = isfinite(y[i] / norm[i]) ? fabs(y[i] / norm[i]) : 0;
        }
        if (k + 3 == count)
            l.symmetric = fabs(sizes[0] - sizes[2]) <= SYMMETRIC * sizes[0];
        if (k >= l.top)
            l.largest[k] = gsl_stats_max(sizes, 1, count - k) / mo_norm_ratio(k);
        l.median[k] = INFINITY; /* every other one is enough */
        if (k <= l.top && (k <= 3 || (l.top - k) % 2 == 0))
            l.median[k] =
                gsl_stats_median(sizes, 1, count - k) / (NORMAL_MEDIAN * mo_norm_ratio(k));
    }
    return l;
}

/* The most that the noise can well be. The last few differences of a short stretch bound it, as
 * they do for a polynomial; but symmetry makes the very last vanish, whatever the noise, and
 * one or two differences of rounded numbers often do so by chance. */
static double most_noise(const levels *l, double rounding)
{
    const size_t end = l->count <= SHORT_STRETCH ? l->count - l->symmetric : l->top + 1;
    double most = INFINITY;
    for (size_t k = l->top; k < end; k++) {
        const size_t witnesses = l->count - k;
        const double bound = l->largest[k] * pow(LONE_CHANCE, 1 / (double)witnesses);
        most = fmin(most, witnesses > 2 ? bound : fmax(bound, rounding));
    }
    return most;
}

static double likely_noise(const levels *l)
{
    double least = INFINITY;
    for (size_t k = 1; k <= l->top; k++)
        least = MO_MIN(least, l->median[k]);
    /* Differences that are still falling show the signal, and the noise lies further down. */
    const double last = l->median[l->top], fall = STILL_FALLING * last / l->median[l->top - 2];
    return fmin(ABOVE_LEAST * least, fall < 1 ? last * pow(fall, FALL_POWER) : last);
}

double mo_staircase_noise(mo_samples s)
{
    double quantum = INFINITY, low = s.y[0], high = s.y[0], last_change = NAN;
    size_t stairs = 0;
    for (size_t j = 1; j < s.abscissa->n; j++) {
        const double y = s.y[j * s.stride], change = fabs(y - s.y[(j - 1) * s.stride]);
        if (last_change == 0 && change > 0 && change < 1.25 * quantum) {
            stairs = change < 0.8 * quantum ? 1 : stairs + 1;
            quantum = MO_MIN(quantum, change);
        }
        last_change = change;
        low = MO_MIN(low, y);
        high = MO_MAX(high, y);
    }
    return stairs >= FEWEST_STAIRS && high - low > 2.5 * quantum ? UNIFORM_DEVIATION * quantum / 2
                                                                 : 0;
}

/* The estimate of one short stretch may be low by chance, and let its noise pass for signal. */
static void pool_stretches(mo_noise *noise)
{
    double sorted[MO_NOISE_STRETCHES];
    memcpy(sorted, noise->measured, noise->stretches * sizeof *sorted);
    const double usual = gsl_stats_median(sorted, 1, noise->stretches);
    for (size_t part = 0; part < noise->stretches; part++)
        if (ALIKE * noise->measured[part] > usual)
            noise->measured[part] = fmax(noise->measured[part], usual);
}

void mo_noise_measure(mo_noise *noise, mo_samples s)
{
    const size_t n = s.abscissa->n, stretches = MO_MAX(1, MO_MIN(n / STRETCH, MO_NOISE_STRETCHES)),
                 count = MO_MIN(n / stretches, MOST_POINTS);
    double rounding[MO_NOISE_STRETCHES];
    /* Such numbers count as rounded unless they prove exact. Shorter ones may have been typed. */
    const bool looks_printed = s.digits.decimal && s.digits.significant >= PRINTED_DIGITS;
    size_t as_rounded = 0;
    for (size_t part = 0; part < stretches; part++) {
        const size_t first = ((2 * part + 1) * n / stretches - count) / 2;
        double x[MOST_POINTS], y[MOST_POINTS], deviation[MOST_POINTS];
        for (size_t i = 0; i < count; i++) {
            const mo_point p = mo_sample(s, (ptrdiff_t)(first + i));
            x[i] = p.x, y[i] = p.y;
        }
        rounding_of_points(s, count, x, y, deviation);
        rounding[part] = gsl_stats_median(deviation, 1, count);
        noise->measured[part] = 0;
        if (count < FEWEST_POINTS)
            continue;
        const levels l = levels_of(count, x, y);
        const double most = most_noise(&l, rounding[part]);
        noise->measured[part] = fmin(likely_noise(&l), most);
        as_rounded += (looks_printed ? most : noise->measured[part]) > rounding[part] / 4;
    }
    noise->stretches = stretches;
    pool_stretches(noise);
    noise->staircase = mo_staircase_noise(s);
    noise->floor = fmax(noise->staircase, s.noise);
    noise->rounded = 3 * as_rounded > stretches;
    for (size_t part = 0; noise->rounded && part < stretches; part++)
        if (noise->measured[part] < 2 * rounding[part])
            noise->measured[part] = 0;
}

/* Even a y in full was computed from an x that was rounded to a double. `zero` is the x of the
 * points, as mo_sample gives it, at which the true x vanishes. */
static double arithmetic_noise(size_t count, const double *x, const double *y, size_t i,
                               double zero)
{
    const size_t before = i > 0 ? i - 1 : i + 1, after = i + 1 < count ? i + 1 : i - 1;
    const double change = MO_MIN(fabs(y[i] - y[before]), fabs(y[after] - y[i]));
    const double steps = fabs((x[i] - zero) / (x[after] - x[i]));
    return DBL_EPSILON / 4 * (fabs(y[i]) + change * MO_MIN(steps, MOST_STEPS) / 3);
}

void mo_noise_of_points(const mo_noise *noise, mo_samples s, ptrdiff_t first, size_t count,
                        const double *x, const double *y, double *deviation)
{
    const mo_abscissa *a = s.abscissa;
    const double stretches = (double)noise->stretches, rate = stretches / (double)a->n,
                 zero = a->x ? 0 : -a->first / a->step;
    if (noise->rounded)
        rounding_of_points(s, count, x, y, deviation);
    for (size_t i = 0; i < count; i++) {
        const double place = (double)(first + (ptrdiff_t)i) * rate,
                     measured = noise->measured[(int)MO_MAX(0, MO_MIN(place, stretches - 1))],
                     arithmetic = arithmetic_noise(count, x, y, i, zero),
                     known = MO_MAX(arithmetic, noise->floor), level = MO_MAX(measured, known);
        deviation[i] = noise->rounded ? MO_MAX(level, deviation[i]) : level;
    }
}
