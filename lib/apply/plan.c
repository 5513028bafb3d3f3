/* A plan: an operator applied along an axis, with its terms merged, term by term, or in a buffer.
 */
#include "apply/plan.h"

#include <stdint.h>
#include <stdlib.h>

static mo_status prepare(mo_plan *p, const mo_operator *op, mo_axis axis, double h,
                         const mo_end ends[2], size_t threads, mo_error *error)
{
    const mo_layout layout = mo_axis_layout(axis);
    if (!mo_merged_takes_ends(&layout, ends))
        return mo_buffered_make(op, &layout, h, ends, threads, p->buffered, error);
    mo_ladder ladder;
    MO_TRY(mo_ladder_make(op, h, &ladder, error));
    bool apart = false;
    mo_status status = MO_OK;
    if (ends[0].kind != MO_BLOCK_END) /* which belongs to the sum of the terms */
        status = mo_terms_preferred(op, &ladder, &apart, error);
    if (status == MO_OK && !apart)
        return mo_merged_make(&ladder, &layout, ends, threads, &p->merged, error);
    mo_ladder_clear(&ladder);
    MO_TRY(status);
    return mo_terms_make(op, axis, h, ends, threads, &p->terms, error);
}

mo_status mo_plan_make(const mo_operator *op, mo_axis axis, double h, const mo_end ends[2],
                       size_t threads, mo_plan **plan, mo_error *error)
{
    *plan = NULL;
    if (!axis.outer || !axis.n || !axis.inner ||
        axis.n > PTRDIFF_MAX / (4 * sizeof(double)) / axis.outer / axis.inner)
        return MO_FAIL(error, MO_EINVAL, "a line cannot have %zu points", axis.n);
    mo_plan *p = calloc(1, sizeof *p);
    if (!p)
        return MO_NO_MEMORY(error);
    const mo_status status = prepare(p, op, axis, h, ends, threads, error);
    if (status == MO_OK)
        *plan = p;
    else
        mo_plan_free(p);
    return status;
}

void mo_plan_free(mo_plan *plan)
{
    if (!plan)
        return;
    mo_merged_free(plan->merged);
    mo_terms_free(plan->terms);
    mo_buffered_free(plan->buffered[0]);
    mo_buffered_free(plan->buffered[1]);
    free(plan->norm);
    free(plan);
}

void mo_plan_run(mo_plan *plan, double factor, const double *u, double *w, bool add)
{
    if (plan->terms)
        mo_terms_run(plan->terms, factor, u, w, add);
    if (plan->merged)
        mo_merged_run(plan->merged, factor, u, w, add);
    for (size_t i = 0; i < 2 && plan->buffered[i]; i++)
        mo_buffered_run(plan->buffered[i], factor, u, w, add || i > 0);
}

static mo_status run_checked(mo_plan *plan, double factor, const double *u, double *w, bool add)
{
    if (!plan || !u || !w || u == w)
        return MO_EINVAL;
    mo_plan_run(plan, factor, u, w, add);
    return MO_OK;
}

mo_status mo_plan_set(mo_plan *plan, double factor, const double *u, double *w)
{
    return run_checked(plan, factor, u, w, false);
}

mo_status mo_plan_add(mo_plan *plan, double factor, const double *u, double *w)
{
    return run_checked(plan, factor, u, w, true);
}

void mo_plan_apply(mo_plan *plan, const double *u, double *w)
{
    if (plan && u && w)
        mo_plan_run(plan, 1, u, w, false);
}
