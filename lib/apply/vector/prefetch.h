/* How a pass asks for data that are beyond the caches. */
#ifndef MO_APPLY_VECTOR_PREFETCH_H
#define MO_APPLY_VECTOR_PREFETCH_H

#include "apply/vector/vec.h"

/* The hardware follows a run of prefetches, and gets ahead of it. */
MO_INLINE void prefetch_stream(mo_pass *p)
{
    enum { BLOCK = LANES * LANES };
    if (p->stream.at >= p->stream.end)
        return;
    UNROLLED
    for (int i = 0; i < BLOCK; i += MO_MAX_LANES)
        __builtin_prefetch(p->stream.u + p->stream.at + i, 0, 2);
    if (p->stream.w) {
        UNROLLED
        for (int i = 0; i < BLOCK; i += MO_MAX_LANES)
            __builtin_prefetch(p->stream.w + p->stream.at + i, 0, 2);
    }
    p->stream.at += BLOCK;
}

/* The hardware does not foresee the far rows of a wide tile. So while one block of rows is run, the
 * next is asked for, in the order in which it lies. */
typedef struct {
    const double *row; /* or NULL */
    ptrdiff_t step;
    size_t at;
} scout;

static inline scout scout_ahead(const mo_course *c, ptrdiff_t direction)
{
    const bool same = c->leg < c->end && c->leg->count > MO_MAX_LANES;
    const mo_leg *leg = same ? c->leg : c->end - c->leg > 1 ? c->leg + 1 : NULL;
    if (!leg || leg->data.lane != 1 || leg->output == MO_BYPASS)
        return (scout){0};
    const ptrdiff_t step = direction * leg->data.step;
    return (scout){leg->data.at + (same ? MO_MAX_LANES * step : 0) + MO_MIN(step, 0), step};
}

/* One column's share. */
MO_INLINE void prefetch_rows(scout *s, size_t columns)
{
    for (int i = 0; s->row && i < LANES; i++) {
        __builtin_prefetch(s->row + s->at, 0, 2);
        s->at += MO_MAX_LANES;
        if (s->at >= columns * LANES) {
            s->at = 0;
            s->row += s->step;
        }
    }
}

#endif
