/* Chooses the faces whose fluxes are limited, and how far.
 *
 * Near a jump the scheme's own flux is drawn towards WENO's, as far as the two differ by more than
 * the data there can explain. Elsewhere it is kept, so a smooth solution is the same with the
 * limiter as without. In a violent flow every face is treated so, and those near a jump take WENO's
 * flux whole, as do those beside an open end. So do those of a central scheme, which would not damp
 * what it let in. Each choice fades in, so that rounding cannot tip it.
 */
#include "pde/flow/shocks/limit.h"

#include "pde/flow/shocks/jumps.h"
#include "pde/flow/shocks/weno.h"

#include <stdint.h>

enum {
    REACH = MO_SHOCK_HALO - 4, /* the ringing of a jump has faded beyond so many faces */
    END_FACES = 4,
    RUN = 5 /* nodes, whose largest value is a step on the way to that of all within reach */
};

/* WENO takes differences below this part of the flow's range for none. Weights that heeded smaller
 * ones would magnify rounding to 1e-8 in a step, so that results would depend on the ranks. In a
 * violent flow the smallest values matter more than that. */
#define FLAT 1e-5
#define ROUNDING 1e-14
#define UNIFORM 1e-13 /* a gas that changes by less than this from node to node */

/* Rows `first` to `end` - 1. */
static void clear_rows(const mo_shock_tile *t, double *array, ptrdiff_t first, ptrdiff_t end)
{
    memset(array + first * t->lanes, 0, (size_t)((end - first) * t->lanes) * sizeof *array);
}

/* How surely, from 0 on, some field jumps near each node. */
MO_CLONED static void find_jumps(const mo_shock_tile *t, double *restrict jumps)
{
    const ptrdiff_t w = t->lanes, first = t->open[0] ? 2 : -1 - REACH,
                    end = t->open[1] ? t->n - 2 : t->n + REACH + 1;
    clear_rows(t, jumps, -1 - REACH, t->n + REACH + 1);
    for (size_t k = 0; k < t->fields; k++) {
        const double *v = mo_tile_array(t, MO_STATE, k), slight = mo_slight_change(t->sweep, k);
#pragma omp simd
        for (ptrdiff_t i = first * w; i < end * w; i++) {
            const mo_abruptness here =
                mo_abruptness_of(slight, v[i - w] - v[i - 2 * w], v[i] - v[i - w], v[i + w] - v[i],
                                 v[i + 2 * w] - v[i + w]);
            jumps[i] = mo_max(jumps[i], here.fourth / here.onset - 1);
        }
    }
}

/* All faces are distrusted within reach of an open end, or a few if the line is smooth there. */
MO_INLINE void distrust_end(const mo_shock_tile *t, size_t side)
{
    const ptrdiff_t w = t->lanes, depths = MO_MIN(REACH + 2, t->n + 1);
    for (ptrdiff_t depth = 0; depth < depths; depth++) {
        double *row = t->distrust + (side ? t->n - 1 - depth : depth - 1) * w;
        const double spared = depth < END_FACES ? 0 : 1;
#pragma omp simd
        for (ptrdiff_t j = 0; j < w; j++)
            row[j] = mo_max(row[j], 1 - spared * t->smooth[side][j]);
    }
}

/* Face i heeds the surest jump among the nodes from i - REACH to i + REACH + 1. */
MO_CLONED static void find_distrust(const mo_shock_tile *t)
{
    const ptrdiff_t w = t->lanes, n = t->n, last_run = REACH + 2 - RUN;
    double *restrict jumps = t->spare[0], *restrict runs = t->spare[1];
    double *restrict distrust = t->distrust;
    find_jumps(t, jumps);
#pragma omp simd
    for (ptrdiff_t i = (-1 - REACH) * w; i < (n + last_run) * w; i++) {
        double surest = jumps[i];
#pragma GCC unroll 4
        for (ptrdiff_t node = 1; node < RUN; node++)
            surest = mo_max(surest, jumps[i + node * w]);
        runs[i] = surest;
    }
#pragma omp simd
    for (ptrdiff_t i = -w; i < n * w; i++) {
        double surest = runs[i + last_run * w];
#pragma GCC unroll 4
        for (ptrdiff_t node = -REACH; node < last_run; node += RUN)
            surest = mo_max(surest, runs[i + node * w]);
        distrust[i] = mo_min(surest, 1);
    }
    for (size_t side = 0; side < 2; side++)
        if (t->open[side])
            distrust_end(t, side);
}

/* How surely, from 0 to 1, a gas varies from each node to the next. */
MO_INLINE void find_variation(const mo_shock_tile *t, double *restrict varies, const ptrdiff_t rank)
{
    const ptrdiff_t w = t->lanes, pitch = t->pitch, end = (t->n + MO_LIMITER_REACH - 1) * w;
    const double *density = t->parts[MO_STATE], *energy = density + (rank + 1) * pitch;
#pragma omp simd
    for (ptrdiff_t i = -MO_LIMITER_REACH * w; i < end; i++) {
        const double per_product = 1 / fabs(density[i] * energy[i]);
        double change = mo_square((density[i + w] - density[i]) * energy[i] * per_product) +
                        mo_square((energy[i + w] - energy[i]) * density[i] * per_product);
#pragma GCC unroll 3
        for (ptrdiff_t c = 1; c <= rank; c++) {
            const double *momentum = density + c * pitch;
            change += mo_square(momentum[i + w] - momentum[i]) * per_product;
        }
        varies[i] = mo_max(mo_min(change * (1 / (UNIFORM * UNIFORM)) - 1, 1), 0);
    }
}

/* The same within the stencil of each face. */
MO_CLONED static void find_varying_gas(const mo_shock_tile *t, double *restrict shares)
{
    const ptrdiff_t w = t->lanes;
    double *restrict varies = t->spare[1];
    if (t->fields == 3)
        find_variation(t, varies, 1);
    else if (t->fields == 4)
        find_variation(t, varies, 2);
    else
        find_variation(t, varies, 3);
#pragma omp simd
    for (ptrdiff_t i = -w; i < t->n * w; i++)
        shares[i] = mo_min(1, varies[i - 2 * w] + varies[i - w] + varies[i] + varies[i + w] +
                                  varies[i + 2 * w]);
}

/* The flux of a face that is not limited: the scheme's own, or where all that vary are limited, the
 * mean of its nodes'. */
MO_CLONED static void set_unlimited(const mo_shock_tile *t, bool everywhere)
{
    const ptrdiff_t first = -t->lanes, end = t->n * t->lanes;
    for (size_t k = 0; k < t->fields; k++) {
        const double *one = mo_tile_array(t, everywhere ? MO_FLUX : MO_FORWARD_FLUX, k),
                     *other = everywhere ? one + t->lanes : mo_tile_array(t, MO_BACKWARD_FLUX, k),
                     factor = everywhere ? 0.5 : 1;
        double *restrict fluxes = mo_tile_fluxes(t, k);
#pragma omp simd
        for (ptrdiff_t i = first; i < end; i++)
            fluxes[i] = factor * (one[i] + other[i]);
    }
}

MO_INLINE bool any_nonzero(const double *values, const ptrdiff_t count)
{
    uint64_t all = 0;
#pragma GCC unroll 8
    for (ptrdiff_t i = 0; i < count; i++) {
        uint64_t bits;
        memcpy(&bits, values + i, sizeof bits);
        all |= bits;
    }
    return all != 0;
}

/* How far the scheme's own flux may draw the limited one away from WENO's. */
MO_INLINE void find_belief(const mo_shock_tile *t, ptrdiff_t first, ptrdiff_t count,
                           double *restrict belief)
{
    const bool wary = t->sweep->violent || t->sweep->flow->central;
    const ptrdiff_t low = t->open[0] ? (END_FACES - 1) * t->lanes - first : 0,
                    high = t->open[1] ? (t->n - END_FACES) * t->lanes - first : count;
    const double *distrust = t->distrust + first, heed = wary ? 1 : 0;
#pragma omp simd
    for (ptrdiff_t i = 0; i < count; i++)
        belief[i] = 1 - heed * distrust[i];
    for (ptrdiff_t i = 0; i < MO_MIN(low, count); i++)
        belief[i] = 0;
    for (ptrdiff_t i = MO_MAX(high, 0); i < count; i++)
        belief[i] = 0;
}

/* Whole vectors of faces are taken or left, since a part of one would cost as much. */
MO_CLONED static void limit_runs(const mo_shock_tile *t, const double *shares)
{
    enum { VECTOR = MO_MAX_LANES };
    const mo_sweep *s = t->sweep;
    const double flat = fmax(ROUNDING, s->violent ? 0 : FLAT * s->contrast);
    alignas(64) double belief[MO_WAVE_BATCH];
    mo_face_run run = {
        .epsilon = mo_square(fmax(flat * s->flow->axes[s->axis].damping * s->sizes[0], 1e-45))};
    const ptrdiff_t end = t->n * t->lanes;
    for (run.first = -t->lanes; run.first < end;) {
        ptrdiff_t next = run.first;
        while (next < MO_MIN(run.first + MO_WAVE_BATCH, end) &&
               (end - next < VECTOR || any_nonzero(shares + next, VECTOR)))
            next = MO_MIN(next + VECTOR, end);
        if (next == run.first) {
            run.first += VECTOR;
            continue;
        }
        run.count = (size_t)(next - run.first);
        run.shares = shares + run.first;
        if (s->flow->setup.op)
            find_belief(t, run.first, next - run.first, belief);
        run.belief = s->flow->setup.op && any_nonzero(belief, next - run.first) ? belief : NULL;
        mo_limit_run(t, &run);
        run.first = next;
    }
}

void mo_limit_fluxes(const mo_shock_tile *t)
{
    const mo_flow *f = t->sweep->flow;
    if (!f->setup.op && t->fields == 1 && !f->volume) {
        mo_scalar_weno5(t);
        return;
    }
    if (f->setup.op)
        find_distrust(t);
    const bool everywhere = !f->setup.op || t->sweep->violent;
    double *shares = everywhere ? t->spare[0] : t->distrust; /* of the limited flux */
    if (everywhere && f->setup.law.gas && !f->volume) {
        find_varying_gas(t, shares);
    } else if (everywhere) {
        for (ptrdiff_t i = -t->lanes; i < t->n * t->lanes; i++)
            shares[i] = 1;
    }
    set_unlimited(t, everywhere);
    limit_runs(t, shares);
}
