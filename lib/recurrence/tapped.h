/* A chain of ladder.h with two multiplications for each pole, where the ladder has three.
 *
 * The poles go two to a section, whether real or complex, and a section passes on a delayed state
 * in place of its all-pass output:
 *
 *     v = x + p1 v' + p2 v''      w += c1 v' + c2 v''      y = v''
 *
 * The taps are then the coefficients of a Newton series, with the poles as its nodes. That basis is
 * not orthogonal. But each pole is as unlike the earlier ones as it can be, so the terms usually
 * fall off and nothing cancels. */
#ifndef MO_RECURRENCE_TAPPED_H
#define MO_RECURRENCE_TAPPED_H

#include "recurrence/ladder.h"

enum { MO_MAX_TAPPED = 32 }; /* sections */

typedef struct mo_tapped_period mo_tapped_period; /* see tapped_period.h */

typedef struct {
    size_t poles; /* if they are odd, the last section has only p1 and c1 */
    mo_section sections[MO_MAX_TAPPED];

    /* Section k may start from rest so many points before the first result. The later ones have
     * small taps, and need fewer. */
    size_t warm_up[MO_MAX_TAPPED];

    mo_tapped_period *period; /* for whole periodic lines, or NULL */
} mo_tapped_chain;

static inline size_t mo_tapped_sections(const mo_tapped_chain *chain)
{
    return (chain->poles + 1) / 2;
}

typedef struct {
    mo_tapped_chain forward, backward;
} mo_tapped;

/* The sum of the sizes of its weights. */
double mo_stencil_size(const mo_ladder *ladder);

/* Returns false if there are too many poles, or if the result is less accurate than the ladder. */
bool mo_tapped_make(const mo_ladder *ladder, mo_tapped *tapped);

#endif
