/* The steps of a symmetric cascade of few poles on short periodic lines, in the terms of
 * recurrence/period.h. Callers fix the size at compile time. */
#ifndef MO_APPLY_VECTOR_FEW_POLES_H
#define MO_APPLY_VECTOR_FEW_POLES_H

#include "apply/vector/stages.h"

/* What a column keeps in registers. */
typedef struct {
    vec window[2 * MO_FEW_POLES]; /* the last differences, oldest first */
    vec forward[MO_FEW_POLES], backward[MO_FEW_POLES];
} few_states;

MO_INLINE void enter_window(few_states *s, vec d, const int size)
{
    UNROLLED
    for (int k = 1; k < 2 * size; k++)
        s->window[k - 1] = s->window[k];
    s->window[2 * size - 1] = d;
}

/* Takes a difference through the stencil and the forward poles, and returns the row. */
MO_INLINE vec step_forward(few_states *s, vec d, const stencil *taps, const double *poles,
                           const int size)
{
    vec sum = taps->weights[size] * s->window[size];
    UNROLLED
    for (int k = 0; k < size; k++) {
        const vec opposite = k == 0 ? d : s->window[2 * size - k];
        sum = times_plus(taps->weights[k], s->window[k] + opposite, sum);
    }
    enter_window(s, d, size);
    return through_poles(sum, poles, s->forward, size);
}

/* Adds a multiple of x to each backward state. */
MO_INLINE void add_to_backward(few_states *s, const double *weights, vec x, const int size)
{
    UNROLLED
    for (int k = 0; k < size; k++)
        s->backward[k] = times_plus(weights[k], x, s->backward[k]);
}

MO_INLINE void add_forward_to_backward(few_states *s, const mo_period_weights *period,
                                       const int size)
{
    UNROLLED
    for (int m = 0; m < size; m++)
        add_to_backward(s, period->of_forward[m], s->forward[m], size);
}

MO_INLINE vec corrected(const few_states *s, const double *correction, vec row, const int size)
{
    UNROLLED
    for (int k = 0; k < size; k++)
        row = times_plus(correction[k], s->forward[k], row);
    return row;
}

#endif
