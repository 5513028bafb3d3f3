/* The vector kernel. kernel.c is compiled once for each instruction set. */
#ifndef MO_APPLY_KERNEL_H
#define MO_APPLY_KERNEL_H

#include "apply/ladder.h"
#include "apply/lanes.h"

/* Whole periodic lines of n points. A run over the last rows gives the states b, and the periodic
 * states are then `closing` times b. That is the identity, unless the poles remember more than n
 * points. */
typedef struct {
    size_t n, rows[2];
    double closing[2][MO_MAX_CASCADE][MO_MAX_CASCADE]; /* forward and backward; lower triangular */
} mo_lap;

mo_lap mo_lap_make(const mo_cascade *cascade, size_t n);

/* The results are points 0 to length. The ladder forgets whatever lies beyond the margins. Points
 * before 0 and from `body` on have places of their own, so that the caller can wrap or extend a
 * line without copying its body. All counts are multiples of MO_MAX_LANES. */
typedef struct {
    size_t before, body, length, after;
    mo_lanes u_head, u, u_tail; /* only read */
    mo_lanes w, w_tail;
    const mo_lap *lap; /* if the tile is whole periodic lines, which then need no margins */
    double factor;     /* on the result */
    bool add;          /* to w, instead of replacing it */
} mo_tile;

typedef struct {
    const char *name; /* as in MO_SIMD */
    size_t lanes;
    /* `work` is aligned, and has mo_tile_work rows of `lanes` doubles. */
    void (*run)(const mo_ladder *ladder, const mo_tile *tile, double *work);

    /* Copies or adds `rows` rows of `count` values; the pitches are the distances between rows. */
    void (*copy)(double *to, size_t to_pitch, const double *from, size_t from_pitch, size_t rows,
                 size_t count, bool add);

    /* w[j] = sum(response[k] d[j + k]) for k < n, and for j < n rounded up to a multiple of 4
     * lanes. */
    void (*correlate)(const double *response, const double *d, size_t n, double *w);
} mo_kernel;

/* A cascade streams through a circular buffer, whose size is a power of two. */
static inline size_t mo_tile_work(const mo_ladder *ladder, const mo_tile *tile)
{
    if (tile->lap)
        return tile->length + 2 * (size_t)MO_MAX_CASCADE + 4 + (size_t)ladder->cascade.high + 1;
    if (!ladder->cascade.exists)
        return 3 * (tile->before + tile->length + tile->after);
    size_t rows = 1024;
    while (rows < 6 * tile->after)
        rows *= 2;
    return rows + MO_MAX_LANES;
}

extern const mo_kernel mo_kernel_none, mo_kernel_avx2, mo_kernel_avx512;

/* The widest kernel that the processor has, or the one that MO_SIMD names. */
mo_status mo_kernel_choose(const mo_kernel **kernel, mo_error *error);

/* Recurrences decay through the denormal numbers, which are slow. These bracket a kernel: they
 * flush denormals to zero, and then restore the calling thread's mode. */
unsigned mo_flush_denormals(void);
void mo_restore_denormals(unsigned mode);

#endif
