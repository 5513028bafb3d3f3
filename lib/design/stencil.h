/* Schemes on given offsets. */
#ifndef MO_DESIGN_STENCIL_H
#define MO_DESIGN_STENCIL_H

#include "design/family.h"
#include "exact/system.h"

enum { MO_MAX_UNKNOWNS = 132, MO_MAX_CENTRAL_ORDER = 64 };

typedef struct {
    size_t count;
    int at[2 * MO_MAX_OFFSET + 1]; /* ascending */
} mo_offsets;

mo_offsets mo_offsets_between(int low, int high);

typedef struct {
    mo_offsets lhs, rhs;
    mo_target target;
} mo_stencil;

/* The left side is 1 at the offset nearest 0. A boundary row may be of use even with a pole on the
 * unit circle, so that is left for the caller to check. */
mo_status mo_stencil_solve(const mo_stencil *stencil, mo_operator **op, mo_error *error);

/* The scheme of this order whose free coefficients give the finest resolution. */
mo_status mo_stencil_optimize(const mo_stencil *stencil, int order, const mo_band *band,
                              mo_operator **op, mo_error *error);

/* What the two share. The unknowns are the right side and then the left. The system gets the
 * scaling, any symmetry of the stencil, and the conditions for `order`, or as many as it
 * can hold. */
mo_status mo_stencil_conditions(mo_pool *pool, const mo_stencil *stencil, int order,
                                mo_system *system, mo_error *error);
mo_operator *mo_stencil_operator(long bits, const mo_stencil *stencil,
                                 const mo_num *x); /* unfinished */

/* The central scheme of an even order for dK, dK@1/2 or dK@-1/2, with `diagonals` on each side of
 * the left side's main one. */
mo_status mo_stencil_central(mo_target target, int order, int diagonals, mo_operator **op,
                             mo_error *error);

#endif
