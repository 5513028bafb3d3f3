/* The two halves of a cascade, each on a stretch of its own. A few poles make too few chains of
 * dependence to keep the processor busy, so then the halves run together, row by row. */
#include "apply/vector/prefetch.h"
#include "apply/vector/stages.h"

#include <stdint.h>

typedef struct {
    double forward[MO_MAX_CASCADE], backward[MO_MAX_CASCADE];
    stencil taps;
} weights;

typedef struct {
    vec previous[2], forward[MO_MAX_CASCADE], window[MO_MAX_TAPS - 1 + LANES],
        backward[MO_MAX_CASCADE];
    vec x[LANES], y[LANES]; /* a block on its way in, and one on its way out */
} registers;

MO_INLINE void exchange(vec *held, vec *stored, const int count, const bool save)
{
    UNROLLED
    for (int k = 0; k < MO_MAX_TAPS; k++)
        if (k < count) {
            if (save)
                stored[k] = held[k];
            else
                held[k] = stored[k];
        }
}

typedef enum { FORWARD = 1, BACKWARD = 2, BOTH = FORWARD | BACKWARD } halves;

MO_INLINE void exchange_states(registers *r, vec *stored, const halves which, const int size,
                               const int kept, const bool save)
{
    if (which & FORWARD) {
        exchange(r->previous, stored, 2, save);
        exchange(r->forward, stored + 2, size, save);
        exchange(r->window, stored + 2 + size, kept, save);
    }
    if (which & BACKWARD)
        exchange(r->backward, stored + 2 + size + kept, size, save);
}

typedef struct {
    double *at;
    ptrdiff_t step;
} cursor;

MO_INLINE vec *next_row(cursor *c)
{
    vec *row = (vec *)c->at;
    c->at = onward(c->at, c->step);
    return row;
}

/* A group of rows of a block, from `first` on. */
MO_INLINE void run_rows(const weights *by, registers *r, cursor *made, cursor *used,
                        const int first, const halves which, const int size,
                        const mo_cascade_kind kind)
{
    const int kept = mo_taps(size, kind) - 1;
    UNROLLED
    for (int i = first; i < first + GROUP; i++) {
        if (which & FORWARD)
            r->window[kept + i] =
                through_poles(r->x[i], by->forward, r->forward, forward_poles(size, kind));
        if (which & BACKWARD)
            r->y[LANES - 1 - i] = through_poles(*next_row(used), by->backward, r->backward,
                                                backward_poles(size, kind));
    }
    if (!(which & FORWARD))
        return;
    vec rows[GROUP];
    through_stencil(rows, r->window + first, &by->taps, size, kind);
    UNROLLED
    for (int i = 0; i < GROUP; i++)
        *next_row(made) = rows[i];
    if (first + GROUP == LANES) {
        UNROLLED
        for (int k = 0; k < kept; k++)
            r->window[k] = r->window[k + LANES];
    }
}

/* With few poles the tests in the loop cost as much as the arithmetic, so the usual cases have
 * loops of their own: plain stores or none, the usual difference, and lines that lie one way. */
typedef enum { ANY_CASE, POINTS_ADJACENT, LINES_ADJACENT } usual_case;

MO_INLINE mo_difference usual_difference(const mo_cascade_kind kind)
{
    return mo_is_folded(kind) ? MO_ACROSS : MO_ONCE;
}

MO_INLINE usual_case case_of(const mo_cascade *c, const mo_pass *p, const halves which,
                             const mo_cascade_kind kind)
{
    const mo_span *in = p->forward.span, *out = p->backward.span;
    if (!(which & FORWARD) || c->difference != usual_difference(kind) || p->stream.count > 0)
        return ANY_CASE;
    const bool along = in->data.step == 1;
    if (which == BOTH && out->output != MO_DISCARD &&
        (out->output != MO_STORE || along != (out->data.step == 1)))
        return ANY_CASE;
    if (along)
        return POINTS_ADJACENT;
    return which == BOTH ? LINES_ADJACENT : ANY_CASE;
}

MO_INLINE mo_lanes column_of(const mo_span *span, size_t column, const usual_case known)
{
    const mo_lanes *d = &span->data;
    if (known == LINES_ADJACENT && d->step == 1)
        __builtin_unreachable();
    return (mo_lanes){d->at + column * LANES * (size_t)d->lane, d->lane,
                      known == POINTS_ADJACENT ? 1 : d->step};
}

MO_INLINE void run_column(const mo_cascade *c, const weights *by, mo_pass *p, registers *r,
                          size_t count, size_t column, const halves which, const usual_case known,
                          const int size, const mo_cascade_kind kind)
{
    const mo_difference how = known ? usual_difference(kind) : c->difference;
    const mo_output output = which & BACKWARD ? p->backward.span->output : MO_DISCARD;
    mo_lanes u = which & FORWARD ? column_of(p->forward.span, column, known) : (mo_lanes){0},
             w = output != MO_DISCARD ? column_of(p->backward.span, column, known)
                                      : (mo_lanes){NULL, 0, known == POINTS_ADJACENT};
    vec next[LANES];
    cursor made = {p->forward.row + column * p->pitch * LANES, p->forward.step},
           used = {p->backward.row + column * p->pitch * LANES, p->backward.step};
    /* Where there are registers to spare, a block is transposed while the one before is run. */
    const bool early = known == POINTS_ADJACENT && LANES == 8;
    if (early)
        load_block(next, u);
    do {
        count -= LANES;
        if (which & FORWARD) {
            if (!known)
                prefetch_stream(p);
            if (!early) {
                load_block(next, u);
                u.at += LANES * u.step;
            }
            UNROLLED
            for (int i = 0; i < LANES; i++)
                r->x[i] = next[i];
            take_differences(r->x, r->previous, mo_is_folded(kind) && how == MO_ACROSS,
                             how == MO_TWICE);
        }
        run_rows(by, r, &made, &used, 0, which, size, kind);
        if (early) {
            u.at += count ? LANES * u.step : 0;
            load_block(next, u);
        }
        if (GROUP < LANES)
            run_rows(by, r, &made, &used, GROUP, which, size, kind);
        if (output != MO_DISCARD) {
            w = mo_lanes_from(w, -LANES);
            write_block(r->y, w, known ? MO_STORE : output);
        }
    } while (count > 0);
}

MO_INLINE void advance(mo_span_list *c, size_t count, ptrdiff_t direction)
{
    mo_span *span = c->span;
    c->row += (ptrdiff_t)count * c->step;
    span->count -= count;
    if (span->count == 0)
        c->span++;
    else
        span->data.at += direction * (ptrdiff_t)count * span->data.step;
}

/* Many columns go a few rows at a time, so that memory is met in long runs. The more states there
 * are to exchange, the more rows it takes to repay that. */
MO_INLINE void run_halves(const mo_cascade *c, const weights *by, mo_pass *p, const halves which,
                          const int size, const mo_cascade_kind kind)
{
    const int kept = mo_taps(size, kind) - 1;
    const bool alone = p->columns == 1;
    registers r;
    exchange_states(&r, (vec *)p->states, which, size, kept, false);
    while ((!(which & FORWARD) || p->forward.span < p->forward.end) &&
           (!(which & BACKWARD) || p->backward.span < p->backward.end)) {
        const size_t turn = size <= MO_FEW_POLES ? 16 : 32;
        size_t count = p->columns == 1 ? SIZE_MAX : turn;
        if (which & FORWARD)
            count = MO_MIN(count, p->forward.span->count);
        if (which & BACKWARD)
            count = MO_MIN(count, p->backward.span->count);
        const usual_case known = size <= MO_FEW_POLES ? case_of(c, p, which, kind) : ANY_CASE;
        prefetcher prefetchers[2] = {0};
        if (p->columns > 1 && which & FORWARD)
            prefetchers[0] = prefetcher_ahead(&p->forward, count, 1);
        if (p->columns > 1 && which & BACKWARD)
            prefetchers[1] = prefetcher_ahead(&p->backward, count, -1);
        for (size_t column = 0; column < p->columns; column++) {
            prefetch_rows(&prefetchers[0], p->columns);
            prefetch_rows(&prefetchers[1], p->columns);
            /* A loop, so that each case is compiled apart. */
            UNROLLED
            for (usual_case each = ANY_CASE; each <= LINES_ADJACENT; each++)
                if (each == known)
                    run_column(c, by, p, &r, count, column, which, each, size, kind);
            if (alone)
                break;
            const size_t rows = mo_state_rows(size, kind),
                         next = column + 1 < p->columns ? column + 1 : 0;
            exchange_states(&r, (vec *)p->states + column * rows, which, size, kept, true);
            exchange_states(&r, (vec *)p->states + next * rows, which, size, kept, false);
        }
        if (which & FORWARD)
            advance(&p->forward, count, 1);
        if (which & BACKWARD)
            advance(&p->backward, count, -1);
    }
    exchange_states(&r, (vec *)p->states, which, size, kept, true);
}

MO_INLINE void run(const mo_cascade *c, mo_pass *p, const int size, const mo_cascade_kind kind)
{
    weights by;
    UNROLLED
    for (int k = 0; k < size; k++) {
        by.forward[k] = c->forward[k];
        by.backward[k] = c->backward[k];
    }
    set_stencil(&by.taps, c, p->factor, size, kind);
    if (size <= MO_FEW_POLES)
        run_halves(c, &by, p, BOTH, size, kind);
    run_halves(c, &by, p, BACKWARD, size, kind); /* first, since the other may replace its rows */
    run_halves(c, &by, p, FORWARD, size, kind);
}

#define DEFINE(size, kind)                                                                         \
    static void pass_##size##_##kind(const mo_cascade *c, mo_pass *p)                              \
    {                                                                                              \
        run(c, p, size, kind);                                                                     \
    }
#define LIST(size, kind) [size][kind] = pass_##size##_##kind,

EACH_SHAPE(DEFINE)

/* Not by memset, whose stores the next loads would have to wait for. */
MO_INLINE void clear_rows(vec *first, ptrdiff_t step, size_t count)
{
    double *row = (double *)first;
    for (size_t j = 0; j < count; j++, row = onward(row, step * LANES))
        *(vec *)row = (vec){0};
}

static void start_forward(const mo_cascade *c, const mo_pass *p)
{
    const size_t rows = mo_state_rows((int)c->size, c->kind);
    const mo_lanes *first = &p->forward.span->data;
    for (size_t column = 0; column < p->columns; column++) {
        vec *states = (vec *)p->states + column * rows;
        clear_rows(states + 1, 1, rows - c->size - 1);
        states[0] = gather(mo_lane(*first, column * LANES).at, first->lane);
        if (c->difference == MO_ACROSS)
            states[1] = states[0];
    }
}

static void start_backward(const mo_cascade *c, const mo_pass *p)
{
    const size_t rows = mo_state_rows((int)c->size, c->kind);
    for (size_t column = 1; column <= p->columns; column++)
        clear_rows((vec *)p->states + column * rows - c->size, 1, c->size);
}

/* It has at least a block of rows, which is enough for any cascade. */
static void run_out(const mo_cascade *c, const mo_pass *p)
{
    const mo_run_out *out = p->run_out;
    const size_t state_rows = mo_state_rows((int)c->size, c->kind);
    const ptrdiff_t step = p->forward.step / LANES;
    for (size_t column = 0; column < p->columns; column++) {
        const vec *states = (const vec *)p->states + column * state_rows + 2;
        vec *rows = (vec *)p->forward.row + column * p->pitch, sums[MO_MAX_CASCADE] = {0};
        for (size_t k = 0; k < out->states; k++) {
            UNROLLED
            for (int i = 0; i < MO_MAX_CASCADE; i++)
                sums[i] = times_plus(out->weights[k][i], states[k], sums[i]);
        }
        UNROLLED
        for (int i = 0; i < MO_MAX_CASCADE; i++)
            rows[i * step] = p->factor * sums[i];
        clear_rows(rows + MO_MAX_CASCADE * step, step, p->run_out_rows - MO_MAX_CASCADE);
    }
}

void KERNEL(pass)(const mo_cascade *c, mo_pass *pass)
{
    static void (*const passes[][KINDS])(const mo_cascade *, mo_pass *) = {EACH_SHAPE(LIST)};
    const bool reads = pass->forward.span < pass->forward.end;
    if (reads && pass->forward.from_rest)
        start_forward(c, pass);
    if (pass->backward.span < pass->backward.end && pass->backward.from_rest)
        start_backward(c, pass);
    passes[c->size][c->kind](c, pass);
    if (reads && pass->run_out)
        run_out(c, pass);
}
