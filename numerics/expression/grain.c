/* Compares a formula's values at pairs of close points. */
#include "expression/grain.h"

#include <string.h>

enum { PAIRS = 64, LEAST_SWINGS = 12 };

#define CLOSE (1.0 / 16) /* of the span */
#define SWING (1.0 / 16) /* of the bounds */

/* Steele, Lea and Flood's SplitMix. */
double mo_scatter(uint64_t *state)
{
    uint64_t z = *state += 0x9e3779b97f4a7c15U;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9U;
    z = (z ^ z >> 27) * 0x94d049bb133111ebU;
    return (double)((z ^ z >> 31) >> 11) * 0x1p-53;
}

uint64_t mo_scatter_seed(const mo_interval *box, size_t count)
{
    uint64_t seed = 0;
    for (size_t v = 0; v < count; v++) {
        uint64_t bits;
        memcpy(&bits, &box[v].low, sizeof bits);
        seed = (seed ^ seed >> 29 ^ bits) * 0xbf58476d1ce4e5b9U;
    }
    return seed;
}

bool mo_is_grainy(const mo_expression *formula, bool inverse, const mo_interval *box, size_t count,
                  size_t variable, uint64_t *state)
{
    const mo_bounds bounds = mo_expression_bounds(formula, box, 0);
    const double range = inverse ? 1 / bounds.low - 1 / bounds.high : bounds.high - bounds.low;
    if (!(range > 0 && isfinite(range)))
        return false;
    size_t swings = 0;
    for (size_t pair = 0; pair < PAIRS && swings < LEAST_SWINGS; pair++) {
        double at[MO_MAX_VARIABLES];
        for (size_t v = 0; v < count; v++) {
            const double span = box[v].high - box[v].low;
            at[v] = span > 0 ? box[v].low + (1 - CLOSE) * span * mo_scatter(state) : box[v].low;
        }
        const double here = mo_expression_at(formula, at);
        at[variable] += CLOSE * (box[variable].high - box[variable].low) * mo_scatter(state);
        const double there = mo_expression_at(formula, at);
        swings += fabs(inverse ? 1 / here - 1 / there : here - there) > SWING * range;
    }
    return swings == LEAST_SWINGS;
}
