/* Cuts an array into tiles, and copies the margins that a kernel cannot read in place. */
#include "apply/tiling.h"

#include "apply/block_tile.h"

#include <string.h>

/* The lines that lie evenly spaced, and so may share a tile. */
static size_t lines_abreast(const mo_tiling *t)
{
    return t->layout.across[0].count;
}

/* They go in full tiles, then one of the whole vectors left, then the rest. */
static size_t tiles_across(const mo_tiling *t)
{
    const size_t lanes = t->kernel->lanes, lines = lines_abreast(t);
    return mo_ceiling(lines / lanes * lanes, t->width) + (lines % lanes != 0);
}

void mo_tiling_cut(mo_tiling *t, size_t chunk, size_t width, bool whole_lines)
{
    const mo_axis axis = t->axis;
    const size_t lanes = t->kernel->lanes, margins = t->shape.before + t->shape.after;
    chunk = MO_MAX(chunk, 2 * margins);
    t->width = width;
    t->split = !whole_lines && axis.inner == 1 && axis.n > margins &&
               (axis.outer < lanes || axis.n > lanes * chunk);
    const size_t across = t->split ? lanes : 1;
    t->shape.length =
        mo_whole_blocks(mo_ceiling(axis.n, across * mo_ceiling(axis.n, across * chunk)));
    if (t->split && t->shape.length % 128 == 0) /* lanes would compete for one set of the cache */
        t->shape.length += MO_MAX_LANES;
    t->pieces = mo_ceiling(axis.n, across * t->shape.length);
    t->across = tiles_across(t);
    if (t->split)
        t->groups = axis.outer;
    else
        t->groups = axis.outer * axis.inner / lines_abreast(t) * t->across;
}

mo_place mo_tiling_locate(const mo_tiling *t, size_t index, const double *u, double *w)
{
    const mo_layout *l = &t->layout;
    const size_t lanes = t->kernel->lanes, group = index / t->pieces, length = t->shape.length;
    mo_place at = {.u.step = l->along.strides[0],
                   .w.step = l->along.strides[1],
                   .lines = lanes,
                   .first = index % t->pieces * length};
    const size_t abreast = lines_abreast(t);
    size_t set = 0, line = 0;
    if (t->split) {
        set = group / abreast;
        line = group % abreast;
        at.first *= lanes;
        at.shift = length;
    } else if (t->axis.outer * t->axis.inner == 1) {
        at.copies = true;
    } else {
        const size_t whole = abreast / lanes * lanes;
        set = group / t->across;
        line = MO_MIN(group % t->across * t->width, whole);
        at.u.lane = l->across[0].strides[0];
        at.w.lane = l->across[0].strides[1];
        at.lines = line < whole ? MO_MIN(t->width, whole - line) : abreast - whole;
    }
    ptrdiff_t starts[2];
    mo_layout_starts(l, set, line, starts);
    at.u.at = (double *)u + starts[0];
    at.w.at = w + starts[1];
    return at;
}

size_t mo_tiling_room(const mo_tiling *t)
{
    if (t->blocks)
        return mo_block_tile_room(t);
    const mo_tile *s = &t->shape;
    return MO_MAX(t->kernel->lanes * (s->before + 2 * s->length + s->after),
                  t->width * (s->before + 2 * (size_t)MO_MAX_LANES + s->after));
}

static mo_lanes in_place(const mo_place *at, mo_lanes lines, size_t point)
{
    lines.lane += (ptrdiff_t)at->shift;
    return mo_lanes_from(lines, (ptrdiff_t)point);
}

/* How many of the points from `first` to `end` are ghosts that begin right at an end of a line. */
static ptrdiff_t points_beyond(ptrdiff_t first, ptrdiff_t end, ptrdiff_t n)
{
    if (first < 0)
        return end == 0 ? -first : 0;
    return first <= n ? MO_MAX(end - n, 0) : 0;
}

/* Whether the kernel can make `count` ghosts beyond this end. */
static bool kernel_extends(const mo_extension *e, bool right, ptrdiff_t count)
{
    const mo_end_kind kind = e->sides[right].kind;
    if (kind == MO_EVEN || kind == MO_ODD)
        return count < (ptrdiff_t)e->n || e->sides[!right].kind != MO_POLYNOMIAL;
    return kind == MO_POLYNOMIAL;
}

/* The ghosts of one vector of lines. `to` is at the first of them, and steps outwards. */
static void extend_vector(const mo_tiling *t, bool right, mo_lanes lines, const mo_lanes *to,
                          size_t count)
{
    const mo_side *side = &t->extension.sides[right];
    if (side->kind != MO_POLYNOMIAL) {
        t->kernel->mirror(&t->extension, right, &lines, to, count);
        return;
    }
    if (right) {
        lines = mo_lanes_from(lines, (ptrdiff_t)t->axis.n - 1);
        lines.step = -lines.step;
    }
    t->kernel->extend(side, &lines, to, count);
}

/* What mo_extend does, but with the kernel's help beyond an end. */
static void copy_lines(const mo_tiling *t, const mo_place *at, const mo_lanes *copy,
                       ptrdiff_t first, size_t count)
{
    const size_t lanes = t->kernel->lanes;
    const ptrdiff_t n = (ptrdiff_t)t->axis.n;
    const bool right = first >= 0;
    ptrdiff_t beyond = points_beyond(first, first + (ptrdiff_t)count, n);
    if (at->lines < lanes || !kernel_extends(&t->extension, right, beyond))
        beyond = 0;
    for (size_t i = 0; beyond < (ptrdiff_t)count && i < at->lines; i += MO_MAX_LANES)
        mo_extend(&t->extension, mo_lane(*copy, i), mo_lane(at->u, i),
                  MO_MIN(MO_MAX_LANES, at->lines - i), first, count - (size_t)beyond);
    for (size_t i = 0; beyond > 0 && i < at->lines; i += lanes) {
        const mo_lanes to = {mo_lanes_from(mo_lane(*copy, i), (right ? n : -1) - first).at, 1,
                             right ? copy->step : -copy->step};
        extend_vector(t, right, mo_lane(at->u, i), &to, (size_t)beyond);
    }
}

/* `count` points from `from` on, counted from the start of each lane: where they lie, or a copy. */
MO_INLINE mo_lanes fetch(const mo_tiling *t, const mo_place *at, ptrdiff_t from, size_t count,
                         double **room)
{
    const size_t lanes = t->kernel->lanes, width = MO_MAX(lanes, at->lines);
    const ptrdiff_t n = (ptrdiff_t)t->axis.n, first = (ptrdiff_t)at->first + from;
    ptrdiff_t wrap = 0; /* brings a point of a periodic line back inside it */
    if (t->extension.sides[0].kind == MO_PERIODIC && (first < 0 || first >= n))
        wrap = first < 0 ? n : -n;
    if (at->lines >= lanes && first + wrap >= 0 &&
        first + wrap + (ptrdiff_t)((lanes - 1) * at->shift + count) <= n)
        return in_place(at, at->u, (size_t)(first + wrap));

    const mo_lanes copy =
        t->split ? (mo_lanes){*room, (ptrdiff_t)count, 1} : (mo_lanes){*room, 1, (ptrdiff_t)width};
    *room += width * count;
    if (!t->split) {
        if (at->lines < lanes)
            memset(copy.at, 0, count * lanes * sizeof(double));
        copy_lines(t, at, &copy, first, count);
        return copy;
    }
    for (size_t i = 0; i < lanes; i++) {
        const ptrdiff_t j = first + (ptrdiff_t)(i * at->shift);
        if (j >= 0 && j + (ptrdiff_t)count <= n)
            memcpy(mo_lane(copy, i).at, at->u.at + j, count * sizeof(double));
        else
            mo_extend(&t->extension, mo_lane(copy, i), at->u, 1, j, count);
    }
    return copy;
}

void mo_tile_open(const mo_tiling *tiling, const mo_place *at, double *room, mo_tile *t)
{
    if (tiling->blocks) {
        mo_block_tile_open(tiling, at, room, t);
        return;
    }
    const size_t n = tiling->axis.n, lanes = tiling->kernel->lanes,
                 last = at->first + (lanes - 1) * at->shift;
    t->before = tiling->shape.before;
    t->head = 0;
    t->after = tiling->shape.after;
    t->columns = mo_ceiling(at->lines, lanes);
    t->length = MO_MIN(tiling->shape.length, mo_whole_blocks(n - at->first));
    t->body = at->lines < lanes || last > n
                  ? 0
                  : MO_MIN(t->length, (n - last) / MO_MAX_LANES * MO_MAX_LANES);
    t->period = tiling->repeats ? n : 0;
    const size_t tail = t->length - t->body,
                 beyond = tail + (tiling->repeats ? 0 : t->after - tiling->unread);
    t->u = in_place(at, at->u, at->first);
    t->w = in_place(at, at->w, at->first);
    if (t->before > 0 && !tiling->repeats)
        t->u_head = fetch(tiling, at, -(ptrdiff_t)t->before, t->before, &room);
    if (beyond > 0)
        t->u_tail = fetch(tiling, at, (ptrdiff_t)t->body, beyond, &room);
    t->w_tail = (mo_lanes){room, (ptrdiff_t)tail, 1};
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

void mo_tile_close(const mo_tiling *tiling, const mo_place *at, const mo_tile *t, bool add)
{
    if (tiling->blocks) {
        mo_block_tile_close(tiling, at, t, add);
        return;
    }
    const size_t n = tiling->axis.n, tail = t->length - t->body;
    for (size_t i = 0, j = at->first + t->body;
         tail > 0 && i < (at->copies ? 1 : at->lines) && j < n; i++, j += at->shift)
        put_points(mo_lanes_from(mo_lane(at->w, i), (ptrdiff_t)j).at, at->w.step,
                   mo_lane(t->w_tail, i).at, MO_MIN(tail, n - j), add);
}
