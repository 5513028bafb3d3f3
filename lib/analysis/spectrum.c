/* A K-th derivative whose symbol is r times the exact one sees the wave number alpha Re(r)^(1/K).
 * That over alpha is the phase velocity, and its derivative is the group velocity. */
#include "analysis/spectrum.h"

#include <math.h>

mo_mode mo_symbol_mode(const mo_symbol *symbol, long double angle)
{
    const mo_target target = symbol->op->target;
    const int k = target.derivative;
    long double complex slope, value = mo_symbol_at(symbol, angle, &slope);
    mo_mode mode = {(double)(MO_PI * angle), (double)creall(value), (double)cimagl(value), NAN, NAN, 0};
    if (angle == 0 && symbol->op->accuracy.order > 0) {
        mode.phase = mode.group = k > 0 ? 1 : NAN;
        return mode;
    }
    if (angle == 0) { /* the ratios are limits */
        angle = 1e-10L;
        value = mo_symbol_at(symbol, angle, &slope);
    }

    const long double alpha = MO_PI * angle;
    const long double complex exact = mo_target_symbol(target, alpha), ratio = value / exact;
    mode.error = k == 0 && cabsl(exact) < 1e-17L ? NAN : (double)cabsl(ratio - 1);
    const long double r = creall(ratio);
    if (k == 0 || (r < 0 && k % 2 == 0))
        return mode;
    const long double r_slope =
        creall(slope / exact - ratio * (k / alpha + I * mo_fraction_value(target.from)));
    const long double phase = copysignl(powl(fabsl(r), 1.0L / k), r);
    mode.phase = (double)phase;
    mode.group = (double)(phase + alpha * r_slope * (k == 1 ? 1 : phase / (k * r)));
    return mode;
}
