/* Builds the table of divided differences of a patch, and finds its jumps and kinks.
 *
 * Data break where the differences of some order are small up to a place from both sides, and large
 * as soon as they reach over it. A narrow peak is no break: the two sides disagree on the place. */
#include "sampled/patch.h"

#include <math.h>

enum { HIGHEST_BREAK_ORDER = 5, BREAK_CONTEXT = HIGHEST_BREAK_ORDER + 3, SHORT_LINE = 20 };

#define CONTRAST 14.0    /* of the difference over a break to those beside it */
#define BEYOND_NOISE 4.0 /* standard deviations */

void mo_patch_deepen(mo_patch *p, int order)
{
    for (; p->orders <= order; p->orders++) {
        const int k = p->orders, count = p->count - k;
        const double *restrict lower = p->difference[k - 1], *restrict lower_noise =
                                                                 p->noise[k - 1];
        double *restrict difference = p->difference[k], *restrict noise = p->noise[k];
        if (p->even) {
            const double inverse = 1.0 / k;
#pragma omp simd
            for (int i = 0; i < count; i++) {
                difference[i] = (lower[i + 1] - lower[i]) * inverse;
                noise[i] = (lower_noise[i + 1] + lower_noise[i]) * inverse;
            }
        } else {
#pragma omp simd
            for (int i = 0; i < count; i++) {
                const double inverse = 1 / (p->x[i + k] - p->x[i]);
                difference[i] = (lower[i + 1] - lower[i]) * inverse;
                noise[i] = (lower_noise[i + 1] + lower_noise[i]) * inverse;
            }
        }
        p->norm_ratio[k] = mo_norm_ratio((size_t)k);
    }
}

/* In a short line the break itself passes for noise. */
static double noise_limit(const mo_patch *p, int k)
{
    return (p->count < SHORT_LINE ? BEYOND_NOISE / 20 : BEYOND_NOISE) * p->norm_ratio[k];
}

static bool stands_out_of_noise(const mo_patch *p, int k, int i)
{
    return fabs(p->difference[k][i]) > noise_limit(p, k) * p->noise[k][i];
}

/* Whether any difference of order k dwarfs both its noise and the one before it. Few do. */
static bool has_sudden_rise(const mo_patch *p, int k)
{
    const double *difference = p->difference[k], *noise = p->noise[k], limit = noise_limit(p, k);
    double excess = 0;
#pragma omp simd reduction(+ : excess)
    for (int i = 1; i < p->count - k; i++) {
        const double least = MO_MAX(limit * noise[i], CONTRAST * fabs(difference[i - 1]));
        excess += fabs(difference[i]) > least ? 1 : 0;
    }
    return excess > 0;
}

/* How many of the two differences beside number i, on one side, there are; or -1 unless it
 * dwarfs them. */
static int witnesses(const mo_patch *p, int k, int i, int side)
{
    if (i < 0 || i + k >= p->count)
        return 0;
    int count = 0;
    for (int j = i + side; count < 2 && j >= 0 && j + k < p->count; j += side, count++)
        if (!(fabs(p->difference[k][i]) > CONTRAST * fabs(p->difference[k][j])))
            return -1;
    return stands_out_of_noise(p, k, i) ? count : -1;
}

static bool is_near_break(const mo_patch *p, int i)
{
    return p->breaks[i - 1] || p->breaks[i] || p->breaks[i + 1];
}

/* Difference i is the first to reach past `last`, the final point of a smooth piece. */
static void find_breaks_of_order(mo_patch *p, int k)
{
    for (int i = 0; i + k < p->count; i++) {
        const int last = i + k - 1;
        if (i == 0 || !stands_out_of_noise(p, k, i) ||
            !(fabs(p->difference[k][i]) > CONTRAST * fabs(p->difference[k][i - 1])))
            continue;
        const int left = witnesses(p, k, i, -1);
        if (left < 1 || is_near_break(p, last))
            continue;
        const int between = witnesses(p, k, last, 1),
                  at_node = k > 1 ? witnesses(p, k, last - 1, 1) : 0;
        if (between > 0 && left + between > 2)
            p->breaks[last] = MO_BREAK_AFTER;
        else if (at_node > 0 && left + at_node > 2)
            p->breaks[last] = MO_BREAK_AT;
        p->broken |= p->breaks[last] != MO_NO_BREAK;
    }
}

/* A power of two keeps high differences in range without rounding anything. */
static void scale_abscissa(mo_patch *p, const mo_abscissa *a)
{
    p->even = !a->x;
    p->unit = a->step;
    if (p->even)
        return;
    const double first = p->x[1] - p->x[0], last = p->x[p->count - 1] - p->x[p->count - 2];
    p->unit = copysign(ldexp(1, ilogb(first) / 2 + ilogb(last) / 2), first);
    for (int i = 0; i < p->count; i++)
        p->x[i] /= p->unit;
}

void mo_patch_load(mo_patch *p, mo_samples s, const mo_noise *noise, mo_span core, int derivative)
{
    const mo_span all = mo_continued_span(s.abscissa);
    const ptrdiff_t halo = derivative + MO_SPARE_POINTS + BREAK_CONTEXT,
                    last = MO_MIN(all.last, MO_MAX(core.last, all.first) + halo);
    p->first = MO_MAX(all.first, MO_MIN(core.first, all.last) - halo);
    p->count = (int)(last - p->first + 1);
    for (int i = 0; i < p->count; i++) {
        const mo_point point = mo_sample(s, p->first + i);
        p->x[i] = point.x;
        p->difference[0][i] = point.y;
        p->breaks[i] = MO_NO_BREAK;
    }
    mo_noise_of_points(noise, s, p->first, (size_t)p->count, p->x, p->difference[0], p->noise[0]);
    scale_abscissa(p, s.abscissa);
    p->orders = 1;
    p->norm_ratio[0] = 1;
    p->broken = false;
    mo_patch_deepen(p, HIGHEST_BREAK_ORDER);
    for (int k = 1; k <= HIGHEST_BREAK_ORDER; k++)
        if (has_sudden_rise(p, k))
            find_breaks_of_order(p, k);
}

mo_entries mo_patch_unbroken(const mo_patch *p, mo_entries from, int reach)
{
    const mo_entries most = {.low = MO_MAX(0, from.low - reach),
                             .high = MO_MIN(p->count - 1, from.high + reach)};
    if (!p->broken)
        return most;
    mo_entries e = from;
    while (e.low > most.low && p->breaks[e.low] != MO_BREAK_AT &&
           p->breaks[e.low - 1] != MO_BREAK_AFTER)
        e.low--;
    while (e.high < most.high && p->breaks[e.high] == MO_NO_BREAK)
        e.high++;
    return e;
}
