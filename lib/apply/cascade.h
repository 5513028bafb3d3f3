#ifndef MO_APPLY_CASCADE_H
#define MO_APPLY_CASCADE_H

#include "apply/ladder.h"

/* Fills in the cascade of a ladder that is otherwise complete. `top` is the ladder's numerator,
 * before it is multiplied by `scale`. */
void mo_cascade_make(mo_ladder *ladder, mo_poly top, const mo_num *scale);

#endif
