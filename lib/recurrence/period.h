/* Makes a cascade of few poles periodic on a short line, with no warm-up.
 *
 * The stencil comes first. The forward poles then go once round the line from rest, and leave the
 * rows r_i and the states f. Since all is linear, the periodic rows are
 *
 *     r_i + sum(correction[i][k] f_k),
 *
 * and the backward poles, which begin at row `start` - 1 and go round, have the periodic states
 *
 *     sum(of_rows[i][k] r_i) + sum(of_forward[m][k] f_m). */
#ifndef MO_RECURRENCE_PERIOD_H
#define MO_RECURRENCE_PERIOD_H

#include "recurrence/cascade.h"

enum { MO_LONGEST_PERIOD = 320 };

typedef struct {
    size_t n;
    size_t reach; /* from this row on, `correction` and `of_rows` are zero */
    double correction[2 * MO_LONGEST_PERIOD][MO_FEW_POLES]; /* for two periods */
    double of_rows[MO_LONGEST_PERIOD][MO_FEW_POLES], of_forward[MO_FEW_POLES][MO_FEW_POLES];
} mo_period_weights;

/* `start` is less than n, which is at most MO_LONGEST_PERIOD. */
void mo_period_weights_make(const mo_cascade *cascade, size_t n, size_t start,
                            mo_period_weights *weights);

#endif
