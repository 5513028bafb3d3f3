/* Runs the limiters along every line of the grid, closes the lines' ends, and sums the rate. */
#include "pde/flow/shocks/capture.h"

#include "pde/flow/derivatives.h"
#include "pde/flow/faces/riemann.h"
#include "pde/flow/shocks/jumps.h"
#include "pde/flow/smooth.h"
#include "pde/flow/viscous.h"

#include <omp.h>
#include <string.h>

enum { NODES_FOR_THREADS = 1 << 11 };

/* Where a quantity that must be positive is this far below its peak, even faint ringing matters.
 * Then all faces are limited, and those near a jump take WENO's flux. */
#define VIOLENT 100.0

struct mo_capture {
    double *own_fluxes[2], *viscous_fluxes;
    double *halos[2], *outgoing[2];
    double *lines; /* room for a tile on each thread */
    size_t threads;
};

mo_status mo_capture_make(mo_flow *f, mo_error *error)
{
    const size_t all = f->fields * f->grid->size;
    struct mo_capture *c = f->capture = mo_store_bytes(&f->store, sizeof *c);
    if (!c)
        return MO_NO_MEMORY(error);
    for (size_t i = 0; i < 2; i++) {
        c->own_fluxes[i] = f->setup.op ? mo_store_doubles(&f->store, all) : NULL;
        c->halos[i] = mo_store_doubles(&f->store, mo_halo_room(f));
        c->outgoing[i] = mo_store_doubles(&f->store, mo_halo_room(f));
    }
    c->viscous_fluxes = f->gradients ? mo_store_doubles(&f->store, all) : NULL;
    const bool threaded =
        f->setup.law.type->threaded && f->grid->rank > 1 && f->grid->size >= NODES_FOR_THREADS;
    c->threads = threaded ? (size_t)omp_get_max_threads() : 1;
    c->lines = mo_store_doubles(&f->store, c->threads * mo_line_room(f));
    return f->store.failed ? MO_NO_MEMORY(error) : MO_OK;
}

/* Makes the outer face of an open end the boundary, and its first ghost the state outside that.
 *
 * The end node has half a cell. Where the line is smooth there, the flux through the boundary is
 * corrected by what the mean of the two nearest faces differs from the node's own flux by, which
 * gives the node the scheme's order. What a wall conserves is left exact. */
static void close_end(mo_shock_line *l, size_t side)
{
    const mo_flow *f = l->sweep->flow;
    const ptrdiff_t outer = side ? l->n - 1 : -1, inner = side ? l->n - 2 : 0,
                    ghost_node = side ? l->n : -1;
    mo_site *s = &l->sites[side];
    double normal[MO_DIMENSIONS];
    for (size_t c = 0; f->volume && c < f->grid->rank; c++) {
        double *normals = l->parts[MO_FACE_NORMAL] + c * l->pitch;
        normal[c] = normals[outer] = (normals[outer] + normals[inner]) / 2;
    }
    if (f->volume)
        mo_site_set_normal(s, normal);

    double through[MO_MAX_FIELDS], correction[MO_MAX_FIELDS], image[MO_MAX_FIELDS],
        ghost[MO_MAX_FIELDS];
    mo_flux_through(s, through);
    mo_site_flux(s, s->state, correction);
    for (size_t k = 0; k < l->fields; k++) {
        const double *fluxes = l->fluxes + k * l->pitch;
        correction[k] = (fluxes[outer] + fluxes[inner]) / 2 - correction[k];
    }
    mo_site_reflect(s, correction, image);
    for (size_t k = 0; k < l->fields; k++) {
        const double allowed = s->kind >= MO_WALL ? (correction[k] - image[k]) / 2 : correction[k];
        (l->fluxes + k * l->pitch)[outer] = through[k] + (l->smooth[side] ? allowed : 0);
    }
    mo_site_ghost(s, ghost);
    mo_site_flux(s, ghost, through);
    for (size_t k = 0; k < l->fields; k++) {
        (l->parts[MO_STATE] + k * l->pitch)[ghost_node] = ghost[k];
        (l->parts[MO_FLUX] + k * l->pitch)[ghost_node] = through[k];
    }
}

static void add_viscous_fluxes(const mo_shock_line *l)
{
    for (size_t side = 0; side < 2; side++) {
        if (!l->open[side])
            continue;
        double own[MO_MAX_FIELDS], through[MO_MAX_FIELDS];
        mo_viscous_flux_at(&l->sites[side], own, through);
        for (size_t k = 0; k < l->fields; k++)
            (l->parts[MO_VISCOUS_FLUX] + k * l->pitch)[side ? l->n - 1 : -1] = -through[k];
    }
    for (size_t at = 0; at < l->fields * l->pitch; at += l->pitch)
        for (ptrdiff_t i = -1; i < l->n; i++)
            (l->fluxes + at)[i] += (l->parts[MO_VISCOUS_FLUX] + at)[i];
}

/* Leaves the fluxes through all the faces of the line's nodes. */
static void capture_line(mo_shock_line *l)
{
    const mo_sweep *s = l->sweep;
    const mo_flow *f = s->flow;
    const mo_boundary *faces = f->axes[s->axis].faces;
    mo_line_complete(l);
    mo_limit_fluxes(l);
    for (size_t side = 0; side < 2; side++)
        if (l->open[side])
            close_end(l, side);
    if (f->setup.law.positive_count > 0)
        mo_keep_positive(l);
    if (f->gradients)
        add_viscous_fluxes(l);

    for (size_t k = 0; k < f->fields; k++) {
        double *flux = l->fluxes + k * l->pitch;
        const double parity = mo_is_odd(f, s->axis, k) ? 1 : -1;
        if (faces[0].mirror && faces[0].here)
            flux[-1] = parity * flux[0];
        if (faces[1].mirror && faces[1].here)
            flux[l->n - 1] = parity * flux[l->n - 2];
        if (l->open[0]) /* half a cell is as a whole one with its far face extrapolated */
            flux[-1] = 2 * flux[-1] - flux[0];
        if (l->open[1])
            flux[l->n - 1] = 2 * flux[l->n - 1] - flux[l->n - 2];
    }
}

MO_CLONED static void add_differences(const mo_shock_line *lines, size_t count, size_t field,
                                      double *restrict rate)
{
    const mo_grid *g = lines->sweep->flow->grid;
    const size_t a = lines->sweep->axis, step = g->stride[a], n = g->n[a],
                 gap = count > 1 ? (size_t)(lines[1].fluxes - lines[0].fluxes) : 0;
    const double per_h = 1 / g->h[a], *restrict after = lines->fluxes + field * lines->pitch,
                 *restrict before = after - 1;
    if (step == 1) {
#pragma omp simd
        for (size_t i = 0; i < n; i++)
            rate[i] -= (after[i] - before[i]) * per_h;
        return;
    }
    for (size_t i = 0; i < n; i++)
        for (size_t line = 0; line < count; line++)
            rate[i * step + line] -= (after[line * gap + i] - before[line * gap + i]) * per_h;
}

static size_t tiles_in_slab(mo_axis axis)
{
    return (axis.inner + MO_SHOCK_TILE - 1) / MO_SHOCK_TILE;
}

static void capture_tile(const mo_sweep *s, size_t tile, double *room, double *rate)
{
    const mo_flow *f = s->flow;
    const mo_axis axis = mo_grid_axis(f->grid, s->axis);
    const size_t first = tile % tiles_in_slab(axis) * MO_SHOCK_TILE,
                 count = MO_MIN(MO_SHOCK_TILE, axis.inner - first);
    const unsigned mode = mo_flush_denormals(); /* ringing fades through them where all is still */
    mo_shock_line lines[MO_SHOCK_TILE];
    mo_lines_gather(lines, count, s, tile / tiles_in_slab(axis) * axis.inner + first, room);
    for (size_t i = 0; i < count; i++)
        capture_line(&lines[i]);
    for (size_t k = 0; k < f->fields; k++)
        add_differences(lines, count, k, rate + k * f->grid->size + lines->start);
    mo_restore_denormals(mode);
}

typedef struct {
    const mo_sweep *sweep;
    bool viscous;
} flux_job;

static double flux_in_block(const void *data, size_t first, size_t count)
{
    const flux_job *job = data;
    const mo_sweep *s = job->sweep;
    const mo_flow *f = s->flow;
    const mo_batch batch = mo_flow_batch(f, s->axis, s->t, s->parts[MO_STATE], first, count);
    if (!job->viscous) {
        f->setup.law.type->flux(&f->setup.law, &batch, f->flux + first);
        return 0;
    }
    for (size_t k = 0; k < f->fields; k++)
        memset(f->flux + k * batch.stride + first, 0, count * sizeof *f->flux);
    mo_viscous_subtract(f, &batch, f->flux + first);
    return 0;
}

/* The scheme's own values of (F +- C q)/2 at the faces, for one field. F and q can be added first
 * unless a mirror gives them opposite parities, or C varies with the area. */
static void find_own_flux(const mo_sweep *s, size_t way, size_t k)
{
    const mo_flow *f = s->flow;
    const mo_flow_axis *axis = &f->axes[s->axis];
    const mo_derivative *d = &axis->face_flux[f->central ? MO_PLUS : way];
    const size_t size = f->grid->size;
    const bool odd = mo_is_odd(f, s->axis, k);
    const double c = way == MO_PLUS ? axis->damping : -axis->damping,
                 *q = s->parts[MO_STATE] + k * size, *flux = f->flux + k * size;
    double *own = f->capture->own_fluxes[way] + k * size;
    if (!axis->has_mirror && !f->volume) {
        mo_combine(&(mo_combination){f->other_flux, flux, 1, {c}, {q}}, size);
        mo_differentiate(d, false, 0.5, f->other_flux, own, false);
        return;
    }
    mo_differentiate(d, odd, c / 2, q, own, false);
    for (size_t i = 0; f->volume && i < size; i++)
        own[i] *= axis->face_area[i];
    mo_differentiate(d, !odd, 0.5, flux, own, true);
}

static void prepare_axis(mo_sweep *s, size_t a)
{
    const mo_flow *f = s->flow;
    const size_t size = f->grid->size;
    s->axis = a;
    s->parts[MO_NORMAL] = f->axes[a].normal[0];
    s->parts[MO_FACE_NORMAL] = f->axes[a].face_normal[0];
    if (f->gradients)
        mo_for_blocks(size, true, flux_in_block, &(flux_job){s, true});
    for (size_t k = 0; f->gradients && k < f->fields; k++)
        mo_flow_face_values(f, a, !mo_is_odd(f, a, k), f->flux + k * size,
                            f->capture->viscous_fluxes + k * size);
    mo_for_blocks(size, f->setup.law.type->threaded, flux_in_block, &(flux_job){s, false});
    for (size_t i = 0; f->setup.op && i < 2 * f->fields; i++)
        find_own_flux(s, i % 2, i / 2);
    if (f->grid->rows[a])
        mo_exchange_halos(s, f->capture->outgoing);
}

typedef struct {
    const mo_sweep *sweep;
    size_t which;
    bool inverse;
} peak_job;

MO_CLONED static double peak_in_block(const void *data, size_t first, size_t count)
{
    const peak_job *job = data;
    const mo_flow *f = job->sweep->flow;
    const mo_batch batch =
        mo_flow_batch(f, 0, job->sweep->t, job->sweep->parts[MO_STATE], first, count);
    double values[MO_BLOCK];
    f->setup.law.type->positive(&f->setup.law, &batch, job->which, values);
    if (job->inverse) {
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            values[i] = 1 / values[i];
    }
    return mo_largest(values, count);
}

/* A gas's pressure is measured against its energy, since that is what rings. */
static void find_sizes(mo_sweep *s)
{
    const mo_flow *f = s->flow;
    const mo_law *law = &f->setup.law;
    const size_t size = f->grid->size;
    double found[5][MO_MAX_FIELDS] = {{0}}, *sizes = found[0], *peaks = found[1],
           *inverses = found[2], *above = found[3], *below = found[4];
    for (size_t k = 0; k < f->fields; k++) {
        const mo_interval range = mo_range(s->parts[MO_STATE] + k * size, size);
        above[k] = range.high;
        below[k] = -range.low;
        sizes[k] = fmax(above[k], below[k]);
    }
    for (size_t i = 0; i < law->positive_count; i++) {
        peaks[i] = law->gas ? sizes[i * (f->fields - 1)]
                            : mo_for_blocks(size, false, peak_in_block, &(peak_job){s, i, false});
        inverses[i] =
            mo_for_blocks(size, law->type->threaded, peak_in_block, &(peak_job){s, i, true});
    }
    mo_grid_reduce(f->grid, MO_LARGEST, &found[0][0], sizeof found / sizeof **found);
    for (size_t i = 0; i < law->positive_count; i++)
        s->violent |= (s->peaks[i] = peaks[i]) * inverses[i] > VIOLENT;
    for (size_t k = 0; k < f->fields; k++) /* a field that should be zero holds only rounding */
        s->sizes[k] = fmax(sizes[k], 1e-3 * mo_largest(sizes, f->fields));
    for (size_t k = 0; k < f->fields; k++)
        s->contrast = fmax(s->contrast, (above[k] + below[k]) / mo_largest(sizes, f->fields));
}

void mo_flow_capture(mo_flow *f, double t, const double *q, double *rate)
{
    const struct mo_capture *c = f->capture;
    mo_sweep s = {.flow = f,
                  .t = t,
                  .parts = {[MO_STATE] = q,
                            [MO_FLUX] = f->flux,
                            [MO_VOLUME] = f->volume,
                            [MO_FORWARD_FLUX] = c->own_fluxes[MO_PLUS],
                            [MO_BACKWARD_FLUX] = c->own_fluxes[MO_MINUS],
                            [MO_VISCOUS_FLUX] = c->viscous_fluxes},
                  .halos = {c->halos[0], c->halos[1]}};
    find_sizes(&s);
    for (size_t a = 0; a < f->grid->rank; a++) {
        if (mo_may_skip_limiter(f, a) && !s.violent && !mo_axis_has_jump(&s, a)) {
            mo_add_smooth_axis(f, a, 0, t, q, rate);
            continue;
        }
        if (a == 0)
            memset(rate, 0, f->fields * f->grid->size * sizeof *rate);
        prepare_axis(&s, a);
        const mo_axis axis = mo_grid_axis(f->grid, a);
        const size_t tiles = axis.outer * tiles_in_slab(axis), room = mo_line_room(f);
        const int threads = MO_MIN((int)c->threads, omp_get_max_threads());
        if (threads == 1) {
            for (size_t tile = 0; tile < tiles; tile++)
                capture_tile(&s, tile, c->lines, rate);
            continue;
        }
#pragma omp parallel for schedule(dynamic, axis.inner > 1 ? 1 : MO_SHOCK_TILE) num_threads(threads)
        for (size_t tile = 0; tile < tiles; tile++)
            capture_tile(&s, tile, c->lines + (size_t)omp_get_thread_num() * room, rate);
    }
}
