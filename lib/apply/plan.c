/* A recurrence forgets its start, so a long line splits into overlapping chunks that are
 * independent to rounding error. The lanes of a vector take neighbouring lines if there are enough,
 * and else chunks of one line; threads take tiles of lanes. The cuts depend on the shape of the
 * array alone, and so the results do not depend on the threads. */
#include "apply/plan.h"

#include "apply/kernel.h"
#include "apply/ring.h"
#include "apply/terms.h"

#include <omp.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum {
    CASCADE_CHUNK = 1 << 12,
    LADDER_CHUNK = 1 << 8, /* a ladder makes many passes, so its tile must stay in cache */
    LONGEST_LAP = 1 << 8,  /* points; longer lines lose little by margins */
    PANEL = 64,            /* lines */
    PITCH = PANEL + MO_MAX_LANES,
    BEYOND_CACHE = 1 << 20,
    RING_MARGIN = 1 << 12,      /* beyond this the exact periodic start does less work */
    LONGEST_MARGIN = 1 << 18,   /* a pole about 2e-4 from the unit circle */
    POINTS_PER_THREAD = 1 << 15 /* fewer do not repay the thread */
};

struct mo_plan {
    mo_ladder ladder;
    mo_axis axis;
    mo_terms *terms; /* or a ring, or else the rest: */
    mo_ring *ring;
    mo_extension extension;
    const mo_kernel *kernel;
    bool split;  /* the lanes take chunks of one line */
    bool panels; /* far-strided lines are copied together first */
    mo_lap lap;
    mo_tile shape;         /* its margins and its length */
    size_t pieces, groups; /* tiles along a line, and across the lines */
    size_t threads, work_per_thread;
    double *work;
};

static size_t ceiling(size_t count, size_t unit)
{
    return (count + unit - 1) / unit;
}

static size_t whole_blocks(size_t count)
{
    return ceiling(count, MO_MAX_LANES) * MO_MAX_LANES;
}

static void set_margins(mo_tile *shape, const mo_ladder *l)
{
    const mo_cascade *c = &l->cascade;
    const int behind = (l->differences + 1) / 2, ahead = l->differences / 2;
    if (c->exists) {
        const int low = MO_MIN(c->high - 2 * (int)c->size - 1, 0);
        shape->before = whole_blocks(c->forward_decay + (size_t)(behind - low));
        shape->after =
            whole_blocks(c->backward_decay) + whole_blocks((size_t)c->high + (size_t)ahead);
    } else {
        shape->before = whole_blocks(l->forward.decay + (size_t)(behind - l->low));
        shape->after = whole_blocks(l->backward.decay + (size_t)(ahead + l->high));
    }
}

/* Past a free end the data are constant after a few ghosts. Nothing need be warmed up before that,
 * and what the forward poles carry beyond the other end decays twice, going and returning. */
static void shorten_margins(mo_plan *p)
{
    const mo_cascade *c = &p->ladder.cascade;
    const mo_side *sides = p->extension.sides;
    const size_t taps = 2 * c->size + 2,
                 returning = c->forward_decay * c->backward_decay /
                             MO_MAX(c->forward_decay + c->backward_decay, 1);
    if (sides[0].kind == MO_POLYNOMIAL)
        p->shape.before = MO_MIN(p->shape.before, whole_blocks(sides[0].ghosts + 2));
    if (sides[1].kind == MO_POLYNOMIAL)
        p->shape.after = MO_MIN(p->shape.after, whole_blocks(sides[1].ghosts + taps + returning) +
                                                    whole_blocks((size_t)c->high + 1));
}

static void cut(mo_plan *p, bool lap)
{
    const mo_axis axis = p->axis;
    const size_t lanes = p->kernel->lanes, margins = p->shape.before + p->shape.after,
                 chunk =
                     MO_MAX(p->ladder.cascade.exists ? CASCADE_CHUNK : LADDER_CHUNK, 2 * margins);
    p->split = !lap && axis.inner == 1 && axis.n > margins &&
               (axis.outer < lanes || axis.n > lanes * chunk);
    const size_t across = p->split ? lanes : 1;
    p->shape.length = whole_blocks(ceiling(axis.n, across * ceiling(axis.n, across * chunk)));
    if (p->split && p->shape.length % 128 == 0) /* lanes would compete for one set of the cache */
        p->shape.length += MO_MAX_LANES;
    p->pieces = ceiling(axis.n, across * p->shape.length);
    p->panels = p->pieces == 1 && axis.inner >= 16 * (size_t)PANEL && axis.n <= 1024 &&
                axis.n * axis.inner > (1 << 15);
    p->groups = p->split         ? axis.outer
                : axis.inner > 1 ? axis.outer * ceiling(axis.inner, p->panels ? PANEL : lanes)
                                 : ceiling(axis.outer, lanes);
    if (lap) {
        p->lap = mo_lap_make(&p->ladder.cascade, axis.n);
        p->shape = (mo_tile){.length = p->shape.length, .lap = &p->lap};
    } else if (!p->split && p->pieces == 1 && p->ladder.cascade.exists) {
        shorten_margins(p);
    }
}

static mo_status prepare(mo_plan *p, const mo_end ends[2], size_t threads, mo_error *error)
{
    const mo_ladder *l = &p->ladder;
    const size_t n = p->axis.n, lines = p->axis.outer * p->axis.inner,
                 decay = MO_MAX(l->forward.decay, l->backward.decay);
    MO_TRY(mo_kernel_choose(&p->kernel, error));
    MO_TRY(mo_extension_make(&p->extension, l, n, ends, error));
    const bool periodic = ends[0].kind == MO_PERIODIC,
               lap = periodic && l->cascade.exists &&
                     n >= 2 * l->cascade.size + 2 + (size_t)l->cascade.high &&
                     (lines > 2 ? n <= LONGEST_LAP + 2 * decay : n < 2 * decay);
    if (periodic && ((lines <= 2 && n <= MO_SHORT_RING) ||
                     (!lap && decay > MO_MIN(n * MO_MIN(lines, MO_MAX_LANES), RING_MARGIN))))
        return (p->ring = mo_ring_alloc(l, n, p->kernel)) ? MO_OK : MO_NO_MEMORY(error);
    if (decay > LONGEST_MARGIN)
        return MO_FAIL(error, MO_ENUMERIC,
                       "a pole lies too near the unit circle for a bounded line");

    set_margins(&p->shape, l);
    cut(p, lap);
    p->threads = threads ? threads : (size_t)omp_get_max_threads();
    p->threads = MO_MAX(1, MO_MIN(p->threads, n * lines / POINTS_PER_THREAD));
    p->work_per_thread = p->kernel->lanes * (mo_tile_work(l, &p->shape) + p->shape.before +
                                             2 * p->shape.length + p->shape.after) +
                         (p->panels ? 2 * n * PITCH : 0);
    p->work_per_thread = whole_blocks(p->work_per_thread);
    return (p->work = mo_doubles(p->threads * p->work_per_thread)) ? MO_OK : MO_NO_MEMORY(error);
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
    *p = (mo_plan){.axis = axis, .threads = 1};
    bool apart = false;
    mo_status status = mo_ladder_make(op, h, &p->ladder, error);
    if (status == MO_OK)
        status = mo_terms_preferred(op, &p->ladder, &apart, error);
    if (status == MO_OK)
        status = apart ? mo_terms_make(op, axis, h, ends, threads, &p->terms, error)
                       : prepare(p, ends, threads, error);
    if (status == MO_OK)
        *plan = p;
    else
        mo_plan_free(p);
    return status;
}

mo_status mo_plan_periodic(const mo_operator *op, size_t n, double h, size_t threads,
                           mo_plan **plan, mo_error *error)
{
    const mo_end ends[2] = {{.kind = MO_PERIODIC}, {.kind = MO_PERIODIC}};
    return mo_plan_make(op, (mo_axis){1, n, 1}, h, ends, threads, plan, error);
}

void mo_plan_free(mo_plan *plan)
{
    if (!plan)
        return;
    mo_terms_free(plan->terms);
    mo_ring_free(plan->ring);
    mo_extension_clear(&plan->extension);
    mo_ladder_clear(&plan->ladder);
    free(plan->work);
    free(plan);
}

/* Where a tile lies: lane i starts at point `first + i shift` of its line. */
typedef struct {
    mo_lanes u, w; /* at point 0 */
    size_t lanes;  /* those that have a line; the others idle */
    size_t first, shift;
    bool copies; /* every lane has the same line, which costs less than leaving them idle */
} place;

static place locate(const mo_plan *p, size_t index, const double *u, double *w)
{
    const mo_axis a = p->axis;
    const size_t lanes = p->kernel->lanes, group = index / p->pieces, length = p->shape.length;
    place at = {
        .u = {NULL, 0, (ptrdiff_t)a.inner}, .lanes = lanes, .first = index % p->pieces * length};
    size_t offset = group * a.n;
    if (p->split) {
        at.first *= lanes;
        at.shift = length;
    } else if (a.outer * a.inner == 1) {
        at.copies = true;
    } else if (a.inner == 1) {
        offset *= lanes;
        at.u.lane = (ptrdiff_t)a.n;
        at.lanes = MO_MIN(lanes, a.outer - group * lanes);
    } else {
        const size_t per_slab = ceiling(a.inner, lanes), line = group % per_slab * lanes;
        offset = group / per_slab * a.n * a.inner + line;
        at.u.lane = 1;
        at.lanes = MO_MIN(lanes, a.inner - line);
    }
    at.w = at.u;
    at.u.at = (double *)u + offset;
    at.w.at = w + offset;
    return at;
}

static mo_lanes in_place(const place *at, mo_lanes lines, size_t point)
{
    lines.lane += (ptrdiff_t)at->shift;
    return mo_lanes_from(lines, (ptrdiff_t)point);
}

/* `count` points from `from` on, counted from the start of each lane: where they lie, or a copy. */
static mo_lanes fetch(const mo_plan *p, const place *at, ptrdiff_t from, size_t count,
                      double **room)
{
    const size_t lanes = p->kernel->lanes;
    const ptrdiff_t n = (ptrdiff_t)p->axis.n, first = (ptrdiff_t)at->first + from,
                    lap = p->extension.sides[0].kind != MO_PERIODIC ? 0
                          : first < 0                               ? n
                                                                    : first / n * -n;
    if (at->lanes == lanes && first + lap >= 0 &&
        first + lap + (ptrdiff_t)((lanes - 1) * at->shift + count) <= n)
        return in_place(at, at->u, (size_t)(first + lap));

    const mo_lanes copy =
        p->split ? (mo_lanes){*room, (ptrdiff_t)count, 1} : (mo_lanes){*room, 1, (ptrdiff_t)lanes};
    *room += lanes * count;
    if (!p->split) {
        mo_extend(&p->extension, copy, at->u, at->lanes, first, count);
        for (size_t j = 0; at->lanes < lanes && j < count; j++)
            memset(copy.at + j * lanes + at->lanes, 0, (lanes - at->lanes) * sizeof(double));
        return copy;
    }
    for (size_t i = 0; i < lanes; i++) {
        const ptrdiff_t j = first + (ptrdiff_t)(i * at->shift);
        if (j >= 0 && j + (ptrdiff_t)count <= n)
            memcpy(mo_lane(copy, i).at, at->u.at + j, count * sizeof(double));
        else
            mo_extend(&p->extension, mo_lane(copy, i), at->u, 1, j, count);
    }
    return copy;
}

static void put_points(double *restrict to, ptrdiff_t step, const double *restrict from,
                       size_t count, bool add)
{
    if (step == 1 && !add)
        memcpy(to, from, count * sizeof *to);
    else
        for (size_t j = 0; j < count; j++, to += step)
            *to = add ? *to + from[j] : from[j];
}

static void run_tile(const mo_plan *p, const place *at, double factor, bool add, double *work)
{
    const size_t n = p->axis.n, lanes = p->kernel->lanes,
                 last = at->first + (lanes - 1) * at->shift;
    mo_tile t = p->shape;
    t.factor = factor;
    t.add = add;
    t.length = MO_MIN(t.length, whole_blocks(n - at->first));
    t.body = at->lanes < lanes || last > n
                 ? 0
                 : MO_MIN(t.length, (n - last) / MO_MAX_LANES * MO_MAX_LANES);
    const size_t tail = t.length - t.body;
    double *room = work + lanes * mo_tile_work(&p->ladder, &t);
    t.u = in_place(at, at->u, at->first);
    t.w = in_place(at, at->w, at->first);
    if (t.before > 0)
        t.u_head = fetch(p, at, -(ptrdiff_t)t.before, t.before, &room);
    if (tail + t.after > 0)
        t.u_tail = fetch(p, at, (ptrdiff_t)t.body, tail + t.after, &room);
    t.w_tail = (mo_lanes){room, (ptrdiff_t)tail, 1};
    p->kernel->run(&p->ladder, &t, work);

    for (size_t i = 0, j = at->first + t.body;
         tail > 0 && i < (at->copies ? 1 : at->lanes) && j < n; i++, j += at->shift)
        put_points(mo_lanes_from(mo_lane(at->w, i), (ptrdiff_t)j).at, at->w.step,
                   mo_lane(t.w_tail, i).at, MO_MIN(tail, n - j), add);
}

/* Points that lie far apart fall on the same sets of the cache, and use a line of it for one
 * vector. So many lines are first copied side by side. */
static void run_panel(const mo_plan *p, size_t index, double factor, const double *u, double *w,
                      bool add, double *work)
{
    const mo_axis a = p->axis;
    const size_t per_slab = ceiling(a.inner, PANEL), line = index % per_slab * PANEL,
                 count = MO_MIN(PANEL, a.inner - line),
                 offset = index / per_slab * a.n * a.inner + line, lanes = p->kernel->lanes;
    double *in = work, *out = in + a.n * PITCH;
    p->kernel->copy(in, PITCH, u + offset, a.inner, a.n, count, false);
    for (size_t i = 0; i < count; i += lanes)
        run_tile(p, &(place){{in + i, 1, PITCH}, {out + i, 1, PITCH}, MO_MIN(lanes, count - i)},
                 factor, false, out + a.n * PITCH);
    p->kernel->copy(w + offset, a.inner, out, PITCH, a.n, count, add);
}

/* Short lines give the hardware no time to notice the streams. */
static void prefetch(const double *u, size_t count)
{
    for (size_t i = 0; i < MO_MIN(count, 8192); i += MO_MAX_LANES)
        __builtin_prefetch(u + i, 0, 2);
}

static void run_share(const mo_plan *p, size_t share, double factor, const double *u, double *w,
                      bool add)
{
    const mo_axis a = p->axis;
    const size_t tiles = p->groups * p->pieces;
    const unsigned mode = mo_flush_denormals();
    for (size_t line = 0; p->ring && line < a.outer * a.inner; line++) {
        const size_t offset = mo_line_start(a, line);
        mo_ring_apply(p->ring, u + offset, w + offset, (ptrdiff_t)a.inner, factor, add);
    }
    for (size_t t = share * tiles / p->threads; t < (share + 1) * tiles / p->threads; t++) {
        double *work = p->work + share * p->work_per_thread;
        if (p->panels) {
            run_panel(p, t, factor, u, w, add, work);
        } else {
            const place at = locate(p, t, u, w);
            if (!p->split && a.inner == 1 && t + 2 < tiles && mo_axis_size(a) > BEYOND_CACHE)
                prefetch(at.u.at + at.lanes * a.n, at.lanes * a.n);
            run_tile(p, &at, factor, add, work);
        }
    }
    mo_restore_denormals(mode);
}

void mo_plan_run(mo_plan *p, double factor, const double *u, double *w, bool add)
{
    if (p->terms) {
        mo_terms_run(p->terms, factor, u, w, add);
        return;
    }
    if (p->threads == 1) {
        run_share(p, 0, factor, u, w, add);
    } else {
#pragma omp parallel for schedule(static) num_threads((int)p->threads)
        for (size_t share = 0; share < p->threads; share++)
            run_share(p, share, factor, u, w, add);
    }
    const double constant = factor * p->ladder.constant;
    const size_t count = constant == 0 ? 0 : mo_axis_size(p->axis);
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        w[i] += constant * u[i];
}

void mo_plan_apply(mo_plan *plan, const double *u, double *w)
{
    mo_plan_run(plan, 1, u, w, false);
}
