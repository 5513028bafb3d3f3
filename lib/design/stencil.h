/* The scheme of highest order on given offsets, in exact arithmetic. */
#ifndef MO_DESIGN_STENCIL_H
#define MO_DESIGN_STENCIL_H

#include "operator/operator.h"

typedef struct {
    size_t count;
    int at[2 * MO_MAX_OFFSET + 1]; /* ascending */
} mo_offsets;

mo_offsets mo_offsets_between(int low, int high);

/* The left side is 1 at offset 0. */
mo_status mo_stencil_solve(const mo_offsets *lhs, const mo_offsets *rhs, mo_target target,
                           mo_operator **op, mo_error *error);

#endif
