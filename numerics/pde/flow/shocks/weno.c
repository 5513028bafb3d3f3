/* The flux at a face is Rusanov's, plus what WENO adds to each wave of F + C q that comes from the
 * left and of F - C q that comes from the right. The waves are those of the mean state. Only
 * differences are taken apart into them, so a uniform flow stays so however ill-conditioned they
 * are. The halving of the split fluxes is left to the end. */
#include "pde/flow/shocks/weno.h"

#include "pde/flow/shocks/limiters.h"

enum { BATCH = MO_WAVE_BATCH, STENCIL = 2 * MO_LIMITER_REACH, RISES = 4 };

typedef enum { WENO5, WENO_Z, AMENDED } flux_kind;

typedef struct {
    alignas(64) double mean[MO_MAX_FIELDS][BATCH];
    double c[BATCH];

    /* For each way, its rises as in mo_rises; then the scheme's own value less the middle one. */
    double split[MO_MAX_FIELDS][2][RISES + 1][BATCH];
    double sum[MO_MAX_FIELDS][BATCH]; /* twice the flux */
    mo_waves waves;
} face_batch;

MO_CLONED void mo_scalar_weno5(const mo_shock_tile *t)
{
    const double *u = t->parts[MO_STATE], *f = t->parts[MO_FLUX],
                 c = t->sweep->flow->axes[t->sweep->axis].damping;
    const ptrdiff_t w = t->lanes, end = t->n * w;
    double *restrict plus = t->spare[0], *restrict minus = t->spare[1], *restrict out = t->fluxes;
#pragma omp simd
    for (ptrdiff_t i = -3 * w; i < end + 2 * w; i++) {
        const double carried = f[i + w] - f[i], damped = c * (u[i + w] - u[i]);
        plus[i] = (damped + carried) / 2;
        minus[i] = (damped - carried) / 2;
    }
#pragma omp simd
    for (ptrdiff_t i = -w; i < end; i++) {
        const mo_rises rightwards = {plus[i - 2 * w], plus[i - w], plus[i], plus[i + w]},
                       leftwards = {minus[i + 2 * w], minus[i + w], minus[i], minus[i - w]};
        out[i] = (f[i] + f[i + w] - c * (u[i + w] - u[i])) / 2 +
                 (mo_weno5(MO_WENO5_EPSILON, rightwards) + mo_weno5(MO_WENO5_EPSILON, leftwards));
    }
}

MO_INLINE mo_batch mean_states(const mo_shock_tile *t, const mo_face_run *run, const face_batch *b)
{
    return mo_tile_batch(t, b->mean[0], BATCH, run->first, run->first, run->count);
}

MO_INLINE void find_waves(const mo_shock_tile *t, const mo_face_run *run, face_batch *restrict b)
{
    const mo_flow *f = t->sweep->flow;
    const size_t count = run->count;
    for (size_t k = 0; k < t->fields; k++) {
        const double *before = mo_tile_array(t, MO_STATE, k) + run->first,
                     *after = before + t->lanes;
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            b->mean[k][i] = (before[i] + after[i]) / 2;
    }
    const mo_batch means = mean_states(t, run, b);
    if (t->fields > 1) {
        f->setup.law.type->waves(&f->setup.law, &means, &b->waves);
    } else {
        for (size_t i = 0; i < BATCH; i++)
            b->waves.left[0][0][i] = b->waves.right[0][0][i] = 1;
    }

    const double damping = f->axes[t->sweep->axis].damping;
    for (size_t i = 0; i < BATCH; i++)
        b->c[i] = damping;
    for (size_t i = 0; f->volume && i < count; i++) {
        double square = 0;
        for (size_t c = 0; c < f->grid->rank; c++)
            square += means.normal[c][i] * means.normal[c][i];
        b->c[i] *= sqrt(square);
    }
}

/* On a curved grid the flux of a uniform flow varies from node to node with the normal. This takes
 * that part out, so that each node of the stencil has nearly the flux along the face's normal. */
MO_INLINE void turn_fluxes(const mo_shock_tile *t, const mo_face_run *run, const face_batch *b,
                           double turned[STENCIL][MO_MAX_FIELDS][BATCH])
{
    const mo_flow *f = t->sweep->flow;
    const size_t count = run->count;
    for (ptrdiff_t s = 0; s < STENCIL; s++) {
        const ptrdiff_t node = run->first + (s - 2) * t->lanes;
        mo_batch batch = mean_states(t, run, b);
        double turn[MO_DIMENSIONS][BATCH];
        for (size_t c = 0; c < f->grid->rank; c++) {
            const double *at_node = mo_tile_array(t, MO_NORMAL, c) + node,
                         *at_face = mo_tile_array(t, MO_FACE_NORMAL, c) + run->first;
#pragma omp simd
            for (size_t i = 0; i < count; i++)
                turn[c][i] = at_node[i] - at_face[i];
            batch.normal[c] = turn[c];
        }
        f->setup.law.type->flux(&f->setup.law, &batch, turned[s][0]);
        for (size_t k = 0; k < t->fields; k++) {
            const double *flux = mo_tile_array(t, MO_FLUX, k) + node;
#pragma omp simd
            for (size_t i = 0; i < count; i++)
                turned[s][k][i] = flux[i] - turned[s][k][i];
        }
    }
}

/* `flux` is at the node before each face, and the next node's is `gap` further. */
MO_INLINE void split_field(const mo_shock_tile *t, const mo_face_run *run, size_t k,
                           const double *flux, ptrdiff_t gap, face_batch *restrict b)
{
    const double *q = mo_tile_array(t, MO_STATE, k) + run->first;
    const ptrdiff_t w = t->lanes, count = (ptrdiff_t)run->count;
#pragma omp simd
    for (ptrdiff_t i = 0; i < count; i++) {
#pragma GCC unroll 5
        for (ptrdiff_t s = -2; s <= 2; s++) {
            const double carried = flux[i + (s + 1) * gap] - flux[i + s * gap],
                         damped = b->c[i] * (q[i + (s + 1) * w] - q[i + s * w]);
            if (s < 2)
                b->split[k][MO_PLUS][2 + s][i] = damped + carried;
            if (s > -2)
                b->split[k][MO_MINUS][2 - s][i] = damped - carried;
        }
        b->sum[k][i] = flux[i] + flux[i + gap] - b->c[i] * (q[i + w] - q[i]);
    }
    if (!run->belief)
        return;
    const double *forward = mo_tile_array(t, MO_FORWARD_FLUX, k) + run->first,
                 *backward = mo_tile_array(t, MO_BACKWARD_FLUX, k) + run->first;
#pragma omp simd
    for (ptrdiff_t i = 0; i < count; i++) {
        b->split[k][MO_PLUS][RISES][i] = 2 * forward[i] - (flux[i] + b->c[i] * q[i]);
        b->split[k][MO_MINUS][RISES][i] = 2 * backward[i] - (flux[i + gap] - b->c[i] * q[i + w]);
    }
}

/* The part of one wave in entry s of the split flux. */
MO_INLINE double part_of(const face_batch *b, size_t wave, size_t way, size_t s, size_t i,
                         const size_t fields)
{
    double sum = b->waves.left[wave][0][i] * b->split[0][way][s][i];
#pragma GCC unroll 7
    for (size_t k = 1; k < fields; k++)
        sum += b->waves.left[wave][k][i] * b->split[k][way][s][i];
    return sum;
}

MO_INLINE double gain_of(const face_batch *b, const mo_face_run run, size_t wave, size_t way,
                         size_t i, const flux_kind kind, const size_t fields)
{
    const mo_rises r = {part_of(b, wave, way, 0, i, fields), part_of(b, wave, way, 1, i, fields),
                        part_of(b, wave, way, 2, i, fields), part_of(b, wave, way, 3, i, fields)};
    if (kind == WENO5)
        return mo_weno5(4 * MO_WENO5_EPSILON, r);
    const double epsilon = 4 * run.epsilon, weno = mo_weno_z(epsilon, r);
    if (kind == WENO_Z)
        return weno;
    const double gap = part_of(b, wave, way, RISES, i, fields) - weno;
    return weno + run.belief[i] * mo_believable(gap, epsilon, r);
}

MO_INLINE void add_waves(face_batch *restrict b, const mo_face_run run, const flux_kind kind,
                         const size_t fields)
{
    for (size_t wave = 0; wave < fields; wave++) {
#pragma omp simd
        for (size_t i = 0; i < run.count; i++) {
            const double strength = gain_of(b, run, wave, MO_PLUS, i, kind, fields) +
                                    gain_of(b, run, wave, MO_MINUS, i, kind, fields);
#pragma GCC unroll 8
            for (size_t k = 0; k < fields; k++)
                b->sum[k][i] += b->waves.right[k][wave][i] * strength;
        }
    }
}

/* The usual counts of fields are compiled by themselves, so that the sums stay in registers. */
MO_INLINE void add_waves_of_any(face_batch *b, const mo_face_run *run, const flux_kind kind,
                                size_t fields)
{
    if (fields == 1)
        add_waves(b, *run, kind, 1);
    else if (fields == 2)
        add_waves(b, *run, kind, 2);
    else if (fields == 3)
        add_waves(b, *run, kind, 3);
    else if (fields == 4)
        add_waves(b, *run, kind, 4);
    else if (fields == 5)
        add_waves(b, *run, kind, 5);
    else
        add_waves(b, *run, kind, fields);
}

MO_CLONED void mo_limit_run(const mo_shock_tile *t, const mo_face_run *run)
{
    face_batch b;
    find_waves(t, run, &b);
    alignas(64) double turned[STENCIL][MO_MAX_FIELDS][BATCH];
    if (t->parts[MO_NORMAL])
        turn_fluxes(t, run, &b, turned);
    for (size_t k = 0; k < t->fields; k++) {
        if (t->parts[MO_NORMAL])
            split_field(t, run, k, turned[2][k], (ptrdiff_t)MO_MAX_FIELDS * BATCH, &b);
        else
            split_field(t, run, k, mo_tile_array(t, MO_FLUX, k) + run->first, t->lanes, &b);
    }
    if (!t->sweep->flow->setup.op)
        add_waves_of_any(&b, run, WENO5, t->fields);
    else if (!run->belief)
        add_waves_of_any(&b, run, WENO_Z, t->fields);
    else
        add_waves_of_any(&b, run, AMENDED, t->fields);

    const size_t count = run->count;
    const double *shares = run->shares;
    for (size_t k = 0; k < t->fields; k++) {
        double *restrict fluxes = mo_tile_fluxes(t, k) + run->first;
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            fluxes[i] += shares[i] * (b.sum[k][i] / 2 - fluxes[i]);
    }
}
