/* Chooses the kernel routine that suits a ladder and an array, cuts the array into tiles for it,
 * and shares the tiles among threads. */
#include "apply/merged.h"

#include "apply/exact_periodic.h"
#include "apply/pipeline.h"
#include "apply/short_lines.h"
#include "closure/dense.h"
#include "recurrence/tapped_period.h"

#include <omp.h>
#include <stdint.h>
#include <stdlib.h>

enum {
    CASCADE_CHUNK = 1 << 12,
    TAPPED_CHUNK = 1 << 11,
    LADDER_CHUNK = 1 << 8,         /* a ladder makes many passes, so its tile must stay in cache */
    LONGEST_WITH_BLOCKS = 1 << 12, /* such a line is one tile */
    WIDE = 128,                    /* lines */
    FAR = 1 << 18,                 /* points between the ends of a line */
    PANEL = 64,                    /* lines */
    PITCH = PANEL + MO_MAX_LANES,
    NEAR_CACHES = 1 << 15,      /* points that fit them, with their results */
    PERIODIC_MARGIN = 1 << 12,  /* beyond this the exact periodic start does less work */
    LONGEST_MARGIN = 1 << 18,   /* a pole about 2e-4 from the unit circle */
    POINTS_PER_THREAD = 1 << 15 /* fewer do not repay the thread */
};

typedef enum { BY_EXACT_PERIODIC, BY_PIPELINE, BY_SHORT_PERIODIC, BY_TAPPED, BY_LADDER } method;

struct mo_merged {
    mo_ladder ladder;
    method by;
    mo_exact_periodic *exact_periodic;
    mo_short_lines short_lines;
    mo_tapped tapped;
    mo_run_out run_out;
    mo_block_end *blocks; /* two, or NULL */
    mo_tiling tiling;
    bool panels; /* far-strided lines are copied together first */
    size_t threads, work_per_thread;
    double *work;
};

static void set_margins(mo_tile *shape, const mo_ladder *l)
{
    const mo_cascade *c = &l->cascade;
    const int behind = (l->differences + 1) / 2, ahead = l->differences / 2;
    if (c->exists) {
        const int low = MO_MIN(c->high + 1 - mo_stencil_span(c), 0);
        shape->before = mo_whole_blocks(c->forward_decay + (size_t)(behind - low));
        shape->after =
            mo_whole_blocks(c->backward_decay) + mo_whole_blocks((size_t)c->high + (size_t)ahead);
    } else {
        shape->before = mo_whole_blocks(l->forward.decay + (size_t)(behind - l->low));
        shape->after = mo_whole_blocks(l->backward.decay + (size_t)(ahead + l->high));
    }
}

/* The ghosts of a polynomial end that may differ from its last point. */
static size_t varying_ghosts(const mo_side *side)
{
    return side->points > 1 ? side->ghosts : 0;
}

/* Past a free end the data are constant after a few ghosts, so nothing need be warmed up. */
static void shorten_margin_before(mo_tiling *t)
{
    const size_t ghosts = varying_ghosts(&t->extension.sides[0]);
    t->shape.before = MO_MIN(t->shape.before, ghosts > 0 ? mo_whole_blocks(ghosts + 2) : 0);
}

/* At the other end the forward half stops when it has made the line's own rows and the differences
 * have died. The few rows of its run-out stand for the rest. */
static void shorten_margin_after(mo_merged *p)
{
    mo_tiling *t = &p->tiling;
    p->run_out = mo_run_out_make(&p->ladder.cascade);
    const size_t delay = (size_t)mo_delay(&p->ladder.cascade),
                 ghosts = varying_ghosts(&t->extension.sides[1]),
                 read = mo_whole_blocks(t->axis.n + MO_MAX(delay, ghosts + 2)),
                 used = mo_whole_blocks(read - delay + p->run_out.rows),
                 end = mo_whole_blocks(used + delay);
    const size_t whole = t->shape.after;
    t->shape.after = end - t->shape.length;
    if (!mo_pipeline_is_one_segment(t)) { /* the margin also serves between segments */
        t->shape.after = whole;
        return;
    }
    t->unread = end - read;
    t->run_out = t->unread > 0 ? &p->run_out : NULL;
}

/* After a periodic line the forward half would repeat the rows that it made from point 0 on. They
 * can be copied, if the margin before the line has warmed up even the first. */
static void wrap_margin(mo_merged *p)
{
    const mo_cascade *c = &p->ladder.cascade;
    mo_tiling *t = &p->tiling;
    if (!mo_pipeline_is_one_segment(t) || t->shape.after + MO_MAX_LANES > t->axis.n)
        return;
    t->unread = t->shape.after;
    t->shape.before = mo_whole_blocks(c->forward_decay +
                                      (size_t)(mo_stencil_span(c) - 1 + p->ladder.differences));
}

/* Past a free end the differences are zero after a few ghosts, and so the two chains of a ladder
 * are at rest there. */
static void shorten_tapped_margins(mo_tiling *t, size_t differences)
{
    size_t *const margins[2] = {&t->shape.before, &t->shape.after};
    for (size_t i = 0; i < 2; i++) {
        const mo_side *side = &t->extension.sides[i];
        if (side->kind == MO_POLYNOMIAL)
            *margins[i] = MO_MIN(*margins[i], mo_whole_blocks(varying_ghosts(side) + differences));
    }
}

static size_t chunk_for(method by)
{
    if (by == BY_LADDER)
        return LADDER_CHUNK;
    return by == BY_TAPPED ? TAPPED_CHUNK : CASCADE_CHUNK;
}

/* Points that lie far apart fall on the same sets of the cache, and use a line of it for one
 * vector. So many such lines are taken together: in a wide tile, or copied to a panel. */
static void cut(mo_merged *p)
{
    mo_tiling *t = &p->tiling;
    const mo_axis a = t->axis;
    const size_t slab = a.inner > 1 ? a.n * a.inner : 0;
    p->panels = !p->ladder.cascade.exists && slab > NEAR_CACHES && a.inner >= 16 * (size_t)PANEL &&
                a.n <= LADDER_CHUNK;
    size_t width = p->panels ? PANEL : t->kernel->lanes;
    if (p->by == BY_PIPELINE && (slab > FAR || (slab > 0 && mo_axis_size(a) >= MO_ALL_CACHES)))
        width = MO_MIN(WIDE, mo_whole_blocks(mo_ceiling(a.inner, mo_ceiling(p->threads, a.outer))));
    if (p->by == BY_SHORT_PERIODIC)
        width *= mo_short_lines_columns(&p->short_lines, t);
    else
        set_margins(&t->shape, &p->ladder);
    const size_t chunk = t->blocks ? LONGEST_WITH_BLOCKS : chunk_for(p->by);
    mo_tiling_cut(t, chunk, width, p->by == BY_SHORT_PERIODIC);
    const mo_side *sides = t->extension.sides;
    if (p->by == BY_PIPELINE && !t->split && t->pieces == 1) {
        if (sides[0].kind == MO_POLYNOMIAL)
            shorten_margin_before(t);
        if (sides[1].kind == MO_POLYNOMIAL)
            shorten_margin_after(p);
    }
    if (p->by == BY_TAPPED && !t->split && t->pieces == 1) {
        shorten_tapped_margins(t, (size_t)p->ladder.differences);
        t->repeats = t->extension.sides[0].kind == MO_PERIODIC;
    }
    if (p->by == BY_PIPELINE && t->extension.sides[0].kind == MO_PERIODIC && !t->split)
        wrap_margin(p);
}

static method choose(const mo_merged *p, bool periodic, size_t decay)
{
    const mo_cascade *c = &p->ladder.cascade;
    const mo_axis a = p->tiling.axis;
    const size_t n = a.n, lines = a.outer * a.inner;
    if (periodic && lines <= 2 && n <= MO_CIRCULANT_POINTS)
        return BY_EXACT_PERIODIC;
    if (periodic && c->exists && mo_short_lines_suit(c, a, decay))
        return BY_SHORT_PERIODIC;
    if (periodic && decay > MO_MIN(n * MO_MIN(lines, MO_MAX_LANES), PERIODIC_MARGIN))
        return BY_EXACT_PERIODIC;
    return c->exists ? BY_PIPELINE : BY_LADDER;
}

/* The doubles that each thread needs. */
static size_t work_of(const mo_merged *p)
{
    const mo_tiling *t = &p->tiling;
    if (p->by == BY_PIPELINE)
        return mo_pipeline_work(&p->ladder.cascade, t);
    if (p->by == BY_SHORT_PERIODIC)
        return mo_short_lines_work(&p->short_lines, t);
    return t->kernel->lanes * mo_ladder_work(&t->shape) + mo_tiling_room(t) +
           (p->panels ? 2 * t->axis.n * PITCH : 0);
}

static mo_status prepare(mo_merged *p, const mo_end ends[2], size_t threads, mo_error *error)
{
    const mo_ladder *l = &p->ladder;
    mo_tiling *t = &p->tiling;
    const size_t n = t->axis.n, decay = MO_MAX(l->forward.decay, l->backward.decay);
    MO_TRY(mo_extension_make(&t->extension, l, n, ends, error));
    p->by = choose(p, ends[0].kind == MO_PERIODIC, decay);
    if (p->by == BY_EXACT_PERIODIC)
        return (p->exact_periodic = mo_exact_periodic_alloc(l, n, t->kernel)) ? MO_OK
                                                                              : MO_NO_MEMORY(error);
    if (decay > LONGEST_MARGIN)
        return MO_FAIL(error, MO_ENUMERIC,
                       "a pole lies too near the unit circle for a bounded line");
    if (p->by == BY_LADDER && mo_tapped_make(l, &p->tapped))
        p->by = BY_TAPPED;
    if (p->by == BY_SHORT_PERIODIC)
        mo_short_lines_make(&l->cascade, t->axis, &p->short_lines);

    p->threads = threads ? threads : (size_t)omp_get_max_threads();
    p->threads = MO_MAX(1, MO_MIN(p->threads, mo_axis_size(t->axis) / POINTS_PER_THREAD));
    cut(p);
    if (t->repeats)
        MO_TRY(mo_tapped_period_make(l, n, &p->tapped, error));
    p->work_per_thread = mo_whole_blocks(work_of(p));
    return (p->work = mo_doubles(p->threads * p->work_per_thread)) ? MO_OK : MO_NO_MEMORY(error);
}

mo_status mo_merged_make(mo_ladder *ladder, const mo_layout *layout, const mo_end ends[2],
                         size_t threads, mo_merged **plan, mo_error *error)
{
    mo_merged *p = *plan = malloc(sizeof *p);
    if (!p) {
        mo_ladder_clear(ladder);
        return MO_NO_MEMORY(error);
    }
    *p = (mo_merged){.ladder = *ladder,
                     .tiling = {.layout = *layout, .axis = mo_layout_axis(layout)},
                     .threads = 1};
    MO_TRY(mo_kernel_choose(&p->tiling.kernel, error));
    if (ends[0].kind != MO_BLOCK_END)
        return prepare(p, ends, threads, error);

    if (!(p->tiling.blocks = p->blocks = malloc(2 * sizeof *p->blocks)))
        return MO_NO_MEMORY(error);
    mo_end inner[2];
    for (size_t side = 0; side < 2; side++)
        inner[side] =
            mo_block_end_make(&p->blocks[side], ends[side], ladder->scale, p->tiling.kernel);
    return prepare(p, inner, threads, error);
}

bool mo_merged_takes_ends(const mo_layout *l, const mo_end ends[2])
{
    if (ends[0].kind != MO_BLOCK_END && ends[1].kind != MO_BLOCK_END)
        return true;
    return ends[0].kind == ends[1].kind && !mo_is_dense(l->along.count, ends) &&
           l->along.count <= LONGEST_WITH_BLOCKS && l->across[0].count >= MO_MAX_LANES;
}

bool mo_merged_takes_strides(const mo_layout *l)
{
    const bool along = l->along.strides[0] == 1;
    const ptrdiff_t *near = along ? l->along.strides : l->across[0].strides,
                    *far = along ? l->across[0].strides : l->along.strides;
    return near[0] == 1 && near[1] == 1 && far[0] > 1 && far[1] > 1 &&
           l->across[0].count >= MO_MAX_LANES;
}

void mo_merged_free(mo_merged *plan)
{
    if (!plan)
        return;
    mo_exact_periodic_free(plan->exact_periodic);
    mo_extension_clear(&plan->tiling.extension);
    mo_ladder_clear(&plan->ladder);
    mo_tapped_period_clear(&plan->tapped);
    free(plan->blocks);
    free(plan->work);
    free(plan);
}

static void run_ladder(const mo_merged *p, const mo_place *at, double factor, mo_output output,
                       double *work)
{
    const mo_tiling *t = &p->tiling;
    mo_tile tile = {.factor = factor, .output = output};
    mo_tile_open(t, at, work + t->kernel->lanes * mo_ladder_work(&t->shape), &tile);
    if (p->by == BY_TAPPED)
        t->kernel->tapped(&p->ladder, &p->tapped, &tile, work);
    else
        t->kernel->ladder(&p->ladder, &tile, work);
    mo_tile_close(t, at, &tile, output == MO_ADD);
}

static void run_panel(const mo_merged *p, const mo_place *at, double factor, mo_output output,
                      double *work)
{
    const mo_kernel *kernel = p->tiling.kernel;
    const mo_axis a = p->tiling.axis;
    double *in = work, *out = in + a.n * PITCH;
    kernel->copy(in, PITCH, at->u.at, (size_t)at->u.step, a.n, at->lines, false);
    for (size_t i = 0; i < at->lines; i += kernel->lanes)
        run_ladder(p,
                   &(mo_place){{in + i, 1, PITCH},
                               {out + i, 1, PITCH},
                               MO_MIN(kernel->lanes, at->lines - i)},
                   factor, MO_STORE, out + a.n * PITCH);
    kernel->copy(at->w.at, (size_t)at->w.step, out, PITCH, a.n, at->lines, output == MO_ADD);
}

/* Short lines give the hardware no time to notice the streams. */
static void prefetch(const double *u, size_t count)
{
    for (size_t i = 0; i < MO_MIN(count, 8192); i += MO_MAX_LANES)
        __builtin_prefetch(u + i, 0, 2);
}

static void run_ladders(const mo_merged *p, size_t first, size_t end, const mo_pipeline *job,
                        double *work)
{
    const mo_tiling *t = &p->tiling;
    const mo_axis a = t->axis;
    for (size_t index = first; index < end; index++) {
        const mo_place at = mo_tiling_locate(t, index, job->u, job->w);
        if (job->distant && !t->split && a.inner == 1 && index + 2 < end)
            prefetch(mo_tiling_locate(t, index + 1, job->u, job->w).u.at, at.lines * a.n);
        (p->panels ? run_panel : run_ladder)(p, &at, job->factor, job->output, work);
    }
}

static void run_exactly(const mo_merged *p, size_t lines, const mo_pipeline *job)
{
    const mo_layout *l = &p->tiling.layout;
    for (size_t line = 0; line < lines; line++) {
        ptrdiff_t starts[2];
        mo_layout_starts(l, line / l->across[0].count, line % l->across[0].count, starts);
        mo_exact_periodic_apply(p->exact_periodic, job->u + starts[0], job->w + starts[1],
                                l->along.strides, job->factor, job->output == MO_ADD);
    }
}

/* The tiles that cover the first slabs. Lines of adjacent points share tiles, so they take all. */
static size_t tiles_in(const mo_tiling *t, size_t slabs)
{
    return (t->axis.inner > 1 ? slabs * t->across : t->groups) * t->pieces;
}

static void run_share(const mo_merged *p, size_t slabs, size_t share, const mo_pipeline *job)
{
    const mo_axis a = p->tiling.axis;
    const size_t tiles = tiles_in(&p->tiling, slabs), first = share * tiles / p->threads,
                 end = (share + 1) * tiles / p->threads;
    const unsigned mode = mo_flush_denormals();
    if (p->by == BY_EXACT_PERIODIC) {
        run_exactly(p, slabs * a.inner, job);
    } else if (p->by == BY_PIPELINE) {
        mo_pipeline_run(job, first, end, p->work + share * p->work_per_thread);
    } else if (p->by == BY_SHORT_PERIODIC) {
        mo_short_lines_run(job, &p->short_lines, first, end, p->work + share * p->work_per_thread);
    } else {
        run_ladders(p, first, end, job, p->work + share * p->work_per_thread);
    }
    if (job->output == MO_BYPASS)
        mo_finish_bypass();
    mo_restore_denormals(mode);
}

/* Whether every block of results fills whole lines of the cache. */
static bool is_aligned(const mo_tiling *t, const double *w)
{
    const mo_layout *l = &t->layout;
    bool aligned =
        t->kernel->lanes == MO_MAX_LANES && (uintptr_t)w % (MO_MAX_LANES * sizeof *w) == 0;
    for (size_t a = 0; a <= l->rank; a++) {
        const mo_extent *e = a < l->rank ? &l->across[a] : &l->along;
        aligned &= e->count == 1 || e->strides[1] == 1 || e->strides[1] % MO_MAX_LANES == 0;
    }
    return aligned;
}

/* w += constant u on the first lines, in runs of adjacent values. */
static void add_constant(const mo_tiling *t, size_t lines, double constant, const double *u,
                         double *w)
{
    const mo_layout *l = &t->layout;
    const bool along = t->axis.inner == 1;
    const mo_extent *near = along ? &l->along : &l->across[0],
                    *far = along ? &l->across[0] : &l->along;
    const bool packed =
        far->strides[0] == (ptrdiff_t)near->count && far->strides[1] == (ptrdiff_t)near->count;
    const size_t runs = packed ? 1 : far->count, length = near->count * (far->count / runs);
    for (size_t set = 0; set < lines / l->across[0].count; set++) {
        ptrdiff_t starts[2];
        mo_layout_starts(l, set, 0, starts);
        for (ptrdiff_t j = 0; j < (ptrdiff_t)runs; j++)
            t->kernel->add_multiple(w + starts[1] + j * far->strides[1], constant,
                                    u + starts[0] + j * far->strides[0], length);
    }
}

void mo_merged_run_slabs(mo_merged *p, size_t slabs, double factor, const double *u, double *w,
                         bool add)
{
    const bool distant = mo_axis_size(p->tiling.axis) >= MO_ALL_CACHES;
    const mo_output replace = distant && is_aligned(&p->tiling, w) ? MO_BYPASS : MO_STORE;
    const mo_pipeline job = {&p->ladder.cascade,     &p->tiling, factor, u, w,
                             add ? MO_ADD : replace, distant};
    if (p->threads == 1) {
        run_share(p, slabs, 0, &job);
    } else {
#pragma omp parallel for schedule(static) num_threads((int)p->threads)
        for (size_t share = 0; share < p->threads; share++)
            run_share(p, slabs, share, &job);
    }
    const double constant = factor * p->ladder.constant;
    if (constant != 0)
        add_constant(&p->tiling, slabs * p->tiling.axis.inner, constant, u, w);
}

void mo_merged_run(mo_merged *p, double factor, const double *u, double *w, bool add)
{
    mo_merged_run_slabs(p, p->tiling.axis.outer, factor, u, w, add);
}
