/* Copies a tile out of the grid, fills in its ghost nodes, and copies its result back. */
#include "pde/flow/shocks/tile.h"

enum { WIDE = MO_MAX_LANES, GHOST_ROWS = 16, WORK_ARRAYS = 4 };

size_t mo_tile_array_count(const mo_flow *f, mo_tile_part part)
{
    if (part == MO_NORMAL || part == MO_FACE_NORMAL)
        return f->grid->rank;
    return part == MO_VOLUME || part == MO_FACE_AREA ? 1 : f->fields;
}

static size_t ghost_count(mo_tile_part part)
{
    if (part == MO_STATE)
        return MO_SHOCK_HALO;
    return part <= MO_NORMAL ? MO_LIMITER_REACH : 1;
}

/* An odd count of cache lines, so that the arrays fall on different sets. */
static size_t pitch_of(size_t n, size_t lanes)
{
    return mo_whole_blocks((n + 2 * (size_t)GHOST_ROWS) * lanes) | WIDE;
}

size_t mo_tile_room(const mo_flow *f)
{
    const mo_grid *g = f->grid;
    size_t arrays = f->fields + WORK_ARRAYS, pitch = 0;
    for (mo_tile_part part = 0; part < MO_TILE_PARTS; part++)
        arrays += mo_tile_array_count(f, part);
    for (size_t a = 0; a < g->rank; a++)
        pitch = MO_MAX(pitch, pitch_of(g->n[a], g->size / g->n[a] < WIDE ? 1 : WIDE));
    return arrays * pitch;
}

size_t mo_halo_room(const mo_flow *f)
{
    const mo_grid *g = f->grid;
    size_t planes = 0, most_lines = 0;
    for (mo_tile_part part = 0; part < MO_TILE_PARTS; part++)
        planes += mo_tile_array_count(f, part) * ghost_count(part);
    for (size_t a = 0; a < g->rank; a++)
        most_lines = MO_MAX(most_lines, g->rows[a] ? g->size / g->n[a] : 0);
    return planes * most_lines;
}

static bool is_cut(const mo_sweep *s, size_t side)
{
    return s->flow->grid->rows[s->axis] && !mo_grid_has_face(s->flow->grid, s->axis, side);
}

/* Each array in turn sends its planes, the nearest first. */
void mo_exchange_halos(const mo_sweep *s, double *const outgoing[2])
{
    const mo_grid *g = s->flow->grid;
    const mo_axis axis = mo_grid_axis(g, s->axis);
    double *out[2], *in[2];
    size_t used = 0;
    for (size_t side = 0; side < 2; side++) {
        out[side] = is_cut(s, side) ? outgoing[side] : NULL;
        in[side] = out[side] ? s->halos[side] : NULL;
    }
    for (mo_tile_part part = 0; part < MO_TILE_PARTS; part++) {
        const size_t depth = ghost_count(part);
        for (size_t k = 0; s->parts[part] && k < mo_tile_array_count(s->flow, part); k++) {
            const double *array = s->parts[part] + k * g->size;
            if (out[0])
                mo_gather_planes(axis, 0, 1, depth, array, out[0] + used);
            if (out[1])
                mo_gather_planes(axis, (ptrdiff_t)axis.n - 1, -1, depth, array, out[1] + used);
            used += depth * axis.outer * axis.inner;
        }
    }
    g->rows[s->axis]->exchange(g->rows[s->axis], out, in, used);
}

/* The lines that lie equally far apart: those of a slab, or all if their points are adjacent. They
 * go into wide tiles as far as they fill them, and the rest go singly. */
typedef struct {
    size_t lines, wide_tiles, tiles;
} bank;

static bank bank_of(mo_axis axis)
{
    const size_t lines = axis.inner > 1 ? axis.inner : axis.outer,
                 wide = axis.inner == 1 && axis.n < WIDE ? 0 : lines / WIDE;
    return (bank){.lines = lines, .wide_tiles = wide, .tiles = lines - (WIDE - 1) * wide};
}

bool mo_has_tiles_of(const mo_grid *g, size_t a, size_t lanes)
{
    const bank b = bank_of(mo_grid_axis(g, a));
    return lanes == WIDE ? b.wide_tiles > 0 : b.tiles > b.wide_tiles;
}

size_t mo_tile_count(const mo_grid *g, size_t a)
{
    const mo_axis axis = mo_grid_axis(g, a);
    const bank b = bank_of(axis);
    return axis.outer * axis.inner / b.lines * b.tiles;
}

/* The tile's lines in an array on the grid. */
static mo_lanes lines_in(const mo_shock_tile *t, const double *array)
{
    const mo_axis axis = mo_grid_axis(t->sweep->flow->grid, t->sweep->axis);
    return (mo_lanes){.at = (double *)array + mo_line_start(axis, t->first_line),
                      .lane = axis.inner > 1 ? 1 : t->n,
                      .step = (ptrdiff_t)axis.inner};
}

static mo_lanes wide_rows(double *array)
{
    return (mo_lanes){.at = array, .lane = 1, .step = WIDE};
}

/* Between a wide tile and lines whose points are adjacent. */
static void transpose(const mo_shock_tile *t, mo_lanes to, mo_lanes from, bool add)
{
    const mo_kernel *kernel = t->sweep->kernel;
    for (size_t lane = 0; lane < WIDE; lane += kernel->lanes) {
        const mo_lanes some_to = mo_lane(to, lane), some_from = mo_lane(from, lane);
        kernel->transfer(&some_to, &some_from, (size_t)t->n, add);
    }
}

MO_INLINE void copy_row(double *restrict to, double factor, const double *restrict from,
                        const ptrdiff_t lanes)
{
#pragma omp simd
    for (ptrdiff_t j = 0; j < lanes; j++)
        to[j] = factor * from[j];
}

MO_INLINE void copy_lines(const mo_shock_tile *t, mo_lanes from, double *restrict to,
                          const ptrdiff_t lanes)
{
    const ptrdiff_t n = t->n;
    if (from.step == 1 && lanes == 1)
        memcpy(to, from.at, (size_t)n * sizeof *to);
    else if (from.step == 1)
        transpose(t, wide_rows(to), from, false);
    for (ptrdiff_t i = 0; from.step > 1 && i < n; i++)
        memcpy(to + i * lanes, from.at + i * from.step, (size_t)lanes * sizeof *to);
}

/* `plane` counts the planes of the halo before this array's. The two ends take turns, since the
 * image of a short line includes the ghosts of its other end. */
MO_INLINE void fill_ghosts(const mo_shock_tile *t, mo_tile_part part, size_t k, size_t plane,
                           const ptrdiff_t lanes)
{
    const mo_sweep *s = t->sweep;
    const mo_grid *g = s->flow->grid;
    const double parity = mo_is_odd(s->flow, s->axis, k) == (part == MO_STATE) ? -1 : 1;
    const bool cut[2] = {is_cut(s, 0), is_cut(s, 1)}, periodic = g->periodic[s->axis];
    const size_t lines = cut[0] || cut[1] ? g->size / (size_t)t->n : 0;
    const ptrdiff_t count = (ptrdiff_t)ghost_count(part);
    for (ptrdiff_t depth = 1; depth <= count; depth++, plane++) {
        for (size_t side = 0; side < 2; side++) {
            const ptrdiff_t out = side ? lanes : -lanes;
            double *end = mo_tile_array(t, part, k) + (side ? t->n - 1 : 0) * lanes,
                   *ghost = end + out * depth;
            if (cut[side])
                copy_row(ghost, 1, s->halos[side] + plane * lines + t->first_line, lanes);
            else if (periodic)
                copy_row(ghost, 1, ghost - out * t->n, lanes);
            else if (t->open[side])
                copy_row(ghost, 1, end, lanes);
            else
                copy_row(ghost, parity, end - out * depth, lanes);
        }
    }
}

/* A ghost has the place of the nearest node, unless the whole of a periodic line is here. */
MO_INLINE void find_nodes(const mo_shock_tile *t, mo_lanes lines, const ptrdiff_t lanes)
{
    const mo_sweep *s = t->sweep;
    const bool wraps = s->flow->grid->periodic[s->axis] && !is_cut(s, 0);
    const ptrdiff_t n = t->n, start = lines.at - s->parts[MO_STATE];
    for (ptrdiff_t i = -MO_LIMITER_REACH; i < n + MO_LIMITER_REACH; i++) {
        ptrdiff_t node = i;
        if (i < 0 || i >= n)
            node = (i < 0) == wraps ? n - 1 : 0;
#pragma omp simd
        for (ptrdiff_t j = 0; j < lanes; j++)
            t->nodes[i * lanes + j] = (size_t)(start + node * lines.step + j * lines.lane);
    }
}

MO_CLONED void mo_tile_fill_ghosts(const mo_shock_tile *t)
{
    size_t plane = 0;
    for (mo_tile_part part = 0; part < MO_TILE_PARTS; part++) {
        for (size_t k = 0; t->parts[part] && k < mo_tile_array_count(t->sweep->flow, part); k++) {
            if (t->lanes == WIDE)
                fill_ghosts(t, part, k, plane, WIDE);
            else
                fill_ghosts(t, part, k, plane, 1);
            plane += ghost_count(part);
        }
    }
}

MO_INLINE void copy_parts(const mo_shock_tile *t, const ptrdiff_t lanes)
{
    const mo_sweep *s = t->sweep;
    const mo_flow *f = s->flow;
    for (mo_tile_part part = 0; part < MO_TILE_PARTS; part++)
        for (size_t k = 0; s->parts[part] && k < mo_tile_array_count(f, part); k++)
            copy_lines(t, lines_in(t, s->parts[part] + k * f->grid->size),
                       mo_tile_array(t, part, k), lanes);
    if (!f->setup.law.gas) /* a gas does not ask where it is */
        find_nodes(t, lines_in(t, s->parts[MO_STATE]), lanes);
}

static bool has_part(const mo_sweep *s, mo_tile_part part)
{
    if (part == MO_FORWARD_FLUX || part == MO_BACKWARD_FLUX)
        return s->flow->setup.op;
    return part == MO_FLUX || s->parts[part];
}

static void lay_out(mo_shock_tile *t, double *room)
{
    room += GHOST_ROWS * t->lanes;
    t->nodes = (size_t *)room;
    t->distrust = room + t->pitch;
    t->spare[0] = room + 2 * t->pitch;
    t->spare[1] = room + 3 * t->pitch;
    t->fluxes = room + WORK_ARRAYS * t->pitch;
    room = mo_tile_fluxes(t, t->fields);
    for (mo_tile_part part = 0; part < MO_TILE_PARTS; part++) {
        if (!has_part(t->sweep, part))
            continue;
        t->parts[part] = room;
        room = mo_tile_array(t, part, mo_tile_array_count(t->sweep->flow, part));
    }
}

MO_CLONED void mo_tile_gather(mo_shock_tile *t, const mo_sweep *s, size_t index, double *room)
{
    const mo_flow *f = s->flow;
    const mo_axis axis = mo_grid_axis(f->grid, s->axis);
    const mo_boundary *faces = f->axes[s->axis].faces;
    const bank b = bank_of(axis);
    const size_t place = index % b.tiles, lanes = place < b.wide_tiles ? WIDE : 1;
    *t = (mo_shock_tile){.sweep = s,
                         .first_line = index / b.tiles * b.lines + place +
                                       (WIDE - 1) * MO_MIN(place, b.wide_tiles),
                         .fields = f->fields,
                         .n = (ptrdiff_t)axis.n,
                         .lanes = (ptrdiff_t)lanes,
                         .pitch = (ptrdiff_t)pitch_of(axis.n, lanes),
                         .open = {faces[0].open && faces[0].here, faces[1].open && faces[1].here}};
    lay_out(t, room);
    if (lanes == WIDE)
        copy_parts(t, WIDE);
    else
        copy_parts(t, 1);
}

MO_INLINE void scatter_field(const mo_shock_tile *t, size_t k, mo_lanes to, const ptrdiff_t lanes)
{
    const ptrdiff_t n = t->n;
    const bool adds = t->sweep->axis > 0;
    const double per_h = 1 / t->sweep->flow->grid->h[t->sweep->axis], *after = mo_tile_fluxes(t, k);
    double *restrict gains = t->spare[0];
#pragma omp simd
    for (ptrdiff_t i = 0; i < n * lanes; i++)
        gains[i] = (after[i - lanes] - after[i]) * per_h;
    if (to.step == 1 && lanes > 1) {
        transpose(t, to, wide_rows(gains), adds);
        return;
    }
    const ptrdiff_t rows = to.step == 1 ? 1 : n, width = to.step == 1 ? n : lanes;
    for (ptrdiff_t i = 0; i < rows; i++, to.at += to.step, gains += lanes) {
        if (!adds) {
            copy_row(to.at, 1, gains, width);
            continue;
        }
#pragma omp simd
        for (ptrdiff_t j = 0; j < width; j++)
            to.at[j] += gains[j];
    }
}

MO_CLONED void mo_tile_scatter(const mo_shock_tile *t, double *rate)
{
    for (size_t k = 0; k < t->fields; k++) {
        const mo_lanes to = lines_in(t, rate + k * t->sweep->flow->grid->size);
        if (t->lanes == WIDE)
            scatter_field(t, k, to, WIDE);
        else
            scatter_field(t, k, to, 1);
    }
}
