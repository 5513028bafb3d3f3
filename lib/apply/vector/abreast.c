/* A symmetric cascade of few poles on short periodic lines that are adjacent. Several columns go
 * abreast, row by row, with all their states in registers. They are read and written where they
 * lie. Row i belongs to point i. */
#include "apply/vector/few_poles.h"
#include "apply/vector/prefetch.h"

enum { MOST_COLUMNS = 8 };

/* Three successive rows of u, which go round the period. */
typedef struct {
    const double *now, *last, *earlier;
    const double *first, *final;
    ptrdiff_t step;
} cursor;

MO_INLINE void advance(cursor *c)
{
    c->earlier = c->last;
    c->last = c->now;
    c->now = c->now == c->final ? c->first : c->now + c->step;
}

/* The next advance brings it to point j, which is before the end of the line. */
MO_INLINE cursor cursor_before(mo_lanes u, ptrdiff_t n, ptrdiff_t j)
{
    for (j -= 2; j < 0;)
        j += n;
    cursor c = {.now = mo_lanes_from(u, j).at,
                .first = u.at,
                .final = mo_lanes_from(u, n - 1).at,
                .step = u.step};
    advance(&c);
    return c;
}

MO_INLINE void next_differences(vec *d, cursor *c, mo_difference how, const int columns)
{
    advance(c);
    const loose *now = (const loose *)c->now, *earlier = (const loose *)c->earlier,
                *behind = how == MO_ACROSS ? earlier : (const loose *)c->last;
    UNROLLED
    for (int i = 0; i < columns; i++)
        d[i] = now[i] - behind[i];
    if (how == MO_TWICE) {
        UNROLLED
        for (int i = 0; i < columns; i++)
            d[i] -= behind[i] - earlier[i];
    }
}

/* Each of `rows` has a vector for each column. */
MO_INLINE void run_forward(const mo_cascade *c, ptrdiff_t n, const mo_tile *t, mo_runs *ahead,
                           few_states *states, vec *rows, const mo_difference how,
                           const int columns, const int size)
{
    cursor from = cursor_before(t->u, n, mo_delay(c) - 2 * size);
    vec d[MOST_COLUMNS];
    UNROLLED
    for (int j = 0; j < 2 * size; j++) {
        next_differences(d, &from, how, columns);
        UNROLLED
        for (int i = 0; i < columns; i++)
            enter_window(&states[i], d[i], size);
    }

    const double poles[MO_FEW_POLES] = {c->forward[0], c->forward[1]};
    stencil taps;
    set_stencil(&taps, c, t->factor, size, MO_SYMMETRIC);
    mo_runs runs = *ahead;
    for (ptrdiff_t j = 0; j < n; j++) {
        prefetch_runs(&runs, columns * LANES);
        next_differences(d, &from, how, columns);
        UNROLLED
        for (int i = 0; i < columns; i++)
            rows[j * columns + i] = step_forward(&states[i], d[i], &taps, poles, size);
    }
    *ahead = runs;
}

MO_INLINE void store_row(double *to, const vec *row, const int columns, const mo_output output)
{
    UNROLLED
    for (int i = 0; i < columns; i++)
        store(to + (ptrdiff_t)i * LANES, row[i], output);
}

MO_INLINE void run_backward(const mo_cascade *c, const mo_period_weights *period, const mo_tile *t,
                            mo_runs *ahead, few_states *states, const vec *rows, const int columns,
                            const int size)
{
    const ptrdiff_t reach = (ptrdiff_t)period->reach;
    for (ptrdiff_t j = reach - 1; j >= 0; j--) {
        UNROLLED
        for (int i = 0; i < columns; i++)
            add_to_backward(&states[i], period->of_rows[j], rows[j * columns + i], size);
    }
    UNROLLED
    for (int i = 0; i < columns; i++)
        add_forward_to_backward(&states[i], period, size);

    const double poles[MO_FEW_POLES] = {c->backward[0], c->backward[1]};
    const mo_lanes w = t->w;
    const mo_output output = t->output;
    mo_runs runs = *ahead;
    for (ptrdiff_t j = (ptrdiff_t)period->n - 1; j >= 0; j--) {
        prefetch_runs(&runs, columns * LANES);
        vec x[MOST_COLUMNS];
        UNROLLED
        for (int i = 0; i < columns; i++)
            x[i] = rows[j * columns + i];
        if (j < reach) {
            UNROLLED
            for (int i = 0; i < columns; i++)
                x[i] = corrected(&states[i], period->correction[j], x[i], size);
        }
        UNROLLED
        for (int i = 0; i < columns; i++)
            x[i] = through_poles(x[i], poles, states[i].backward, size);
        double *to = mo_lanes_from(w, j).at;
        if (output == MO_STORE)
            store_row(to, x, columns, MO_STORE);
        else if (output == MO_ADD)
            store_row(to, x, columns, MO_ADD);
        else
            store_row(to, x, columns, MO_BYPASS);
    }
    *ahead = runs;
}

/* With 16 registers the states stay in them only if the usual difference has a loop of its own. */
MO_INLINE void run(const mo_cascade *c, const mo_period_weights *period, const mo_tile *t,
                   mo_runs ahead[2], vec *rows, const int columns, const int size)
{
    const ptrdiff_t n = (ptrdiff_t)period->n;
    few_states states[MOST_COLUMNS] = {0};
    if (LANES < 8 && c->difference == MO_ACROSS)
        run_forward(c, n, t, &ahead[0], states, rows, MO_ACROSS, columns, size);
    else
        run_forward(c, n, t, &ahead[0], states, rows, c->difference, columns, size);
    run_backward(c, period, t, &ahead[1], states, rows, columns, size);
}

typedef void routine(const mo_cascade *c, const mo_period_weights *period, const mo_tile *t,
                     mo_runs ahead[2], vec *rows);

#define EACH_WIDTH(X) X(1, 1) X(1, 2) X(1, 4) X(1, 8) X(2, 1) X(2, 2) X(2, 4)
#define DEFINE(size, columns)                                                                      \
    static void abreast_##size##_##columns(const mo_cascade *c, const mo_period_weights *period,   \
                                           const mo_tile *t, mo_runs ahead[2], vec *rows)          \
    {                                                                                              \
        run(c, period, t, ahead, rows, columns, size);                                             \
    }
#define LIST(size, columns) [size][columns] = abreast_##size##_##columns,

EACH_WIDTH(DEFINE)

/* Takes as many columns at a time as suit the registers. */
void KERNEL(abreast)(const mo_cascade *c, const mo_period_weights *period, const mo_tile *tile,
                     const mo_runs ahead[2], double *work)
{
    static routine *const routines[][MOST_COLUMNS + 1] = {EACH_WIDTH(LIST)};
    mo_runs runs[2] = {ahead[0], ahead[1]};
    mo_tile part = {.u = tile->u,
                    .w = tile->w,
                    .columns = (LANES == 8 ? MOST_COLUMNS : MOST_COLUMNS / 2) / c->size,
                    .factor = tile->factor,
                    .output = tile->output};
    for (size_t left = tile->columns; left > 0; left -= part.columns) {
        while (part.columns > left)
            part.columns /= 2;
        routines[c->size][part.columns](c, period, &part, runs, (vec *)work);
        part.u = mo_lane(part.u, part.columns * LANES);
        part.w = mo_lane(part.w, part.columns * LANES);
    }
}
