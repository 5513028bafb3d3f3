/* The plans of mo.h. On a uniform mesh, arrays that are packed or only have gaps are worked in
 * place. All others go through a buffer. On a stretched mesh the operator works in the index, and
 * the chain rule follows:
 *
 *     u_x = u'/x',    u_xx = u''/x'^2 - u' x''/x'^3. */
#include "api/layout.h"
#include "api/mesh.h"
#include "apply/plan.h"
#include "design/stencil.h"

#include <math.h>
#include <stdlib.h>

/* What a plan keeps of a stable closure. */
struct mo_plan_norm {
    mo_stable_closure closure;
    size_t n;
    bool stable[2];
    double spacings[]; /* dx/dindex */
};

mo_status mo_plan_periodic(const mo_operator *op, size_t n, double h, size_t threads,
                           mo_plan **plan, mo_error *error)
{
    if (plan)
        *plan = NULL;
    if (!op || !plan)
        return MO_NULL_ARGUMENT(error);
    const mo_end ends[2] = {{.kind = MO_PERIODIC}, {.kind = MO_PERIODIC}};
    return mo_plan_make(op, (mo_axis){1, n, 1}, h, ends, threads, plan, error);
}

typedef struct {
    const mo_operator *op;
    const mo_mesh *mesh;
    mo_layout layout;
    size_t threads;
    mo_mesh_closure closure;
    mo_operator *first; /* the first derivative that a second one needs on a stretched mesh */
    double *slopes, *weights;
} request;

static mo_status find_slopes(const request *r, const mo_operator *op, mo_error *error)
{
    const mo_mesh *mesh = r->mesh;
    MO_TRY(mo_mesh_metric(mesh, op, r->closure.ends, r->slopes, error));
    for (size_t j = 0; j < mesh->n; j++)
        if (!(r->slopes[j] / (mesh->x[1] - mesh->x[0]) > 0))
            return MO_FAIL(error, MO_EINVAL, "x is too rough for this operator near point %zu", j);
    return MO_OK;
}

/* Makes one of the plan's two parts, whose results are multiplied by the request's weights. */
static mo_status add_part(const request *r, const mo_operator *op, bool weighted,
                          mo_buffered **part, mo_error *error)
{
    MO_TRY(mo_buffered_make(op, &r->layout, r->mesh->h, r->closure.ends, r->threads, part, error));
    return weighted ? mo_buffered_weigh(*part, r->weights, error) : MO_OK;
}

static mo_status plan_strided(request *r, mo_plan *p, mo_error *error)
{
    if (!mo_merged_takes_strides(&r->layout) || !mo_merged_takes_ends(&r->layout, r->closure.ends))
        return add_part(r, r->op, false, p->buffered, error);
    mo_ladder ladder;
    MO_TRY(mo_ladder_make(r->op, r->mesh->h, &ladder, error));
    return mo_merged_make(&ladder, &r->layout, r->closure.ends, r->threads, &p->merged, error);
}

static mo_status plan_stretched(request *r, mo_plan *p, mo_error *error)
{
    const mo_target target = r->op->target;
    const size_t n = r->mesh->n;
    if (target.kind == MO_INTEGRAL || (target.derivative > 1 && !mo_target_is(target, 2)))
        return MO_FAIL(error, MO_EINVAL,
                       "a stretched mesh takes values, filters, first derivatives, and second ones "
                       "at its points; not %s",
                       mo_target_text(target).text);
    if (target.derivative == 2) {
        const int wanted = MO_MAX(2, MO_MIN(r->op->accuracy.order, 16)),
                  order = wanted + wanted % 2;
        MO_TRY(mo_stencil_central(mo_target_derivative(1), order, order / 4, &r->first, error));
    }
    MO_TRY(find_slopes(r, r->first ? r->first : r->op, error));
    for (size_t j = 0; j < n; j++)
        r->weights[j] = pow(r->slopes[j], -target.derivative);
    MO_TRY(add_part(r, r->op, true, &p->buffered[0], error));
    if (!r->first)
        return MO_OK;
    MO_TRY(mo_mesh_metric(r->mesh, r->op, r->closure.ends, r->weights, error));
    for (size_t j = 0; j < n; j++)
        r->weights[j] *= -pow(r->slopes[j], -3);
    return add_part(r, r->first, true, &p->buffered[1], error);
}

static mo_status keep_norm(const request *r, mo_plan *p, mo_error *error)
{
    const mo_mesh *mesh = r->mesh;
    struct mo_plan_norm *norm = p->norm = malloc(sizeof *norm + mesh->n * sizeof(double));
    if (!norm)
        return MO_NO_MEMORY(error);
    norm->closure = r->closure.closure;
    norm->n = mesh->n;
    for (size_t side = 0; side < 2; side++)
        norm->stable[side] = mesh->ends[side] == MO_END_STABLE;
    for (size_t j = 0; j < mesh->n; j++)
        norm->spacings[j] = mesh->stretched ? r->slopes[j] : mesh->h;
    return MO_OK;
}

static mo_status fulfil(request *r, mo_plan **plan, mo_error *error)
{
    const mo_mesh *mesh = r->mesh;
    const bool has_metric = mesh->stretched && mo_target_h_power(r->op->target) != 0;
    MO_TRY(mo_mesh_close(mesh, r->op, &r->closure, error));
    mo_axis axis;
    if (!has_metric && mo_layout_is_packed(&r->layout, &axis)) {
        MO_TRY(mo_plan_make(r->op, axis, mesh->h, r->closure.ends, r->threads, plan, error));
    } else {
        *plan = calloc(1, sizeof **plan);
        r->slopes = mo_doubles(mesh->n);
        r->weights = mo_doubles(mesh->n);
        if (!*plan || !r->slopes || !r->weights)
            return MO_NO_MEMORY(error);
        MO_TRY((has_metric ? plan_stretched : plan_strided)(r, *plan, error));
    }
    return r->closure.stable ? keep_norm(r, *plan, error) : MO_OK;
}

mo_status mo_plan_axis(const mo_operator *op, const mo_mesh *mesh, size_t rank, const size_t *shape,
                       size_t axis, const ptrdiff_t *u_strides, const ptrdiff_t *w_strides,
                       size_t threads, mo_plan **plan, mo_error *error)
{
    if (plan)
        *plan = NULL;
    if (!op || !mesh || !shape || !plan)
        return MO_NULL_ARGUMENT(error);
    request r = {.op = op, .mesh = mesh, .threads = threads};
    MO_TRY(mo_layout_make(rank, shape, axis, (const ptrdiff_t *const[]){u_strides, w_strides},
                          &r.layout, error));
    if (shape[axis] != mesh->n)
        return MO_FAIL(error, MO_EINVAL, "the axis has %zu points, but the mesh has %zu",
                       shape[axis], mesh->n);
    const mo_status status = fulfil(&r, plan, error);
    mo_operator_free(r.first);
    free(r.slopes);
    free(r.weights);
    if (status != MO_OK) {
        mo_plan_free(*plan);
        *plan = NULL;
    }
    return status;
}

static mo_status check_norm(const mo_plan *plan, mo_error *error)
{
    return plan->norm ? MO_OK : MO_FAIL(error, MO_EINVAL, "the plan has no stable end");
}

/* An end in a mirror has half a cell. */
mo_status mo_plan_norm(const mo_plan *plan, const double *u, double *w, mo_error *error)
{
    if (!plan || !u || !w)
        return MO_NULL_ARGUMENT(error);
    MO_TRY(check_norm(plan, error));
    const struct mo_plan_norm *norm = plan->norm;
    const size_t last = norm->n - 1, size = norm->closure.size;
    double blocks[2][MO_MAX_BLOCK] = {{0}}; /* first, since w may be u */
    for (size_t i = 0; i < 2 * size * size; i++) {
        const size_t side = i / (size * size), j = i / size % size, k = i % size,
                     at = side ? last - k : k;
        blocks[side][j] += norm->closure.norm[j][k] * norm->spacings[at] * u[at];
    }
    for (size_t j = 0; j <= last; j++)
        w[j] = norm->spacings[j] * u[j] / (j == 0 || j == last ? 2 : 1);
    for (size_t side = 0; side < 2; side++)
        for (size_t j = 0; norm->stable[side] && j < size; j++)
            w[side ? last - j : j] = blocks[side][j];
    return MO_OK;
}

mo_status mo_plan_lift(const mo_plan *plan, int end, double *lift, mo_error *error)
{
    if (!plan || !lift)
        return MO_NULL_ARGUMENT(error);
    MO_TRY(check_norm(plan, error));
    const struct mo_plan_norm *norm = plan->norm;
    if ((end != 0 && end != 1) || !norm->stable[end])
        return MO_FAIL(error, MO_EINVAL, "end %d is not a stable one", end);
    for (size_t j = 0; j < norm->n; j++) {
        const size_t depth = end ? norm->n - 1 - j : j;
        lift[j] = depth < norm->closure.size ? norm->closure.lift[depth] / norm->spacings[j] : 0;
    }
    return MO_OK;
}
