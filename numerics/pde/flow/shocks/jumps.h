/* What counts as a jump. */
#ifndef MO_PDE_FLOW_SHOCKS_JUMPS_H
#define MO_PDE_FLOW_SHOCKS_JUMPS_H

#include "pde/flow/shocks/limiters.h"
#include "pde/flow/shocks/tile.h"

/* A jump begins where the fourth difference is this part of the variation around it and of the size
 * of the field, and is certain at twice that. */
#define MO_ABRUPT 0.3
#define MO_SLIGHT 7e-5

typedef struct {
    double fourth, onset; /* the fourth difference, and where a jump begins */
} mo_abruptness;

static inline double mo_slight_change(const mo_sweep *s, size_t field)
{
    return fmax(MO_SLIGHT * s->sizes[field], 1e-200);
}

/* From the four differences round a node. */
MO_INLINE mo_abruptness mo_abruptness_of(double slight, double a, double b, double c, double d)
{
    return (mo_abruptness){fabs((d - a) - 3 * (c - b)),
                           mo_max(slight, MO_ABRUPT * ((fabs(a) + fabs(d)) + (fabs(b) + fabs(c))))};
}

/* Whether a jump begins anywhere along an axis that is whole, and is periodic or between mirrors.
 */
bool mo_axis_has_jump(const mo_sweep *sweep, size_t axis);

#endif
