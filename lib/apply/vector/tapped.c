/* A ladder with tapped chains, on a tile. A block of rows stays in registers while it goes through
 * all the sections of a chain, so there is one pass each way, however many poles there are. */
#include "apply/vector/stages.h"
#include "recurrence/tapped_period.h"

#include <string.h>

enum { ROWS = MO_MAX(LANES, 4) }; /* in a block; with their sums they take half of the registers */

typedef struct {
    vec last, earlier;
} section_state;

/* Takes x through a section. Without `taps` it only brings the state forward. */
MO_INLINE void run_section(const mo_section *s, section_state *state, vec x[ROWS], vec w[ROWS],
                           const bool pair, const bool taps)
{
    const double p1 = s->p1, p2 = s->p2, c1 = s->c1, c2 = s->c2;
    vec last = state->last, earlier = state->earlier;
    UNROLLED
    for (int i = 0; i < ROWS; i++) {
        const vec v = times_plus(p1, last, pair ? times_plus(p2, earlier, x[i]) : x[i]);
        if (taps)
            w[i] = times_plus(c1, last, pair ? times_plus(c2, earlier, w[i]) : w[i]);
        x[i] = earlier;
        earlier = last;
        last = v;
    }
    *state = (section_state){last, earlier};
}

/* Takes a block through the sections of the first `poles`. Its row i is input[i direction], and the
 * result is added to w[i], unless w is NULL. */
MO_INLINE void run_block(const mo_tapped_chain *chain, size_t poles, section_state *states,
                         const vec *input, const ptrdiff_t direction, vec w[ROWS])
{
    const size_t pairs = poles / 2;
    vec x[ROWS];
    UNROLLED
    for (int i = 0; i < ROWS; i++)
        x[i] = input[i * direction];
    size_t k = 0;
    /* Without its taps a section would leave the processor waiting, so then they go in twos. */
    for (; !w && k + 1 < pairs; k += 2) {
        run_section(&chain->sections[k], &states[k], x, w, true, false);
        run_section(&chain->sections[k + 1], &states[k + 1], x, w, true, false);
    }
    for (; k < pairs; k++)
        run_section(&chain->sections[k], &states[k], x, w, true, w != NULL);
    if (poles % 2)
        run_section(&chain->sections[pairs], &states[pairs], x, w, false, w != NULL);
}

/* Runs a chain from rest over the `count` rows that come before `input`. Each section joins when it
 * must. */
MO_INLINE void warm_up(const mo_tapped_chain *chain, section_state *states, const vec *input,
                       ptrdiff_t count, const ptrdiff_t direction)
{
    memset(states, 0, mo_tapped_sections(chain) * sizeof *states);
    size_t poles = 0;
    for (ptrdiff_t left = count; left > 0; left -= ROWS) {
        while (poles < chain->poles && (ptrdiff_t)chain->warm_up[poles / 2] > left - ROWS)
            poles = MO_MIN(poles + 2, chain->poles);
        run_block(chain, poles, states, input - left * direction, direction, NULL);
    }
}

/* Makes the backward differences of a tile as they are needed. */
typedef struct {
    const mo_tile *tile;
    int order;
    vec *previous; /* the last row of each lower order */
    vec *rows;     /* row j ends at point j */
    ptrdiff_t next;
} differencer;

MO_INLINE void difference_until(differencer *d, ptrdiff_t end)
{
    for (; d->next < end; d->next += LANES) {
        vec x[LANES];
        read_rows(x, d->tile, d->next);
        for (int k = 0; k < d->order; k++)
            difference(x, &d->previous[k]);
        UNROLLED
        for (int i = 0; i < LANES; i++)
            d->rows[d->next + i] = x[i];
    }
}

MO_INLINE void run_stencil(const mo_ladder *l, const vec *d, vec w[ROWS])
{
    UNROLLED
    for (int i = 0; i < ROWS; i++)
        w[i] = l->stencil[0] * d[i + l->low];
    for (int k = l->low + 1; k <= l->high; k++) {
        UNROLLED
        for (int i = 0; i < ROWS; i++)
            w[i] = times_plus(l->stencil[k - l->low], d[i + k], w[i]);
    }
}

/* Sets sums[j] to the stencil's result and the forward chain's, for a block from row j on. */
MO_INLINE void forward_block(const mo_ladder *l, const mo_tapped_chain *chain,
                             section_state *states, const vec *d, ptrdiff_t j, vec *sums)
{
    vec w[ROWS];
    run_stencil(l, d + j, w);
    run_block(chain, chain->poles, states, d + l->low + j, 1, w);
    UNROLLED
    for (int i = 0; i < ROWS; i++)
        sums[j + i] = w[i];
}

/* w = those sums with the backward chain's results. */
MO_INLINE void backward_block(const mo_ladder *l, const mo_tapped_chain *chain,
                              section_state *states, const vec *d, ptrdiff_t j, const vec *sums,
                              vec w[ROWS])
{
    vec reversed[ROWS];
    UNROLLED
    for (int i = 0; i < ROWS; i++)
        reversed[i] = sums[j + ROWS - 1 - i];
    run_block(chain, chain->poles, states, d + l->high + j + ROWS - 1, -1, reversed);
    UNROLLED
    for (int i = 0; i < ROWS; i++)
        w[i] = reversed[ROWS - 1 - i];
}

MO_INLINE void write_results(const mo_tile *t, ptrdiff_t j, const vec *w, const int count)
{
    UNROLLED
    for (int first = 0; first < count; first += LANES) {
        vec block[LANES];
        UNROLLED
        for (int i = 0; i < LANES; i++)
            block[i] = t->factor * w[first + i];
        write_rows(block, t, j + first);
    }
}

/* The data are taken to be constant beyond the margins. `work` holds, in rows:
 *
 *     previous | zeros | differences, from -before to length + after | zeros | sums */
static void run_with_margins(const mo_ladder *l, const mo_tapped *chains, const mo_tile *t,
                             vec *work)
{
    const ptrdiff_t before = (ptrdiff_t)t->before, length = (ptrdiff_t)t->length,
                    after = (ptrdiff_t)t->after, centre = l->differences / 2,
                    ahead = centre + l->high, lead = l->differences - l->low;
    differencer source = {.tile = t,
                          .order = l->differences,
                          .previous = work,
                          .rows = work + lead + before,
                          .next = -before};
    const vec *d = source.rows + centre;
    vec *sums = source.rows + length + after + ahead, w[ROWS];
    memset(work, 0, (size_t)lead * sizeof(vec));
    memset(sums - ahead, 0, (size_t)ahead * sizeof(vec));
    read_rows(w, t, -before);
    source.previous[0] = w[0];

    section_state states[MO_MAX_TAPPED];
    difference_until(&source, ahead);
    warm_up(&chains->forward, states, d + l->low, before, 1);
    for (ptrdiff_t j = 0; j < length; j += ROWS) {
        /* A block early, so that the transposes overlap the arithmetic. */
        difference_until(&source, MO_MIN(j + ROWS + ahead + ROWS, length + after));
        forward_block(l, &chains->forward, states, d, j, sums);
    }

    difference_until(&source, length + after);
    warm_up(&chains->backward, states, d + l->high + length - 1, after, -1);
    for (ptrdiff_t j = length - ROWS; j >= 0; j -= ROWS) {
        backward_block(l, &chains->backward, states, d, j, sums, w);
        write_results(t, j, w, ROWS);
    }
}

/* Makes all the differences of a periodic line. They repeat from row `first` up to `end`, and a
 * block of zeros lies beyond each of those. */
MO_INLINE void difference_period(differencer *d, ptrdiff_t first, ptrdiff_t end)
{
    const mo_tile *t = d->tile;
    const ptrdiff_t n = (ptrdiff_t)t->period;
    memset(d->previous, 0, (size_t)d->order * sizeof(vec));
    for (ptrdiff_t j = -d->order; j < 0; j++) {
        const mo_lanes point = locate(t, t->u, t->u_tail, (j + d->order * n) % n);
        vec x = gather(point.at, point.lane);
        for (int k = 0; k < d->order; k++) {
            const vec lower = x;
            x -= d->previous[k];
            d->previous[k] = lower;
        }
    }
    difference_until(d, n);
    for (ptrdiff_t j = -1; j >= first; j--)
        d->rows[j] = d->rows[j + n];
    for (ptrdiff_t j = n; j < end; j++)
        d->rows[j] = d->rows[j - n];
    UNROLLED
    for (int i = 0; i < MO_MAX_LANES; i++)
        d->rows[first - 1 - i] = d->rows[end + i] = (vec){0};
}

/* Adds weights[k][i] x[k] to w[i], for `count` values of k. */
MO_INLINE void add_products(vec w[MO_PERIOD_BLOCK], double (*weights)[MO_PERIOD_BLOCK],
                            const vec *x, size_t count)
{
    for (size_t k = 0; k < count; k++) {
        UNROLLED
        for (int i = 0; i < MO_PERIOD_BLOCK; i++)
            w[i] = times_plus(weights[k][i], x[k], w[i]);
    }
}

static void find_modes(const mo_tapped_period *p, const section_state *states, vec *modes)
{
    for (size_t first = 0; first < p->modes; first += MO_PERIOD_BLOCK) {
        vec sums[MO_PERIOD_BLOCK] = {0};
        add_products(sums, p->weights + first / MO_PERIOD_BLOCK * p->states, (const vec *)states,
                     p->states);
        UNROLLED
        for (size_t i = 0; i < MO_PERIOD_BLOCK; i++)
            modes[first + i] = sums[i];
    }
}

/* Each chain goes once round from rest; see recurrence/tapped_period.h. It begins on zeros if the
 * line does not fill its blocks. `work` holds, in rows:
 *
 *     previous | zeros | differences | zeros | spare | sums */
static void run_period(const mo_ladder *l, const mo_tapped *chains, const mo_tile *t, vec *work)
{
    const ptrdiff_t n = (ptrdiff_t)t->period, length = (ptrdiff_t)t->length,
                    centre = l->differences / 2, first = centre + l->low,
                    end = n + centre + l->high;
    differencer source = {.tile = t,
                          .order = l->differences,
                          .previous = work,
                          .rows = work + l->differences + MO_MAX_LANES - l->low};
    const vec *d = source.rows + centre;
    vec *sums = source.rows + end + 2 * (ptrdiff_t)MO_MAX_LANES, modes[2][MO_MAX_MODES];
    difference_period(&source, first, end);

    section_state states[MO_MAX_TAPPED];
    memset(states, 0, mo_tapped_sections(&chains->forward) * sizeof *states);
    for (ptrdiff_t j = n - length; j < n; j += ROWS)
        forward_block(l, &chains->forward, states, d, j, sums);
    find_modes(chains->forward.period, states, modes[0]);
    for (ptrdiff_t j = n; j < length; j++)
        sums[j] = (vec){0};

    memset(states, 0, mo_tapped_sections(&chains->backward) * sizeof *states);
    for (ptrdiff_t j = length - ROWS; j >= 0; j -= ROWS)
        backward_block(l, &chains->backward, states, d, j, sums, sums + j);
    find_modes(chains->backward.period, states, modes[1]);

    const mo_period_block *forward = chains->forward.period->blocks,
                          *backward = chains->backward.period->blocks;
    for (ptrdiff_t j = 0; j < length; j += MO_PERIOD_BLOCK, forward++, backward++) {
        vec w[MO_PERIOD_BLOCK];
        UNROLLED
        for (int i = 0; i < MO_PERIOD_BLOCK; i++)
            w[i] = sums[j + i];
        add_products(w, forward->weights, modes[0], forward->modes);
        add_products(w, backward->weights, modes[1], backward->modes);
        write_results(t, j, w, MO_PERIOD_BLOCK);
    }
}

void KERNEL(tapped)(const mo_ladder *l, const mo_tapped *chains, const mo_tile *t, double *work)
{
    (t->period > 0 ? run_period : run_with_margins)(l, chains, t, (vec *)work);
}
