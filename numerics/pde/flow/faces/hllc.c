/* The HLLC flux, in the frame whose axis points outwards. It has no branches, and so vectorises. */
#include "pde/flow/faces/hllc.h"

typedef struct {
    double rho, per_rho, energy, p, through, sound; /* `through` is the outward velocity */
} gas_side;

/* The square root, or 0 if there is none. */
MO_INLINE double root(double x)
{
    const double r = sqrt(x);
    return r > 0 ? r : 0;
}

MO_INLINE gas_side describe(const mo_hllc_batch *b, double (*q)[MO_SITE_BATCH], size_t i,
                            double gamma, const size_t rank)
{
    gas_side g = {.rho = q[0][i], .per_rho = 1 / q[0][i], .energy = q[rank + 1][i]};
    double squared = 0;
#pragma GCC unroll 3
    for (size_t c = 0; c < rank; c++) {
        squared += q[1 + c][i] * q[1 + c][i];
        g.through += b->outward[c][i] * q[1 + c][i];
    }
    g.through *= g.per_rho;
    g.p = (gamma - 1) * (g.energy - squared * g.per_rho / 2);
    g.sound = root(gamma * g.p * g.per_rho);
    return g;
}

/* Einfeldt's bounds on the slowest and the fastest wave, which take in those of Roe's mean. Where a
 * density is not positive that mean is NaN, and the comparisons pass over it. */
MO_INLINE void bound_speeds(mo_hllc_batch *b, size_t i, gas_side in, gas_side out, double gamma,
                            const size_t rank)
{
    const double part = 1 / (1 + sqrt(out.rho * in.per_rho)),
                 through = part * in.through + (1 - part) * out.through, of_in = part * in.per_rho,
                 of_out = (1 - part) * out.per_rho;
    double heat = of_in * (in.energy + in.p) + of_out * (out.energy + out.p);
#pragma GCC unroll 3
    for (size_t c = 0; c < rank; c++) {
        const double velocity = of_in * b->inside[1 + c][i] + of_out * b->outside[1 + c][i];
        heat -= velocity * velocity / 2;
    }
    const double sound = root((gamma - 1) * heat);
    b->slowest[i] = MO_MIN(through - sound, in.through - in.sound);
    b->fastest[i] = MO_MAX(through + sound, out.through + out.sound);
}

MO_INLINE double pick(bool first, double a, double b)
{
    return first ? a : b;
}

MO_INLINE void find_flux(mo_hllc_batch *b, size_t i, double gamma, const size_t rank)
{
    const gas_side in = describe(b, b->inside, i, gamma, rank),
                   out = describe(b, b->outside, i, gamma, rank);
    bound_speeds(b, i, in, out, gamma, rank);
    const double swept_in = in.rho * (b->slowest[i] - in.through),
                 swept_out = out.rho * (b->fastest[i] - out.through),
                 contact = (out.p - in.p + swept_in * in.through - swept_out * out.through) /
                           (swept_in - swept_out);

    /* The face lies between the contact and the wave on one side of it. */
    const bool leaves = contact >= 0;
    const double rho = pick(leaves, in.rho, out.rho), p = pick(leaves, in.p, out.p),
                 through = pick(leaves, in.through, out.through),
                 wave = pick(leaves, b->slowest[i], b->fastest[i]), slip = contact - through,
                 pressure = p + rho * (wave - through) * slip, per_gap = 1 / (wave - contact),
                 squeeze = (wave - through) * per_gap,
                 energy = squeeze * pick(leaves, in.energy, out.energy) +
                          (pressure * contact - p * through) * per_gap;
    b->flux[0][i] = contact * squeeze * rho;
#pragma GCC unroll 3
    for (size_t c = 0; c < rank; c++) {
        const double momentum = pick(leaves, b->inside[1 + c][i], b->outside[1 + c][i]),
                     normal = b->outward[c][i];
        b->flux[1 + c][i] =
            contact * squeeze * (momentum + rho * slip * normal) + pressure * normal;
    }
    b->flux[rank + 1][i] = contact * (energy + pressure);
}

MO_INLINE void find_fluxes(mo_hllc_batch *b, double gamma, const size_t rank)
{
    const size_t count = b->count;
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        find_flux(b, i, gamma, rank);
}

MO_CLONED void mo_hllc(const mo_law *law, mo_hllc_batch *batch)
{
    if (law->grid->rank == 1)
        find_fluxes(batch, law->gamma, 1);
    else if (law->grid->rank == 2)
        find_fluxes(batch, law->gamma, 2);
    else
        find_fluxes(batch, law->gamma, 3);
}
