/* A symmetric cascade of few poles on short periodic lines whose points are adjacent. There is one
 * sweep each way, which transposes each block as it goes. Two columns take turns, so that the
 * processor has two chains of dependence.
 *
 * Row i is made on reading point i, and belongs to the point that is the stencil's delay before. */
#include "apply/vector/few_poles.h"
#include "apply/vector/prefetch.h"

enum { MOST_COLUMNS = 2, BLOCK = LANES * LANES };

typedef struct {
    const mo_cascade *cascade;
    const mo_period_weights *period;
    const mo_tile *tile;
    mo_runs ahead[2];
    vec *rows; /* each has a vector for each column */
} job;

MO_INLINE void read_differences(vec x[LANES], const double *u, ptrdiff_t lane, vec previous[2],
                                mo_difference how)
{
    load_block(x, (mo_lanes){(double *)u, lane, 1});
    take_differences(x, previous, how == MO_ACROSS, how == MO_TWICE);
}

MO_INLINE void run_forward(job *work, const double *u, few_states *states, const mo_difference how,
                           const int columns, const int size)
{
    const mo_period_weights *period = work->period;
    const ptrdiff_t n = (ptrdiff_t)period->n, lane = work->tile->u.lane;
    vec x[LANES], previous[MOST_COLUMNS][2] = {0}, *rows = work->rows;
    UNROLLED
    for (ptrdiff_t column = 0; column < columns; column++) {
        UNROLLED
        for (int j = -MO_MAX_LANES; j < 0; j += LANES) { /* the end of the line fills the window */
            read_differences(x, u + column * LANES * lane + n + j, lane, previous[column], how);
            UNROLLED
            for (int i = 0; i < LANES; i++)
                enter_window(&states[column], x[i], size);
        }
    }

    const double poles[MO_FEW_POLES] = {work->cascade->forward[0], work->cascade->forward[1]};
    stencil taps;
    set_stencil(&taps, work->cascade, work->tile->factor, size, MO_SYMMETRIC);
    for (ptrdiff_t j = 0; j < n; j += LANES) {
        UNROLLED
        for (ptrdiff_t column = 0; column < columns; column++) {
            prefetch_runs(&work->ahead[0], BLOCK);
            read_differences(x, u + column * LANES * lane + j, lane, previous[column], how);
            UNROLLED
            for (int i = 0; i < LANES; i++) {
                const vec row = step_forward(&states[column], x[i], &taps, poles, size);
                add_to_backward(&states[column], period->of_rows[j + i], row, size);
                rows[(j + i) * columns + column] = row;
            }
        }
    }
}

MO_INLINE void run_backward(job *work, double *w, few_states *states, const int columns,
                            const int size)
{
    const mo_period_weights *period = work->period;
    const ptrdiff_t n = (ptrdiff_t)period->n, lane = work->tile->w.lane,
                    delay = mo_delay(work->cascade);
    const double poles[MO_FEW_POLES] = {work->cascade->backward[0], work->cascade->backward[1]};
    const mo_output output = work->tile->output;
    vec *rows = work->rows;
    for (ptrdiff_t i = 0; i < delay * columns; i++)
        rows[n * columns + i] = rows[i];
    UNROLLED
    for (ptrdiff_t column = 0; column < columns; column++)
        add_forward_to_backward(&states[column], period, size);

    for (ptrdiff_t j = n - LANES; j >= 0; j -= LANES) {
        const vec *block = rows + (j + delay) * columns;
        const double(*corrections)[MO_FEW_POLES] = period->correction + j + delay;
        UNROLLED
        for (ptrdiff_t column = 0; column < columns; column++) {
            few_states *s = &states[column];
            vec x[LANES];
            prefetch_runs(&work->ahead[1], BLOCK);
            UNROLLED
            for (ptrdiff_t i = LANES - 1; i >= 0; i--)
                x[i] =
                    through_poles(corrected(s, corrections[i], block[i * columns + column], size),
                                  poles, s->backward, size);
            write_block(x, (mo_lanes){w + column * LANES * lane + j, lane, 1}, output);
        }
    }
}

/* The usual difference has a loop of its own. */
MO_INLINE void run(job *work, size_t first_line, const int columns, const int size)
{
    const mo_difference how = work->cascade->difference;
    const double *u = mo_lane(work->tile->u, first_line).at;
    few_states states[MOST_COLUMNS] = {0};
    if (how == MO_ACROSS)
        run_forward(work, u, states, MO_ACROSS, columns, size);
    else
        run_forward(work, u, states, how, columns, size);
    run_backward(work, mo_lane(work->tile->w, first_line).at, states, columns, size);
}

#define EACH_WIDTH(X) X(1, 1) X(1, 2) X(2, 1) X(2, 2)
#define DEFINE(size, columns)                                                                      \
    static void along_##size##_##columns(job *work, size_t first_line)                             \
    {                                                                                              \
        run(work, first_line, columns, size);                                                      \
    }
#define LIST(size, columns) [size][columns] = along_##size##_##columns,

EACH_WIDTH(DEFINE)

void KERNEL(along)(const mo_cascade *c, const mo_period_weights *period, const mo_tile *tile,
                   const mo_runs ahead[2], double *work)
{
    static void (*const routines[][MOST_COLUMNS + 1])(job *, size_t) = {EACH_WIDTH(LIST)};
    job all = {c, period, tile, {ahead[0], ahead[1]}, (vec *)work};
    for (size_t column = 0; column < tile->columns; column += MOST_COLUMNS)
        routines[c->size][MO_MIN(MOST_COLUMNS, tile->columns - column)](&all, column * LANES);
}
