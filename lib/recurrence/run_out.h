/* What the forward half of a cascade still makes once its data have become constant: rows r_0,
 * r_1, ..., which decay and depend only on its states. The backward half feels them only through
 * sum(r_s p^s) at its poles p. So, as in closure/ends.c, the remainder of that series modulo the
 * poles' polynomial stands for them all: one row for each pole, and then zeros. */
#ifndef MO_RECURRENCE_RUN_OUT_H
#define MO_RECURRENCE_RUN_OUT_H

#include "recurrence/cascade.h"

/* The states are those of the forward poles, and then the rows that the stencil keeps, oldest
 * first. */
typedef struct {
    size_t rows, states;
    double weights[MO_MAX_CASCADE + MO_MAX_TAPS][MO_MAX_CASCADE]; /* of each state in each row */
} mo_run_out;

mo_run_out mo_run_out_make(const mo_cascade *cascade);

#endif
