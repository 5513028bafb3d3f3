/* Plans for any ends, and for all the lines along one axis of an array. mo.h has the simple case. */
#ifndef MO_APPLY_PLAN_H
#define MO_APPLY_PLAN_H

#include "apply/ends.h"

/* The array is u[outer][n][inner]. */
typedef struct {
    size_t outer, n, inner;
} mo_axis;

mo_status mo_plan_make(const mo_operator *op, mo_axis axis, double h, const mo_end ends[2],
                       size_t threads, mo_plan **plan, mo_error *error);

/* Like mo_plan_apply, but adds the result to w. */
void mo_plan_add(mo_plan *plan, const double *u, double *w);

#endif
