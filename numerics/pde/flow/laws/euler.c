/* An ideal gas: q = (rho, rho u, E), with p = (gamma - 1)(E - rho |u|^2 / 2). */
#include "pde/flow/law.h"

#include <math.h>
#include <string.h>

typedef struct {
    double rho, per_rho, p, along, area_squared; /* `along` is the velocity times the normal */
} gas;

MO_INLINE double normal_of(const mo_batch *b, size_t c, size_t i, const bool curved)
{
    return curved ? b->normal[c][i] : c == b->axis;
}

MO_INLINE gas gas_at(const mo_batch *b, size_t i, double gamma, const size_t rank,
                     const bool curved)
{
    gas g = {b->q[i], 1 / b->q[i]};
    double squared = 0;
#pragma GCC unroll 3
    for (size_t c = 0; c < rank; c++) {
        const double m = b->q[(1 + c) * b->stride + i], n = normal_of(b, c, i, curved);
        squared += m * m;
        g.along += n * m;
        g.area_squared += n * n;
    }
    g.along *= g.per_rho;
    g.p = (gamma - 1) * (b->q[(rank + 1) * b->stride + i] - squared * g.per_rho / 2);
    return g;
}

MO_INLINE void flux_loop(const mo_batch batch, double gamma, double *restrict out,
                         const size_t rank, const bool curved)
{
    const mo_batch *b = &batch;
#pragma omp simd
    for (size_t i = 0; i < b->count; i++) {
        const gas g = gas_at(b, i, gamma, rank, curved);
        out[i] = g.rho * g.along;
#pragma GCC unroll 3
        for (size_t c = 0; c < rank; c++)
            out[(1 + c) * b->stride + i] =
                b->q[(1 + c) * b->stride + i] * g.along + g.p * normal_of(b, c, i, curved);
        out[(rank + 1) * b->stride + i] = (b->q[(rank + 1) * b->stride + i] + g.p) * g.along;
    }
}

MO_INLINE void speed_loop(const mo_batch batch, double gamma, double *restrict out,
                          const size_t rank, const bool curved)
{
#pragma omp simd
    for (size_t i = 0; i < batch.count; i++) {
        const gas g = gas_at(&batch, i, gamma, rank, curved);
        /* A negative density or pressure leaves a NaN, even if both are. */
        out[i] = fabs(g.along) + sqrt(gamma * g.p * g.area_squared) * sqrt(g.per_rho);
    }
}

MO_INLINE void pressure_loop(const mo_batch batch, double gamma, double *restrict out,
                             const size_t rank, const bool curved)
{
#pragma omp simd
    for (size_t i = 0; i < batch.count; i++)
        out[i] = gas_at(&batch, i, gamma, rank, curved).p;
}

typedef struct {
    double at[MO_DIMENSIONS];
} vector;

MO_INLINE vector cross(vector a, vector b)
{
    return (vector){{a.at[1] * b.at[2] - a.at[2] * b.at[1], a.at[2] * b.at[0] - a.at[0] * b.at[2],
                     a.at[0] * b.at[1] - a.at[1] * b.at[0]}};
}

/* A unit tangent that lies in the plane of x and y. */
MO_INLINE vector flat_tangent(vector n, const bool curved)
{
    const double square = n.at[0] * n.at[0] + n.at[1] * n.at[1], along_z = square == 0,
                 per_length = curved ? 1 / sqrt(square + along_z) : 1;
    return (vector){{along_z - n.at[1] * per_length, n.at[0] * per_length, 0}};
}

/* What the waves of one state are made of. `beta` turns energy into the density of a sound wave. */
typedef struct {
    vector u, n;
    double along, area, un, sound, per_sound, enthalpy, kinetic, beta;
} wave_state;

/* Sound if s is 1 or -1, and entropy if it is 0. */
MO_INLINE void set_scalar_wave(mo_waves *w, size_t i, const size_t wave, const double s,
                               const wave_state g, const size_t rank)
{
    const double part = s == 0 ? -1 : 0.5;
    w->speed[wave][i] = g.along + s * g.sound * g.area;
    w->right[0][wave][i] = 1;
    w->right[rank + 1][wave][i] = s == 0 ? g.kinetic : g.enthalpy + s * g.sound * g.un;
    w->left[wave][0][i] = (s == 0) + part * (g.beta * g.kinetic - s * g.un * g.per_sound);
    w->left[wave][rank + 1][i] = part * g.beta;
#pragma GCC unroll 3
    for (size_t c = 0; c < rank; c++) {
        w->right[1 + c][wave][i] = g.u.at[c] + s * g.sound * g.n.at[c];
        w->left[wave][1 + c][i] = part * (s * g.n.at[c] * g.per_sound - g.beta * g.u.at[c]);
    }
}

MO_INLINE void set_shear_wave(mo_waves *w, size_t i, const size_t wave, const vector tangent,
                              const wave_state g, const size_t rank)
{
    double along = 0;
#pragma GCC unroll 3
    for (size_t c = 0; c < rank; c++) {
        along += g.u.at[c] * tangent.at[c];
        w->right[1 + c][wave][i] = w->left[wave][1 + c][i] = tangent.at[c];
    }
    w->speed[wave][i] = g.along;
    w->right[0][wave][i] = w->left[wave][rank + 1][i] = 0;
    w->right[rank + 1][wave][i] = along;
    w->left[wave][0][i] = -along;
}

MO_INLINE void set_waves(const mo_batch *b, size_t i, double gamma, mo_waves *restrict w,
                         const size_t rank, const bool curved)
{
    const gas g = gas_at(b, i, gamma, rank, curved);
    const double sound_squared = gamma * g.p * g.per_rho;
    wave_state s = {.along = g.along,
                    .area = curved ? sqrt(g.area_squared) : 1,
                    .sound = sqrt(g.rho > 0 ? sound_squared : -fabs(sound_squared)),
                    .enthalpy = (b->q[(rank + 1) * b->stride + i] + g.p) * g.per_rho};
    const double per_area = 1 / s.area;
    s.un = s.along * per_area;
    s.per_sound = 1 / s.sound;
    s.beta = (gamma - 1) * s.per_sound * s.per_sound;
#pragma GCC unroll 3
    for (size_t c = 0; c < rank; c++) {
        s.u.at[c] = b->q[(1 + c) * b->stride + i] * g.per_rho;
        s.n.at[c] = normal_of(b, c, i, curved) * per_area;
        s.kinetic += s.u.at[c] * s.u.at[c] / 2;
    }
    set_scalar_wave(w, i, 0, -1, s, rank);
    set_scalar_wave(w, i, 1, 0, s, rank);
    set_scalar_wave(w, i, rank + 1, 1, s, rank);
    if (rank > 1)
        set_shear_wave(w, i, 2, flat_tangent(s.n, curved), s, rank);
    if (rank > 2)
        set_shear_wave(w, i, 3, cross(s.n, flat_tangent(s.n, curved)), s, rank);
}

MO_INLINE void wave_loop(const mo_batch batch, double gamma, mo_waves *restrict w,
                         const size_t rank, const bool curved)
{
#pragma omp simd
    for (size_t i = 0; i < batch.count; i++)
        set_waves(&batch, i, gamma, w, rank, curved);
}

/* The loops vectorise only if the rank and the kind of grid are constants. */
#define FOR_RANK(loop, law, b, out, curved)                                                        \
    do {                                                                                           \
        if ((law)->grid->rank == 1)                                                                \
            loop(*(b), (law)->gamma, out, 1, curved);                                              \
        else if ((law)->grid->rank == 2)                                                           \
            loop(*(b), (law)->gamma, out, 2, curved);                                              \
        else                                                                                       \
            loop(*(b), (law)->gamma, out, 3, curved);                                              \
    } while (0)
#define SPECIALISE(loop, law, b, out)                                                              \
    do {                                                                                           \
        if ((b)->normal[0])                                                                        \
            FOR_RANK(loop, law, b, out, true);                                                     \
        else                                                                                       \
            FOR_RANK(loop, law, b, out, false);                                                    \
    } while (0)

MO_CLONED static void flux(const mo_law *law, const mo_batch *b, double *out)
{
    SPECIALISE(flux_loop, law, b, out);
}

MO_CLONED static void speeds(const mo_law *law, const mo_batch *b, double *out)
{
    SPECIALISE(speed_loop, law, b, out);
}

MO_CLONED static bool waves(const mo_law *law, const mo_batch *b, mo_waves *w)
{
    SPECIALISE(wave_loop, law, b, w);
    const size_t count = b->count;
    long long soundless = 0; /* some state has no speed of sound */
#pragma omp simd reduction(| : soundless)
    for (size_t i = 0; i < count; i++)
        soundless |= fabs(w->left[0][0][i]) < INFINITY ? 0LL : 1LL;
    for (size_t i = 0; soundless && i < count; i++)
        if (!isfinite(w->left[0][0][i]))
            mo_fields_as_waves(w, law->fields, i, 0);
    return !soundless;
}

MO_CLONED static void positive(const mo_law *law, const mo_batch *b, size_t which, double *out)
{
    if (which == 0)
        memcpy(out, b->q, b->count * sizeof *out);
    else
        FOR_RANK(pressure_loop, law, b, out, false);
}

static void to_conserved(const mo_law *law, double *v)
{
    const size_t last = law->fields - 1;
    v[last] /= law->gamma - 1;
    for (size_t c = 1; c < last; c++) {
        v[last] += v[0] * v[c] * v[c] / 2;
        v[c] *= v[0];
    }
}

static void to_primitive(const mo_law *law, double *v)
{
    const size_t last = law->fields - 1;
    for (size_t c = 1; c < last; c++) {
        v[c] /= v[0];
        v[last] -= v[0] * v[c] * v[c] / 2;
    }
    v[last] *= law->gamma - 1;
}

mo_law mo_euler(const mo_grid *grid, double gamma, double prandtl)
{
    static const mo_law_type type = {.threaded = true,
                                     .flux = flux,
                                     .speeds = speeds,
                                     .waves = waves,
                                     .positive = positive,
                                     .to_conserved = to_conserved,
                                     .to_primitive = to_primitive};
    return (mo_law){.type = &type,
                    .grid = grid,
                    .fields = grid->rank + 2,
                    .odd = {1 << 1, 1 << 2, 1 << 3},
                    .gas = true,
                    .positive_count = 2,
                    .positive_names = {"the density", "the pressure"},
                    .gamma = gamma,
                    .prandtl = prandtl};
}
