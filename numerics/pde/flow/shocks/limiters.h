/* Values at a face of a flux that travels towards it. The flux is known at five nodes, of which
 * three are before the face, and each formula gives its gain over the middle one. */
#ifndef MO_PDE_FLOW_SHOCKS_LIMITERS_H
#define MO_PDE_FLOW_SHOCKS_LIMITERS_H

#include "base.h"

#include <math.h>

/* fmin and fmax are calls, for the sake of their rule on NaN. */
MO_INLINE double mo_min(double a, double b)
{
    return MO_MIN(a, b);
}

MO_INLINE double mo_max(double a, double b)
{
    return MO_MAX(a, b);
}

MO_INLINE double mo_square(double a)
{
    return a * a;
}

/* From each of the five nodes to the next, in the direction of travel. The face lies within c. */
typedef struct {
    double a, b, c, d;
} mo_rises;

/* One number for each of the three parabolas through the middle node. */
typedef struct {
    double left, middle, right;
} mo_parabolas;

/* Jiang and Shu's measures of roughness, plus epsilon, all times 12/13. */
MO_INLINE mo_parabolas mo_roughness_of(double epsilon, mo_rises r)
{
    const double least = 12.0 / 13 * epsilon, weight = 3.0 / 13;
    return (mo_parabolas){least + mo_square(r.b - r.a) + weight * mo_square(3 * r.b - r.a),
                          least + mo_square(r.c - r.b) + weight * mo_square(r.b + r.c),
                          least + mo_square(r.d - r.c) + weight * mo_square(3 * r.c - r.d)};
}

/* Their mean at the face, in the proportions 1 : 6 : 3 times these weights. It is written as the
 * central value of order 4, less parts of the third differences. Equal weights give order 5. */
MO_INLINE double mo_mix_parabolas(mo_parabolas w, mo_rises r)
{
    const double bend = r.c - r.b, upwind = bend - (r.b - r.a), downwind = (r.d - r.c) - bend,
                 sum = w.left + 6 * w.middle + 3 * w.right;
    return 0.5 * r.c - 1.0 / 6 * bend -
           (1.0 / 3 * upwind * w.left + 0.5 * downwind * w.right) / sum;
}

#define MO_WENO5_EPSILON 1e-6

/* Jiang and Shu's WENO. The weights are over one denominator, to spare divisions. */
MO_INLINE double mo_weno5(double epsilon, mo_rises r)
{
    const mo_parabolas b = mo_roughness_of(epsilon, r);
    return mo_mix_parabolas((mo_parabolas){mo_square(b.middle * b.right),
                                           mo_square(b.left * b.right),
                                           mo_square(b.left * b.middle)},
                            r);
}

/* The WENO-Z of Borges, Carmona, Costa and Don, which smears less and has no scale of its own. */
MO_INLINE double mo_weno_z(double epsilon, mo_rises r)
{
    const mo_parabolas b = mo_roughness_of(epsilon, r);
    const double tau = fabs(b.left - b.right);
    return mo_mix_parabolas((mo_parabolas){(b.left + tau) * b.middle * b.right,
                                           (b.middle + tau) * b.left * b.right,
                                           (b.right + tau) * b.left * b.middle},
                            r);
}

/* The part to believe of a `gap` by which a better scheme differs from WENO. It is nearly all if
 * the gap is small beside the higher differences on the smoother side, as it is on a wave, and
 * nearly none if it is large, as the ringing from a jump is. A hard bound, or a larger allowance,
 * would feed on small disturbances, and magnify rounding until it showed. */
MO_INLINE double mo_believable(double gap, double epsilon, mo_rises r)
{
    const double before = r.b - r.a, bend = r.c - r.b, after = r.d - r.c,
                 upwind = mo_square(bend - before) + mo_square(before),
                 downwind = mo_square(after - bend) + mo_square(after),
                 allowance = 0.01 * (epsilon + mo_min(upwind, downwind));
    return gap * allowance / (allowance + gap * gap);
}

MO_INLINE double mo_minmod(double a, double b)
{
    return mo_max(mo_min(a, b), mo_min(mo_max(a, b), 0));
}

#endif
