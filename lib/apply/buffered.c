/* Runs an operator on copies of the lines. A group is MO_MAX_LANES neighbouring lines, which the
 * buffer holds as rows; or, where lines are few and long, one line, which the inner plan then cuts
 * into chunks. A batch is the groups that the buffer holds at once. */
#include "apply/buffered.h"

#include "apply/block_ends.h"
#include "apply/merged.h"
#include "closure/dense.h"

#include <math.h>
#include <omp.h>
#include <stdalign.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_GROUPS = 4,
    BATCH_POINTS = 1 << 13,
    LONG_LINE = 1 << 12, /* points; the rows of a longer one would not stay in the cache */
    POINTS_PER_THREAD = 1 << 14
};

typedef struct {
    mo_merged *plan;
    double *u, *w;
} worker;

struct mo_buffered {
    const mo_kernel *kernel;
    mo_layout layout;
    size_t width, groups, batch; /* lines in a group; groups in all, and in a batch */
    mo_block_end ends[2];
    double *matrix, scale; /* of a dense line, and the power of h that multiplies it */
    double *weights;       /* of the results in a group's buffer, or NULL */
    size_t threads;
    worker workers[];
};

typedef struct {
    mo_lanes u, w;
    size_t lines;
} group;

static group locate(const mo_buffered *p, size_t index, const double *u, double *w)
{
    const mo_layout *l = &p->layout;
    const size_t in_row = mo_ceiling(l->across[0].count, p->width),
                 first = index % in_row * p->width;
    ptrdiff_t starts[2];
    mo_layout_starts(l, index / in_row, first, starts);
    return (group){{(double *)u + starts[0], l->across[0].strides[0], l->along.strides[0]},
                   {w + starts[1], l->across[0].strides[1], l->along.strides[1]},
                   MO_MIN(p->width, l->across[0].count - first)};
}

static mo_status make_worker(const mo_buffered *p, worker *k, const mo_operator *op, double h,
                             const mo_end ends[2], size_t threads, mo_error *error)
{
    const mo_axis axis = {p->batch, p->layout.along.count, p->width};
    const mo_layout packed = mo_axis_layout(axis);
    mo_ladder ladder;
    MO_TRY(mo_ladder_make(op, h, &ladder, error));
    MO_TRY(mo_merged_make(&ladder, &packed, ends, threads, &k->plan, error));
    k->u = mo_doubles(mo_axis_size(axis));
    k->w = mo_doubles(mo_axis_size(axis));
    if (!k->u || !k->w)
        return MO_NO_MEMORY(error);
    memset(k->u, 0, mo_axis_size(axis) * sizeof *k->u);
    return MO_OK;
}

static mo_status prepare(mo_buffered *p, const mo_operator *op, double h, const mo_end ends[2],
                         size_t threads, mo_error *error)
{
    const size_t n = p->layout.along.count;
    MO_TRY(mo_kernel_choose(&p->kernel, error));
    p->scale = pow(h, mo_target_h_power(op->target));
    if (mo_is_dense(n, ends))
        return (p->matrix = mo_doubles(n * n)) ? mo_dense_matrix(op, n, ends, p->matrix, error)
                                               : MO_NO_MEMORY(error);
    mo_end inner[2];
    for (size_t side = 0; side < 2; side++)
        inner[side] = mo_block_end_make(&p->ends[side], ends[side], p->scale, p->kernel);
    for (size_t i = 0; i < p->threads; i++)
        MO_TRY(make_worker(p, &p->workers[i], op, h, inner, p->groups == 1 ? threads : 1, error));
    return MO_OK;
}

mo_status mo_buffered_make(const mo_operator *op, const mo_layout *layout, double h,
                           const mo_end ends[2], size_t threads, mo_buffered **plan,
                           mo_error *error)
{
    const size_t n = layout->along.count, side_by_side = layout->across[0].count;
    const bool singly = !mo_is_dense(n, ends) &&
                        (side_by_side == 1 || (n > LONG_LINE && layout->along.strides[0] == 1));
    const size_t width = singly ? 1 : MO_MAX_LANES;
    size_t groups = mo_ceiling(side_by_side, width);
    for (size_t a = 1; a < layout->rank; a++)
        groups *= layout->across[a].count;
    const size_t most = singly ? 1 : MO_MAX(1, MO_MIN(MOST_GROUPS, BATCH_POINTS / (n * width))),
                 batches = mo_ceiling(groups, most),
                 wanted = threads ? threads : (size_t)omp_get_max_threads(),
                 worthwhile = MO_MIN(batches, groups * width * n / POINTS_PER_THREAD),
                 workers = MO_MAX(1, MO_MIN(wanted, worthwhile));

    mo_buffered *p = *plan = calloc(1, sizeof *p + workers * sizeof(worker));
    if (!p)
        return MO_NO_MEMORY(error);
    p->layout = *layout;
    p->width = width;
    p->groups = groups;
    p->batch = mo_ceiling(groups, batches);
    p->threads = workers;
    return prepare(p, op, h, ends, threads, error);
}

mo_status mo_buffered_weigh(mo_buffered *p, const double *weights, mo_error *error)
{
    const size_t n = p->layout.along.count;
    if (p->matrix) {
        for (size_t i = 0; i < n * n; i++)
            p->matrix[i] *= weights[i % n];
        return MO_OK;
    }
    if (!(p->weights = mo_doubles(n * p->width)))
        return MO_NO_MEMORY(error);
    for (size_t i = 0; i < n * p->width; i++)
        p->weights[i] = weights[i / p->width];
    return MO_OK;
}

void mo_buffered_free(mo_buffered *p)
{
    if (!p)
        return;
    for (size_t i = 0; i < p->threads; i++) {
        mo_merged_free(p->workers[i].plan);
        free(p->workers[i].u);
        free(p->workers[i].w);
    }
    free(p->matrix);
    free(p->weights);
    free(p);
}

/* The lines of a group in a buffer, from one of their ends inwards. */
static mo_lanes from_end(const mo_buffered *p, double *buffer, size_t side)
{
    const ptrdiff_t width = (ptrdiff_t)p->width;
    if (side == 0)
        return (mo_lanes){buffer, 1, width};
    return (mo_lanes){buffer + (p->layout.along.count - 1) * p->width, 1, -width};
}

static void weigh(double *restrict results, const double *restrict weights, size_t count)
{
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        results[i] *= weights[i];
}

static void run_batch(const mo_buffered *p, const worker *k, const group *groups, size_t count,
                      double factor, bool add)
{
    alignas(64) double rises[MOST_GROUPS][2][MO_MAX_BLOCK * MO_MAX_LANES];
    const size_t n = p->layout.along.count, each = n * p->width;
    for (size_t i = 0; i < count; i++) {
        mo_to_rows(p->kernel, k->u + i * each, p->width, groups[i].u, groups[i].lines, n);
        for (size_t side = 0; side < 2; side++)
            if (p->ends[side].size > 0)
                mo_block_end_before(&p->ends[side], from_end(p, k->u + i * each, side), p->width,
                                    rises[i][side]);
    }
    mo_merged_run_slabs(k->plan, count, factor, k->u, k->w, false);
    for (size_t i = 0; i < count; i++) {
        for (size_t side = 0; side < 2; side++)
            if (p->ends[side].size > 0)
                mo_block_end_after(&p->ends[side], from_end(p, k->w + i * each, side), p->width,
                                   rises[i][side], factor);
        if (p->weights)
            weigh(k->w + i * each, p->weights, each);
        mo_transfer(p->kernel, groups[i].w, from_end(p, k->w + i * each, 0), groups[i].lines, n,
                    add);
    }
}

static void run_share(const mo_buffered *p, size_t share, double factor, const double *u, double *w,
                      bool add)
{
    const size_t n = p->layout.along.count, batches = mo_ceiling(p->groups, p->batch);
    const mo_small_matrix dense = {.height = n, .width = n, .columns = p->matrix, .on_rises = true};
    for (size_t b = share * batches / p->threads; b < (share + 1) * batches / p->threads; b++) {
        const size_t count = MO_MIN(p->batch, p->groups - b * p->batch);
        group groups[MOST_GROUPS];
        for (size_t i = 0; i < count; i++)
            groups[i] = locate(p, b * p->batch + i, u, w);
        if (!p->matrix)
            run_batch(p, &p->workers[share], groups, count, factor, add);
        for (const group *g = groups; p->matrix && g < groups + count; g++)
            mo_multiply(p->kernel, &dense, factor * p->scale, g->u, g->w, g->lines, add);
    }
}

void mo_buffered_run(mo_buffered *p, double factor, const double *u, double *w, bool add)
{
    if (p->threads == 1) {
        run_share(p, 0, factor, u, w, add);
        return;
    }
#pragma omp parallel for schedule(static) num_threads((int)p->threads)
    for (size_t share = 0; share < p->threads; share++)
        run_share(p, share, factor, u, w, add);
}
