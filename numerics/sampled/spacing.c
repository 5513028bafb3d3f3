/* Finds whether an abscissa is an even grid, rounded to the digits with which it was printed.
 *
 * A step fits if one origin puts every x within its rounding of origin + j step. Where none does,
 * the two points that disagree most show which way the step must move, and how far at least. */
#include "sampled/abscissa.h"
#include "sampled/rounding.h"

enum { MOST_TRIALS = 60, MANY_POINTS = 50, FEW_ODD_STEPS = 2 };

#define CHANCE_FRACTION 0.02 /* a fraction that is so much simpler than chance gives was meant */

/* The origins that suit a step, and the points that bound them. */
typedef struct {
    double low, high;
    size_t low_at, high_at;
} origins;

typedef struct {
    const double *x;
    size_t n;
    mo_rounding rounding;
    double most;         /* rounding beyond this is not believed */
    double arithmetic;   /* what computing x in doubles may have cost */
    double fitting_step; /* the last that fitted, or NaN; a long x is slow to try again */
    origins fitting_origins;
} grid;

static double tolerance(grid *g, size_t j)
{
    const double rounding = mo_rounding_at(&g->rounding, g->x[j]);
    return (rounding <= g->most ? rounding : 0) + g->arithmetic;
}

static origins origins_for(grid *g, double step, bool stop_at_misfit)
{
    if (step == g->fitting_step)
        return g->fitting_origins;
    origins o = {.low = -INFINITY, .high = INFINITY};
    for (size_t j = 0; j < g->n && !(stop_at_misfit && o.low > o.high); j++) {
        const double origin = g->x[j] - (double)j * step, room = tolerance(g, j);
        if (origin - room > o.low)
            o.low = origin - room, o.low_at = j;
        if (origin + room < o.high)
            o.high = origin + room, o.high_at = j;
    }
    if (o.low <= o.high) {
        g->fitting_step = step;
        g->fitting_origins = o;
    }
    return o;
}

static bool fits(grid *g, double step)
{
    const origins o = origins_for(g, step, true);
    return o.low <= o.high;
}

/* Looks within `width` of *step. */
static bool fit_step(grid *g, double width, double *step)
{
    double least = *step - width, most = *step + width;
    for (int trial = 0; trial < MOST_TRIALS && least <= most; trial++) {
        const origins o = origins_for(g, *step, false);
        if (o.low <= o.high)
            return true;
        const double bound = *step + (o.low - o.high) / ((double)o.low_at - (double)o.high_at);
        *(o.low_at > o.high_at ? &least : &most) = bound;
        *step = (least + most) / 2;
    }
    return false;
}

typedef struct {
    double step, size; /* the size of p/q is p q */
} fraction;

/* Tries the convergents of step/unit, and keeps one that fits if it is the simplest so far. */
static void simplify(grid *g, double step, double width, double unit, fraction *simplest)
{
    double rest = fabs(step / unit), p[2] = {0, 1}, q[2] = {1, 0};
    while (isfinite(rest) && p[1] * q[1] < simplest->size) {
        const double whole = floor(rest), top = whole * p[1] + p[0], bottom = whole * q[1] + q[0],
                     candidate = copysign(unit * top / bottom, step);
        if (top > 0 && top * bottom < simplest->size && fabs(candidate - step) <= 2 * width &&
            fits(g, candidate))
            *simplest = (fraction){.step = candidate, .size = top * bottom};
        p[0] = p[1], p[1] = top;
        q[0] = q[1], q[1] = bottom;
        rest = 1 / (rest - whole);
    }
}

/* Whether x keeps one short step, save for a few others, as a table does that someone typed. */
static bool looks_typed(const grid *g, double mean)
{
    const double unit = pow(10, g->rounding.digits.last), units = round(mean / unit);
    size_t odd = 0;
    for (size_t j = 1; j < g->n; j++)
        odd += fabs(g->x[j] - g->x[j - 1] - units * unit) > unit / 2;
    const bool round_step = fmod(units, 5) == 0;
    return odd > 0 && (odd <= FEW_ODD_STEPS || (round_step && 10 * odd <= g->n)) &&
           (round_step || fabs(units) < 1000);
}

bool mo_find_spacing(const double *x, size_t n, mo_digits digits, double *first, double *step)
{
    const double mean = (x[n - 1] - x[0]) / (double)(n - 1);
    grid g = {.x = x,
              .n = n,
              .fitting_step = NAN,
              .arithmetic = 4 * DBL_EPSILON * fmax(fabs(x[0]), fabs(x[n - 1]))};
    g.arithmetic = fmin(g.arithmetic, fabs(mean) / 16);
    const bool exact = fits(&g, mean);
    if (!exact && digits.decimal) {
        g.rounding = (mo_rounding){.digits = digits};
        /* A few points with coarse digits could fit by chance; those are taken at their word. */
        g.most = fabs(mean) * (n < MANY_POINTS ? 0.01 : 0.25);
    }
    const double width = (tolerance(&g, 0) + tolerance(&g, n - 1)) / (double)(n - 1);
    double fitted = mean;
    if (!exact && !fit_step(&g, width, &fitted))
        return false;

    fraction simplest = {.step = fitted, .size = 1e15};
    simplify(&g, fitted, width, 1, &simplest);
    simplify(&g, fitted, width, (double)MO_PI, &simplest);
    const origins o = origins_for(&g, simplest.step, false);
    const bool from_first = x[0] >= o.low && x[0] <= o.high,
               meant = from_first && simplest.size * width < CHANCE_FRACTION * fabs(mean);
    if (!exact && !meant && looks_typed(&g, mean))
        return false;
    *step = simplest.step;
    *first = from_first ? x[0] : (o.low + o.high) / 2;
    return true;
}
