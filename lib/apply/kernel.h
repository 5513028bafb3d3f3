/* The vector kernel. The folder vector/ is compiled once for each instruction set. It transposes a
 * few lines into rows, so that a recurrence takes one vector operation for each row. */
#ifndef MO_APPLY_KERNEL_H
#define MO_APPLY_KERNEL_H

#include "closure/ends.h"
#include "recurrence/period.h"
#include "recurrence/run_out.h"
#include "recurrence/tapped.h"

/* Whole periodic lines of n points. A run over the last rows gives the states b, and the periodic
 * states are then `closing` times b. That is the identity, unless the poles remember more than n
 * points. */
typedef struct {
    size_t n, rows[2];
    size_t pitch; /* the rows of work that each column of a tile needs */
    double closing[2][MO_MAX_CASCADE][MO_MAX_CASCADE]; /* forward and backward; lower triangular */
} mo_short_periodic;

enum { MO_MAX_SHORT_COLUMNS = 8 };

mo_short_periodic mo_short_periodic_make(const mo_cascade *cascade, size_t n);

/* What becomes of results. To bypass the caches, each row must fill an aligned line of them. */
typedef enum { MO_DISCARD, MO_STORE, MO_ADD, MO_BYPASS } mo_output;

/* The results are points 0 to length. The ladder forgets whatever lies beyond the margins. Points
 * before `head` and from `body` on have places of their own, so that the caller can wrap or extend
 * a line without copying its body. All counts are multiples of MO_MAX_LANES. */
typedef struct {
    size_t before, head, body, length, after;
    mo_lanes u_head, u, u_tail; /* only read; they begin at points -before, 0 and `body` */
    mo_lanes w_head, w, w_tail;
    size_t period;  /* if not 0, the margins are not given: they repeat a line of so many points */
    size_t columns; /* vectors side by side; more than one only for cascades */
    double factor;  /* on the result */
    mo_output output; /* for w; the head and the tail are always stored */
} mo_tile;

/* Memory that will be needed soon: `count` runs of `length` doubles, which start `pitch` apart. */
typedef struct {
    const double *first;
    size_t count, length, pitch;
    size_t done; /* doubles of the first run that have been asked for */
} mo_runs;

/* A stretch of points for one half of a cascade. The backward half starts just below `data`. */
typedef struct {
    mo_lanes data;
    size_t count;
    mo_output output;
} mo_span;

/* Spans that follow each other without a break in the rows between the halves. */
typedef struct {
    mo_span *span, *end;
    double *row;    /* the next to be made or used */
    ptrdiff_t step; /* from that to the one after: a row up or down */
    bool from_rest; /* the states are not yet set; the lines were constant before the first span */
} mo_span_list;

/* A column's states are two rows for the differences, then those of the forward poles, of all taps
 * but one, and of the backward poles. */
MO_INLINE size_t mo_state_rows(int size, mo_cascade_kind kind)
{
    const int rows = 2 + size + (mo_taps(size, kind) - 1) + size;
    return (size_t)rows;
}

/* Each column has `pitch` rows between the halves. */
typedef struct {
    size_t columns, pitch;
    double *states;
    double factor;
    mo_span_list forward, backward;

    /* If there is a run-out, the forward half ends with so many rows that it makes from that. */
    const mo_run_out *run_out;
    size_t run_out_rows;

    /* While the forward half reads a line of the cache, one is prefetched from each array. They are
     * `count` in all, and `step` doubles apart. */
    struct {
        const double *u, *w; /* w may be NULL */
        ptrdiff_t step, count;
    } stream;
} mo_pass;

enum { MO_MAX_SMALL_MATRIX = MO_DENSE_NODES }; /* rows or columns */

typedef struct {
    size_t height, width;
    const double *columns; /* one after the other */
    bool on_rises;         /* it acts on the points less the first, so a constant gives exactly 0 */
} mo_small_matrix;

typedef struct mo_block_end mo_block_end; /* see block_ends.h */

/* The factors of a tridiagonal matrix: v_i = pivot_i g_i + lower_i v_(i-1) going up, and then
 * w_i = v_i + upper_i w_(i+1) coming down. */
typedef struct {
    double *lower, *pivot, *upper;
} mo_sweeps;

typedef struct {
    const char *name; /* as in MO_SIMD */
    size_t lanes;
    void (*pass)(const mo_cascade *cascade, mo_pass *pass); /* uses up both lists of spans */

    /* The tile has no margins. Meanwhile as much as it holds is prefetched from each of `ahead`. */
    void (*short_periodic)(const mo_cascade *cascade, const mo_short_periodic *period,
                           const mo_tile *tile, const mo_runs ahead[2], double *work);

    /* The same for a symmetric cascade of few poles, without tails. The first takes adjacent lines.
     * The second takes lines whose points are adjacent, and fill whole blocks. */
    void (*abreast)(const mo_cascade *cascade, const mo_period_weights *period, const mo_tile *tile,
                    const mo_runs ahead[2], double *work);
    void (*along)(const mo_cascade *cascade, const mo_period_weights *period, const mo_tile *tile,
                  const mo_runs ahead[2], double *work);

    /* `work` is aligned, and has mo_ladder_work rows of `lanes` doubles. */
    void (*ladder)(const mo_ladder *ladder, const mo_tile *tile, double *work);
    void (*tapped)(const mo_ladder *ladder, const mo_tapped *chains, const mo_tile *tile,
                   double *work);

    /* `count` rows beyond a polynomial end, for one vector of lines. `from` is at the end and steps
     * inwards; `to` steps outwards. */
    void (*extend)(const mo_side *side, const mo_lanes *from, const mo_lanes *to, size_t count);

    /* Likewise beyond a mirror, but `from` is at point 0. The images must meet no polynomial end.
     */
    void (*mirror)(const mo_extension *extension, bool right, const mo_lanes *from,
                   const mo_lanes *to, size_t count);

    /* Solves in place for one vector of lines, `gap` apart, whose points are adjacent. */
    void (*sweep)(const mo_sweeps *factors, size_t n, double *lines, ptrdiff_t gap);

    /* Copies or adds `rows` rows of `count` values; the pitches are the distances between rows. */
    void (*copy)(double *to, size_t to_pitch, const double *from, size_t from_pitch, size_t rows,
                 size_t count, bool add);

    /* w += factor u */
    void (*add_multiple)(double *w, double factor, const double *u, size_t count);

    /* Copies or adds `count` points of one vector of lines. Adjacent points must fill a block. */
    void (*transfer)(const mo_lanes *to, const mo_lanes *from, size_t count, bool add);

    /* out = factor times the matrix times `in`, or that added to out, for one vector of adjacent
     * lines. All of `in` is read first. */
    void (*multiply)(const mo_small_matrix *matrix, double factor, const mo_lanes *in,
                     const mo_lanes *out, bool add);

    /* mo_block_end_before and mo_block_end_after, for one vector of adjacent lines. */
    void (*mix_end)(const mo_block_end *block, const mo_lanes *u, double *rises);
    void (*finish_end)(const mo_block_end *block, const mo_lanes *w, const double *rises,
                       double factor);

    /* On a periodic line of n points: d[j] = u[j] - u[j - 1], and w[j] = factor sum(response[j + k]
     * d[n - 1 - k]) over k < n. The second goes on for up to 4 vectors past n. */
    void (*difference)(const double *u, size_t n, double *d);
    void (*convolve)(const double *response, const double *d, size_t n, double factor, double *w);
} mo_kernel;

static inline size_t mo_ladder_work(const mo_tile *tile)
{
    return 3 * (tile->before + tile->length + tile->after);
}

extern const mo_kernel mo_kernel_none, mo_kernel_avx2, mo_kernel_avx512;

/* The widest kernel that the processor has, or the one that MO_SIMD names. */
mo_status mo_kernel_choose(const mo_kernel **kernel, mo_error *error);

/* Recurrences decay through the denormal numbers, which are slow. These bracket a kernel: they
 * flush denormals to zero, and then restore the calling thread's mode. */
unsigned mo_flush_denormals(void);
void mo_restore_denormals(unsigned mode);

/* Makes what this thread has written past the caches visible to the others. */
void mo_finish_bypass(void);

#endif
