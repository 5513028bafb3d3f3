/* Continues a table past an end, and compares the sixth differences that span the seam with those
 * beside it. A kink there shows as 12 times the rise over an interval. */
#include "sampled/seamless.h"

#include <math.h>

enum { HALF = 3, POINTS = 2 * HALF + 1, BESIDE = 4 /* differences within the table */ };

/* By so much a smooth seam may exceed them, since it may lie on a peak. Ends that have one value
 * are by themselves a sign of a period. */
#define ROUGHER_MIRROR 6.0
#define ROUGHER_PERIOD 12.0
#define SAME_VALUE 1e-3 /* of the differences beside the seam */

typedef enum { MIRRORED, REPEATED } continuation;

/* Row i, counted inwards from one end; it is negative beyond that. */
static double value_at(mo_samples s, size_t side, continuation how, ptrdiff_t i)
{
    const ptrdiff_t last = (ptrdiff_t)s.abscissa->n - 1;
    if (i < 0)
        i = how == MIRRORED ? -i : last + i;
    return s.y[(size_t)(side ? last - i : i) * s.stride];
}

/* The largest difference that is centred on a row from `first` to `last`. */
static double roughness(mo_samples s, size_t side, continuation how, ptrdiff_t first,
                        ptrdiff_t last)
{
    static const double weights[POINTS] = {1, -6, 15, -20, 15, -6, 1};
    double largest = 0;
    for (ptrdiff_t centre = first; centre <= last; centre++) {
        double sum = 0;
        for (ptrdiff_t k = 0; k < POINTS; k++)
            sum += weights[k] * value_at(s, side, how, centre + k - HALF);
        largest = MO_MAX(largest, fabs(sum));
    }
    return largest;
}

static bool has_smooth_seams(mo_samples s, continuation how)
{
    const ptrdiff_t deepest = MO_MIN(HALF + BESIDE, (ptrdiff_t)s.abscissa->n - HALF) - 1;
    double across[2], within[2];
    for (size_t side = 0; side < 2; side++) {
        across[side] = roughness(s, side, how, 0, HALF - 1);
        within[side] = roughness(s, side, how, HALF, deepest);
    }
    if (how == MIRRORED)
        return across[0] <= ROUGHER_MIRROR * within[0] && across[1] <= ROUGHER_MIRROR * within[1];
    const double gap = fabs(value_at(s, 0, how, 0) - value_at(s, 1, how, 0)),
                 beside = MO_MAX(within[0], within[1]);
    return gap <= SAME_VALUE * beside && MO_MAX(across[0], across[1]) <= ROUGHER_PERIOD * beside;
}

bool mo_is_seamless(mo_samples s)
{
    const mo_abscissa *a = s.abscissa;
    if (a->x || a->n < POINTS || a->ends[0] != MO_POLYNOMIAL || a->ends[1] != MO_POLYNOMIAL)
        return false;
    return has_smooth_seams(s, MIRRORED) || has_smooth_seams(s, REPEATED);
}
