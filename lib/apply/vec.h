/* The vector type of the instruction set that kernel.c is being compiled for, and transposes.
 * A block is LANES points of LANES lines; as vectors, each row holds one point of every line. */
#ifndef MO_APPLY_VEC_H
#define MO_APPLY_VEC_H

#include "apply/kernel.h"

#if defined MO_KERNEL_avx512
#define LANES 8
#define KERNEL mo_kernel_avx512
#define KERNEL_NAME "avx512"
#elif defined MO_KERNEL_avx2
#define LANES 4
#define KERNEL mo_kernel_avx2
#define KERNEL_NAME "avx2"
#else
#define LANES 2
#define KERNEL mo_kernel_none
#define KERNEL_NAME "none"
#endif

typedef double vec __attribute__((vector_size(LANES * sizeof(double))));

#include "apply/section.h"

#define UNROLLED _Pragma("GCC unroll 32")

#if LANES > 2
#include <immintrin.h>
#endif

typedef vec loose __attribute__((aligned(sizeof(double)), may_alias));

/* One stage of each transpose goes with the loads or the stores: load_halves joins two half
 * vectors, and store_halves writes the low halves of a and b to `low` and the rest to `high`. */
#if LANES == 8
MO_INLINE void transpose_halves(vec r[4])
{
    const __m512i low = _mm512_setr_epi64(0, 1, 8, 9, 4, 5, 12, 13),
                  high = _mm512_setr_epi64(2, 3, 10, 11, 6, 7, 14, 15);
    const vec a = _mm512_unpacklo_pd(r[0], r[1]), b = _mm512_unpackhi_pd(r[0], r[1]),
              c = _mm512_unpacklo_pd(r[2], r[3]), d = _mm512_unpackhi_pd(r[2], r[3]);
    r[0] = _mm512_permutex2var_pd(a, low, c);
    r[1] = _mm512_permutex2var_pd(b, low, d);
    r[2] = _mm512_permutex2var_pd(a, high, c);
    r[3] = _mm512_permutex2var_pd(b, high, d);
}

MO_INLINE vec load_halves(const double *low, const double *high)
{
    return _mm512_mask_broadcast_f64x4(_mm512_castpd256_pd512(_mm256_loadu_pd(low)), 0xf0,
                                       _mm256_loadu_pd(high));
}

MO_INLINE void store_halves(double *low, double *high, vec a, vec b)
{
    *(loose *)low = _mm512_shuffle_f64x2(a, b, 0x44);
    *(loose *)high = _mm512_shuffle_f64x2(a, b, 0xee);
}
#elif LANES == 4
MO_INLINE void transpose_halves(vec r[2])
{
    const vec a = _mm256_unpacklo_pd(r[0], r[1]);
    r[1] = _mm256_unpackhi_pd(r[0], r[1]);
    r[0] = a;
}

MO_INLINE vec load_halves(const double *low, const double *high)
{
    return _mm256_insertf128_pd(_mm256_castpd128_pd256(_mm_loadu_pd(low)), _mm_loadu_pd(high), 1);
}

MO_INLINE void store_halves(double *low, double *high, vec a, vec b)
{
    *(loose *)low = _mm256_permute2f128_pd(a, b, 0x20);
    *(loose *)high = _mm256_permute2f128_pd(a, b, 0x31);
}
#else
MO_INLINE void transpose_halves(vec r[1])
{
    (void)r;
}

MO_INLINE vec load_halves(const double *low, const double *high)
{
    return (vec){*low, *high};
}

MO_INLINE void store_halves(double *low, double *high, vec a, vec b)
{
    *(loose *)low = (vec){a[0], b[0]};
    *(loose *)high = (vec){a[1], b[1]};
}
#endif

enum { HALF = LANES / 2 };

MO_INLINE void load_block(vec rows[LANES], mo_lanes from)
{
    if (from.step != 1) {
        UNROLLED
        for (int j = 0; j < LANES; j++, from.at += from.step)
            rows[j] = *(const loose *)from.at;
        return;
    }
    const double *far = from.at + HALF * from.lane;
    UNROLLED
    for (int i = 0; i < HALF; i++, from.at += from.lane, far += from.lane) {
        rows[i] = load_halves(from.at, far);
        rows[HALF + i] = load_halves(from.at + HALF, far + HALF);
    }
    transpose_halves(rows);
    transpose_halves(rows + HALF);
}

MO_INLINE void store_block(vec rows[LANES], mo_lanes to)
{
    if (to.step != 1) {
        UNROLLED
        for (int j = 0; j < LANES; j++, to.at += to.step)
            *(loose *)to.at = rows[j];
        return;
    }
    double *far = to.at + HALF * to.lane;
    transpose_halves(rows);
    transpose_halves(rows + HALF);
    UNROLLED
    for (int i = 0; i < HALF; i++, to.at += to.lane, far += to.lane)
        store_halves(to.at, far, rows[i], rows[HALF + i]);
}

#endif
