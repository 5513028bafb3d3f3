/* Plans for any ends, and for all the lines along one axis of an array. mo.h has the
 * simple case. */
#ifndef MO_APPLY_PLAN_H
#define MO_APPLY_PLAN_H

#include "apply/ends.h"

/* The array is u[outer][n][inner]. */
typedef struct {
    size_t outer, n, inner;
} mo_axis;

static inline size_t mo_axis_size(mo_axis axis)
{
    return axis.outer * axis.n * axis.inner;
}

/* Where line number `line`, of outer times inner, begins. */
static inline size_t mo_line_start(mo_axis axis, size_t line)
{
    return line / axis.inner * axis.n * axis.inner + line % axis.inner;
}

mo_status mo_plan_make(const mo_operator *op, mo_axis axis, double h, const mo_end ends[2],
                       size_t threads, mo_plan **plan, mo_error *error);

/* Like mo_plan_apply, but the result is multiplied by `factor`, and may be added to w. */
void mo_plan_run(mo_plan *plan, double factor, const double *u, double *w, bool add);

#endif
