/* Finds the one central stencil that suits a quiet patch, and applies it in Lagrange's form. */
#include "sampled/quiet.h"

#include <math.h>
#include <string.h>

/* In standard deviations of one difference. */
#define LOUD 6.5   /* which noise seldom reaches anywhere in a patch, even if it is underrated */
#define STEADY 1.0 /* which its mean over a patch does not reach, though a faint signal's may */

/* Of the differences of order k that reach the core. */
static bool is_quiet(mo_patch *p, int k, mo_entries core)
{
    mo_patch_deepen(p, k);
    const double *difference = p->difference[k], *noise = p->noise[k],
                 limit = LOUD * p->norm_ratio[k];
    double loud = 0, sum = 0, sum_of_noise = 0;
#pragma omp simd reduction(+ : loud, sum, sum_of_noise)
    for (int i = core.low - k; i <= core.high; i++) {
        loud += fabs(difference[i]) <= limit * noise[i] ? 0 : 1;
        sum += difference[i];
        sum_of_noise += noise[i];
    }
    return loud == 0 && fabs(sum) <= STEADY * p->norm_ratio[k] * sum_of_noise;
}

/* The weight of the point at `offset` in the slope at each of `count` points from x on. */
static void find_weights(const double *x, int count, int reach, int offset,
                         double *restrict weights)
{
    double divisors[MO_PATCH_CORE];
#pragma omp simd
    for (int j = 0; j < count; j++) {
        weights[j] = 1;
        divisors[j] = x[j + offset] - x[j];
    }
    for (int other = -reach; other <= reach; other++) {
        if (other == 0 || other == offset)
            continue;
#pragma omp simd
        for (int j = 0; j < count; j++) {
            weights[j] *= x[j] - x[j + other];
            divisors[j] *= x[j + offset] - x[j + other];
        }
    }
#pragma omp simd
    for (int j = 0; j < count; j++)
        weights[j] /= divisors[j];
}

/* The stencil is so narrow that its points count as having the noise of the middle three. */
static void apply_stencil(const mo_patch *p, mo_entries core, mo_quiet_slopes *restrict slopes)
{
    const int count = core.high - core.low + 1, reach = slopes->order / 2;
    const double *y = p->difference[0] + core.low, *noise = p->noise[0] + core.low;
    double weights[MO_PATCH_CORE], sums[MO_PATCH_CORE] = {0}, squares[MO_PATCH_CORE] = {0};
    memset(slopes->values, 0, sizeof slopes->values);
    for (int offset = -reach; offset <= reach; offset++) {
        if (offset == 0)
            continue;
        find_weights(p->x + core.low, p->even ? 1 : count, reach, offset, weights);
        for (int j = 1; p->even && j < count; j++)
            weights[j] = weights[0];
#pragma omp simd
        for (int j = 0; j < count; j++) {
            slopes->values[j] += weights[j] * (y[j + offset] - y[j]);
            sums[j] += weights[j];
            squares[j] += weights[j] * weights[j];
        }
    }
#pragma omp simd
    for (int j = 0; j < count; j++)
        slopes->noise[j] = sqrt(squares[j] + sums[j] * sums[j]) *
                           (noise[j - 1] / 4 + noise[j] / 2 + noise[j + 1] / 4);
}

bool mo_find_quiet_slopes(mo_patch *p, mo_entries core, int lowest, int highest,
                          mo_quiet_slopes *slopes)
{
    if (p->broken || core.low < highest + 2 || core.high + highest + 2 >= p->count)
        return false;
    for (slopes->order = lowest; slopes->order <= highest; slopes->order += 2) {
        if (is_quiet(p, slopes->order + 1, core) && is_quiet(p, slopes->order + 2, core)) {
            apply_stencil(p, core, slopes);
            return true;
        }
    }
    return false;
}
