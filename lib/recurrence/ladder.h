/* An operator in the form in which it is applied:
 *
 *     w = constant u + (stencil + forward chain + backward chain) d,    d = differences of u.
 *
 * The differences come first, so a constant gives exactly zero. The stencil is the middle of the
 * response to an impulse in d; the chains are its two decaying tails. Each chain is a ladder of
 * all-pass recurrences, one for each pole, with a tap on each. The taps are then coordinates in an
 * orthogonal basis (Takenaka and Malmquist's), so they stay small and nothing cancels, even where
 * poles cluster, repeat or lie near zero and partial fractions would lose every digit. All terms
 * are summed before rounding, so a multioperator's gain costs nothing here. */
#ifndef MO_RECURRENCE_LADDER_H
#define MO_RECURRENCE_LADDER_H

#include "operator/operator.h"
#include "recurrence/cascade.h"

typedef struct {
    double scale; /* the power of h that all the weights include */
    double constant;
    int differences; /* d_j is this backward difference, ending at u_(j + differences/2) */
    int low, high;   /* the stencil's offsets; low <= 0 and high >= 1 */
    double *stencil;
    mo_chain forward;  /* takes d_(j + low) as j rises */
    mo_chain backward; /* takes d_(j + high) as j falls */
    mo_cascade cascade;
} mo_ladder;

mo_status mo_ladder_make(const mo_operator *op, double h, mo_ladder *ladder, mo_error *error);
void mo_ladder_clear(mo_ladder *ladder);

#endif
