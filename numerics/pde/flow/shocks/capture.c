/* Runs the limiters over every tile of the grid, along each axis in turn. */
#include "pde/flow/shocks/capture.h"

#include "pde/flow/derivatives.h"
#include "pde/flow/shocks/ends.h"
#include "pde/flow/shocks/jumps.h"
#include "pde/flow/shocks/limit.h"
#include "pde/flow/shocks/own_flux.h"
#include "pde/flow/shocks/positivity.h"
#include "pde/flow/smooth.h"
#include "pde/flow/viscous.h"

#include <omp.h>
#include <string.h>

enum { NODES_FOR_THREADS = 1 << 11 };

/* Where a quantity that must be positive is this far below its peak, even faint ringing matters.
 * Then all faces are limited, and those near a jump take WENO's flux. */
#define VIOLENT 100.0

/* What each thread has for itself. */
typedef struct {
    double *room; /* for a tile */
    mo_tile_plans plans[MO_DIMENSIONS];
} worker;

struct mo_capture {
    double *viscous_fluxes;
    double *own_fluxes[2], *halos[2], *outgoing[2]; /* for axes that processes share */
    const mo_kernel *kernel;
    size_t threads;
    worker *workers;
};

static size_t useful_threads(const mo_flow *f)
{
    size_t most_tiles = 1;
    for (size_t a = 0; a < f->grid->rank; a++)
        most_tiles = MO_MAX(most_tiles, mo_tile_count(f->grid, a));
    const bool threaded = f->setup.law.type->threaded && f->grid->size >= NODES_FOR_THREADS;
    return threaded ? MO_MIN((size_t)omp_get_max_threads(), most_tiles) : 1;
}

static mo_status make_plans(const mo_flow *f, const mo_flow_schemes *schemes, mo_error *error)
{
    const struct mo_capture *c = f->capture;
    mo_status result = MO_OK;
#pragma omp parallel for num_threads((int)c->threads)
    for (size_t i = 0; i < c->threads; i++) {
        mo_status status = MO_OK;
        mo_error own_error;
        for (size_t a = 0; status == MO_OK && a < f->grid->rank; a++)
            if (!f->grid->rows[a])
                status = mo_tile_plans_make(f, a, schemes, &c->workers[i].plans[a], &own_error);
        if (status != MO_OK) {
#pragma omp critical
            result = MO_FAIL(error, status, "%s", own_error.message);
        }
    }
    return result;
}

mo_status mo_capture_make(mo_flow *f, const mo_flow_schemes *schemes, mo_error *error)
{
    const size_t all = f->fields * f->grid->size, threads = useful_threads(f);
    struct mo_capture *c = f->capture = mo_store_bytes(&f->store, sizeof *c);
    if (!c || !(c->workers = mo_store_bytes(&f->store, threads * sizeof *c->workers)))
        return MO_NO_MEMORY(error);
    c->threads = threads;
    for (size_t i = 0; f->grid->team && i < 2; i++) {
        c->own_fluxes[i] = f->setup.op ? mo_store_doubles(&f->store, all) : NULL;
        c->halos[i] = mo_store_doubles(&f->store, mo_halo_room(f));
        c->outgoing[i] = mo_store_doubles(&f->store, mo_halo_room(f));
    }
    c->viscous_fluxes = f->gradients ? mo_store_doubles(&f->store, all) : NULL;
    for (size_t i = 0; i < threads; i++)
        c->workers[i].room = mo_store_doubles(&f->store, mo_tile_room(f));
    if (f->store.failed)
        return MO_NO_MEMORY(error);
    MO_TRY(mo_kernel_choose(&c->kernel, error));
    return f->setup.op ? make_plans(f, schemes, error) : MO_OK;
}

void mo_capture_free(mo_flow *f)
{
    for (size_t i = 0; f->capture && i < f->capture->threads; i++)
        for (size_t a = 0; a < f->grid->rank; a++)
            mo_tile_plans_clear(&f->capture->workers[i].plans[a]);
}

/* For a tile that has its lines whole. */
static void find_fluxes(const mo_shock_tile *t, const worker *w)
{
    const mo_flow *f = t->sweep->flow;
    mo_batch nodes =
        mo_tile_batch(t, t->parts[MO_STATE], t->pitch, 0, 0, (size_t)(t->n * t->lanes));
    for (size_t c = 0; f->volume && c < f->grid->rank; c++)
        nodes.normal[c] = mo_tile_array(t, MO_NORMAL, c);
    f->setup.law.type->flux(&f->setup.law, &nodes, t->parts[MO_FLUX]);
    if (f->setup.op)
        mo_own_flux_of_tile(t, &w->plans[t->sweep->axis]);
}

static void add_viscous_fluxes(const mo_shock_tile *t)
{
    for (size_t k = 0; k < t->fields; k++) /* from face -1 on */
        mo_add_multiple(mo_tile_fluxes(t, k) - t->lanes, 1,
                        mo_tile_array(t, MO_VISCOUS_FLUX, k) - t->lanes,
                        (size_t)((t->n + 1) * t->lanes));
}

static void capture_tile(const mo_sweep *s, size_t index, const worker *w, double *rate)
{
    const mo_flow *f = s->flow;
    const unsigned mode = mo_flush_denormals(); /* ringing fades through them where all is still */
    mo_shock_tile tile;
    mo_tile_gather(&tile, s, index, w->room);
    if (!s->parts[MO_FLUX])
        find_fluxes(&tile, w);
    mo_tile_fill_ghosts(&tile);
    for (size_t side = 0; side < 2; side++)
        if (tile.open[side])
            mo_continue_lines(&tile, side);
    mo_limit_fluxes(&tile);
    for (size_t side = 0; side < 2; side++) {
        if (tile.open[side])
            mo_close_lines(&tile, side);
        if (tile.open[side] && f->gradients)
            mo_close_viscous_flux(&tile, side);
    }
    if (f->setup.law.positive_count > 0)
        mo_keep_positive(&tile);
    if (f->gradients)
        add_viscous_fluxes(&tile);
    for (size_t side = 0; side < 2; side++)
        mo_complete_end_cells(&tile, side);
    mo_tile_scatter(&tile, rate);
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

/* Chooses the arrays that the tiles copy, and computes those that the grid must give them. */
static void prepare_axis(mo_sweep *s, size_t a)
{
    const mo_flow *f = s->flow;
    const struct mo_capture *c = f->capture;
    const size_t size = f->grid->size;
    const bool shared = f->grid->rows[a];
    s->axis = a;
    s->parts[MO_NORMAL] = f->axes[a].normal[0];
    s->parts[MO_FACE_NORMAL] = f->axes[a].face_normal[0];
    s->parts[MO_FACE_AREA] = f->axes[a].face_area;
    s->parts[MO_FLUX] = shared ? f->flux : NULL;
    s->parts[MO_FORWARD_FLUX] = shared ? c->own_fluxes[MO_PLUS] : NULL;
    s->parts[MO_BACKWARD_FLUX] = shared ? c->own_fluxes[MO_MINUS] : NULL;
    if (f->gradients)
        mo_for_blocks(size, true, flux_in_block, &(flux_job){s, true});
    for (size_t k = 0; f->gradients && k < f->fields; k++)
        mo_flow_face_values(f, a, !mo_is_odd(f, a, k), f->flux + k * size,
                            c->viscous_fluxes + k * size);
    if (!shared)
        return;
    mo_for_blocks(size, f->setup.law.type->threaded, flux_in_block, &(flux_job){s, false});
    if (f->setup.op)
        mo_own_flux_of_grid(s, c->own_fluxes);
    mo_exchange_halos(s, c->outgoing);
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
    mo_sweep s = {
        .flow = f,
        .kernel = c->kernel,
        .t = t,
        .parts = {[MO_STATE] = q, [MO_VOLUME] = f->volume, [MO_VISCOUS_FLUX] = c->viscous_fluxes},
        .halos = {c->halos[0], c->halos[1]}};
    find_sizes(&s);
    for (size_t a = 0; a < f->grid->rank; a++) {
        if (mo_may_skip_limiter(f, a) && !s.violent && !mo_axis_has_jump(&s, a)) {
            mo_add_smooth_axis(f, a, 0, t, q, rate);
            continue;
        }
        if (f->grid->team && f->grid->team->pause)
            f->grid->team->pause();
        prepare_axis(&s, a);
        const size_t tiles = mo_tile_count(f->grid, a);
        const int threads = MO_MIN((int)c->threads, omp_get_max_threads());
        if (threads == 1) {
            for (size_t tile = 0; tile < tiles; tile++)
                capture_tile(&s, tile, c->workers, rate);
            continue;
        }
#pragma omp parallel for schedule(dynamic) num_threads(threads)
        for (size_t tile = 0; tile < tiles; tile++)
            capture_tile(&s, tile, &c->workers[omp_get_thread_num()], rate);
    }
}
