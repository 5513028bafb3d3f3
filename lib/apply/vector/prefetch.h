/* How the kernel asks for data that are beyond the caches. */
#ifndef MO_APPLY_VECTOR_PREFETCH_H
#define MO_APPLY_VECTOR_PREFETCH_H

#include "apply/vector/vec.h"

/* Returns the line after the last. */
MO_INLINE const double *prefetch_lines(const double *at, ptrdiff_t step, const int count)
{
    UNROLLED
    for (int i = 0; i < count; i++, at = onward(at, step))
        __builtin_prefetch(at, 0, 2);
    return at;
}

/* The hardware follows a run of prefetches, and gets ahead of it. */
MO_INLINE void prefetch_stream(mo_pass *p)
{
    enum { LINES = (LANES * LANES + MO_MAX_LANES - 1) / MO_MAX_LANES };
    if (p->stream.count <= 0)
        return;
    p->stream.count -= LINES;
    p->stream.u = prefetch_lines(p->stream.u, p->stream.step, LINES);
    if (p->stream.w)
        p->stream.w = prefetch_lines(p->stream.w, p->stream.step, LINES);
}

/* Asks for the next `count` doubles. */
MO_INLINE void prefetch_runs(mo_runs *runs, const int count)
{
    if (runs->count == 0)
        return;
    UNROLLED
    for (int i = 0; i < count; i += MO_MAX_LANES)
        __builtin_prefetch(runs->first + runs->done + i, 0, 2);
    runs->done += (size_t)count;
    if (runs->done >= runs->length && --runs->count > 0) {
        runs->first += runs->pitch;
        runs->done = 0;
    }
}

/* The hardware does not foresee the far rows of a wide tile. So while a few rows are run, the next
 * few are asked for, in the order in which they lie. */
typedef struct {
    const double *first;
    ptrdiff_t step;
    size_t rows, row, at;
} prefetcher;

/* For what follows the next `count` rows of a list of spans. */
static inline prefetcher prefetcher_ahead(const mo_span_list *c, size_t count, ptrdiff_t direction)
{
    const size_t skipped = c->span->count > count ? count : 0;
    const mo_span *span = skipped ? c->span : c->span + 1;
    if (span == c->end || span->data.lane != 1 || span->output == MO_BYPASS)
        return (prefetcher){0};
    const ptrdiff_t step = direction * span->data.step;
    return (prefetcher){span->data.at + (ptrdiff_t)skipped * step + MO_MIN(step, 0), step,
                        MO_MIN(count, span->count - skipped)};
}

/* One column's share. */
MO_INLINE void prefetch_rows(prefetcher *s, size_t columns)
{
    for (size_t done = 0; s->row < s->rows && done < s->rows * LANES; done += MO_MAX_LANES) {
        __builtin_prefetch(s->first + (ptrdiff_t)s->row * s->step + s->at, 0, 2);
        s->at += MO_MAX_LANES;
        if (s->at >= columns * LANES) {
            s->at = 0;
            s->row++;
        }
    }
}

#endif
