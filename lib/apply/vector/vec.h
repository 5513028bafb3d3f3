/* The vector type of the instruction set that this folder is being compiled for, and transposes.
 * A block is LANES points of LANES lines; as vectors, each row holds one point of every line. */
#ifndef MO_APPLY_VECTOR_VEC_H
#define MO_APPLY_VECTOR_VEC_H

#include "apply/kernel.h"

#if defined MO_KERNEL_avx512
#define LANES 8
#define KERNEL(name) mo_##name##_avx512
#define KERNEL_NAME "avx512"
#elif defined MO_KERNEL_avx2
#define LANES 4
#define KERNEL(name) mo_##name##_avx2
#define KERNEL_NAME "avx2"
#else
#define LANES 2
#define KERNEL(name) mo_##name##_none
#define KERNEL_NAME "none"
#endif

typedef double vec __attribute__((vector_size(LANES * sizeof(double))));

void KERNEL(pass)(const mo_cascade *cascade, mo_pass *pass);
void KERNEL(short_periodic)(const mo_cascade *cascade, const mo_short_periodic *period,
                            const mo_tile *tile, const mo_runs ahead[2], double *work);
void KERNEL(abreast)(const mo_cascade *cascade, const mo_period_weights *period,
                     const mo_tile *tile, const mo_runs ahead[2], double *work);
void KERNEL(along)(const mo_cascade *cascade, const mo_period_weights *period, const mo_tile *tile,
                   const mo_runs ahead[2], double *work);
void KERNEL(ladder)(const mo_ladder *ladder, const mo_tile *tile, double *work);
void KERNEL(tapped)(const mo_ladder *ladder, const mo_tapped *chains, const mo_tile *tile,
                    double *work);
void KERNEL(mirror)(const mo_extension *extension, bool right, const mo_lanes *from,
                    const mo_lanes *to, size_t count);
void KERNEL(transfer)(const mo_lanes *to, const mo_lanes *from, size_t count, bool add);
void KERNEL(multiply)(const mo_small_matrix *matrix, double factor, const mo_lanes *in,
                      const mo_lanes *out, bool add);
void KERNEL(mix_end)(const mo_block_end *block, const mo_lanes *u, double *rises);
void KERNEL(finish_end)(const mo_block_end *block, const mo_lanes *w, const double *rises,
                        double factor);

/* Given a count, clang unrolls a loop before it has inlined the function and learnt the bounds.
 * It keeps the states in memory, too, unless the loops over them have fixed bounds. */
#ifdef __clang__
#define UNROLLED _Pragma("clang loop unroll(full)")
#else
#define UNROLLED _Pragma("GCC unroll 32")
#endif

#if LANES > 2
#include <immintrin.h>
#endif

typedef vec loose __attribute__((aligned(sizeof(double)), may_alias));

/* One stage of each transpose goes with the loads or the stores: load_halves joins two half
 * vectors, and swap_halves trades the high half of a for the low half of b. */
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

MO_INLINE void swap_halves(vec *first, vec *second)
{
    const vec a = *first, b = *second;
    *first = _mm512_shuffle_f64x2(a, b, 0x44);
    *second = _mm512_shuffle_f64x2(a, b, 0xee);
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

MO_INLINE void swap_halves(vec *first, vec *second)
{
    const vec a = *first, b = *second;
    *first = _mm256_permute2f128_pd(a, b, 0x20);
    *second = _mm256_permute2f128_pd(a, b, 0x31);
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

MO_INLINE void swap_halves(vec *first, vec *second)
{
    const vec a = *first, b = *second;
    *first = (vec){a[0], b[0]};
    *second = (vec){a[1], b[1]};
}
#endif

enum { HALF = LANES / 2 };

/* a x + y. Which copy of a loop a row meets depends on the threads, so where the result must not,
 * the compiler is given no choice of what to fuse. */
MO_INLINE vec times_plus(double a, vec x, vec y)
{
#if LANES == 8
    return _mm512_fmadd_pd(_mm512_set1_pd(a), x, y);
#elif LANES == 4
    return _mm256_fmadd_pd(_mm256_set1_pd(a), x, y);
#else
    return a * x + y;
#endif
}

/* at + step. Left to itself, the compiler keeps every multiple of every step in a register, and
 * runs out of them. */
MO_INLINE double *onward(const double *at, ptrdiff_t step)
{
    at += step;
    __asm__("" : "+r"(at));
    return (double *)at;
}

MO_INLINE vec gather(const double *at, ptrdiff_t lane)
{
    if (lane == 1)
        return *(const loose *)at;
    vec row;
    UNROLLED
    for (int i = 0; i < LANES; i++)
        row[i] = at[i * lane];
    return row;
}

MO_INLINE void load_block(vec rows[LANES], mo_lanes from)
{
    if (from.step != 1) {
        UNROLLED
        for (int j = 0; j < LANES; j++, from.at = onward(from.at, from.step))
            rows[j] = *(const loose *)from.at;
        return;
    }
    const ptrdiff_t far = HALF * from.lane;
    UNROLLED
    for (int i = 0; i < HALF; i++, from.at = onward(from.at, from.lane)) {
        rows[i] = load_halves(from.at, from.at + far);
        rows[HALF + i] = load_halves(from.at + HALF, from.at + far + HALF);
    }
    transpose_halves(rows);
    transpose_halves(rows + HALF);
}

MO_INLINE void store(double *to, vec v, const mo_output output)
{
#if LANES == 8
    if (output == MO_BYPASS) {
        _mm512_stream_pd(to, v);
        return;
    }
#endif
    *(loose *)to = output == MO_ADD ? v + *(loose *)to : v;
}

MO_INLINE void store_block(vec rows[LANES], mo_lanes to, const mo_output output)
{
    if (to.step != 1) {
        UNROLLED
        for (int j = 0; j < LANES; j++, to.at = onward(to.at, to.step))
            store(to.at, rows[j], output);
        return;
    }
    const ptrdiff_t far = HALF * to.lane;
    transpose_halves(rows);
    transpose_halves(rows + HALF);
    const double *old = to.at; /* all is read before any is written, as lanes may share a line */
    UNROLLED
    for (int i = 0; i < HALF; i++) {
        swap_halves(&rows[i], &rows[HALF + i]);
        if (output == MO_ADD) {
            rows[i] += *(const loose *)old;
            rows[HALF + i] += *(const loose *)(old + far);
            old = onward(old, to.lane);
        }
    }
    UNROLLED
    for (int i = 0; i < HALF; i++, to.at = onward(to.at, to.lane)) {
        store(to.at, rows[i], output == MO_ADD ? MO_STORE : output);
        store(to.at + far, rows[HALF + i], output == MO_ADD ? MO_STORE : output);
    }
}

MO_INLINE void write_block(vec rows[LANES], mo_lanes to, mo_output output)
{
    if (output == MO_BYPASS && LANES == 8)
        store_block(rows, to, MO_BYPASS);
    else if (output == MO_ADD)
        store_block(rows, to, MO_ADD);
    else
        store_block(rows, to, MO_STORE);
}

/* Where point j of a tile lies, given the body and the tail of u or of w. */
MO_INLINE mo_lanes locate(const mo_tile *t, mo_lanes body, mo_lanes tail, ptrdiff_t j)
{
    const ptrdiff_t beyond = j - (ptrdiff_t)t->body;
    return beyond < 0 ? mo_lanes_from(body, j) : mo_lanes_from(tail, beyond);
}

/* Rows j to j + LANES of a tile. */

MO_INLINE void read_rows(vec rows[LANES], const mo_tile *t, ptrdiff_t j)
{
    const ptrdiff_t body = (ptrdiff_t)t->body;
    mo_lanes from;
    if (j < (ptrdiff_t)t->head)
        from = mo_lanes_from(t->u_head, j + (ptrdiff_t)t->before);
    else if (j < body)
        from = mo_lanes_from(t->u, j);
    else
        from = mo_lanes_from(t->u_tail, j - body);
    load_block(rows, from);
}

MO_INLINE void write_rows(vec rows[LANES], const mo_tile *t, ptrdiff_t j)
{
    const ptrdiff_t body = (ptrdiff_t)t->body;
    const bool in_head = j < (ptrdiff_t)t->head;
    const mo_lanes to = in_head ? mo_lanes_from(t->w_head, j) : locate(t, t->w, t->w_tail, j);
    write_block(rows, to, in_head || j >= body ? MO_STORE : t->output);
}

#endif
