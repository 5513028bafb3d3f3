/* Takes the first release's limiter along every line of the grid. */
#include "pde/flow/first_release/shocks.h"

#include "pde/flow/first_release/line.h"
#include "pde/flow/viscous.h"

#include <omp.h>

#define VIOLENT 100.0
#define STEADY_BEND 0.3 /* the third difference of a smooth end, over the first two */

struct mo_old_shocks {
    double *own_fluxes[2];
    double *halos[2], *outgoing[2]; /* [part][field][depth][line] */
    double *lines;                  /* room for one on each thread */
    size_t threads;
};

/* The work along one axis. */
typedef struct {
    mo_old_line common; /* what all its lines share */
    const double *parts[MO_OLD_PARTS];
    size_t part_count;
    double *rate;
} sweep;

static size_t pitch_of(const mo_grid *g)
{
    return MO_MAX(MO_MAX(g->n[0], g->n[1]), g->n[2]) + 2 * (size_t)MO_OLD_GHOSTS;
}

static size_t line_room(const mo_flow *f)
{
    return ((MO_OLD_PARTS + 1) * f->fields + 1) * pitch_of(f->grid);
}

mo_status mo_old_shocks_make(mo_flow *f, mo_error *error)
{
    const mo_grid *g = f->grid;
    size_t most_lines = 0;
    for (size_t a = 0; a < g->rank; a++)
        most_lines = MO_MAX(most_lines, g->rows[a] ? g->size / g->n[a] : 0);
    struct mo_old_shocks *old = f->old_shocks = mo_store_bytes(&f->store, sizeof *old);
    if (!old)
        return MO_NO_MEMORY(error);
    const size_t halo = MO_OLD_PARTS * f->fields * MO_OLD_GHOSTS * most_lines;
    for (size_t i = 0; i < 2; i++) {
        old->own_fluxes[i] = mo_store_doubles(&f->store, f->fields * g->size);
        old->halos[i] = mo_store_doubles(&f->store, halo);
        old->outgoing[i] = mo_store_doubles(&f->store, halo);
    }
    old->threads = g->rank > 1 && f->setup.law.type->threaded ? (size_t)omp_get_max_threads() : 1;
    old->lines = mo_store_doubles(&f->store, old->threads * line_room(f));
    return f->store.failed ? MO_NO_MEMORY(error) : MO_OK;
}

static bool is_cut(const mo_old_line *l, size_t side)
{
    return l->flow->grid->rows[l->axis] && !mo_grid_has_face(l->flow->grid, l->axis, side);
}

static void send_halos(const sweep *s)
{
    const mo_flow *f = s->common.flow;
    const mo_team *row = f->grid->rows[s->common.axis];
    const mo_axis axis = mo_grid_axis(f->grid, s->common.axis);
    const size_t arrays = s->part_count * f->fields, each = MO_OLD_GHOSTS * axis.outer * axis.inner;
    double *out[2] = {NULL, NULL}, *in[2] = {NULL, NULL};
    for (size_t side = 0; side < 2; side++) {
        if (!is_cut(&s->common, side))
            continue;
        out[side] = f->old_shocks->outgoing[side];
        in[side] = f->old_shocks->halos[side];
        for (size_t i = 0; i < arrays; i++)
            mo_gather_planes(axis, side ? (ptrdiff_t)axis.n - 1 : 0, side ? -1 : 1, MO_OLD_GHOSTS,
                             s->parts[i / f->fields] + i % f->fields * f->grid->size,
                             out[side] + i * each);
    }
    row->exchange(row, out, in, arrays * each);
}

/* An open end goes on as a cubic if the array is smooth there, and else as a constant. */
static double beyond_open_end(const double *end, ptrdiff_t out, double distance)
{
    const double slope = end[0] - end[-out], inner = end[-out] - end[-2 * out],
                 bend = slope - inner, twist = bend - (inner - (end[-2 * out] - end[-3 * out]));
    if (!(fabs(twist) <= STEADY_BEND * (fabs(slope) + fabs(bend))))
        return *end;
    return *end + distance * (slope + (distance + 1) / 2 * (bend + (distance + 2) / 3 * twist));
}

static void copy_with_ghosts(const sweep *s, size_t line, mo_old_part part, size_t k, double *v)
{
    const mo_old_line *l = &s->common;
    const mo_flow *f = l->flow;
    const mo_axis axis = mo_grid_axis(f->grid, l->axis);
    const double *from = s->parts[part] + k * f->grid->size + mo_line_start(axis, line),
                 parity = mo_is_odd(f, l->axis, k) == (part == MO_OLD_STATE) ? -1 : 1;
    for (size_t i = 0; i < axis.n; i++)
        v[i] = from[i * axis.inner];
    for (ptrdiff_t depth = 1; depth <= MO_OLD_GHOSTS; depth++) {
        const size_t plane = (part * f->fields + k) * MO_OLD_GHOSTS + (size_t)depth - 1;
        for (size_t side = 0; side < 2; side++) {
            const ptrdiff_t out = side ? 1 : -1;
            double *end = side ? v + l->n - 1 : v, *ghost = end + out * depth;
            if (is_cut(l, side))
                *ghost = f->old_shocks->halos[side][plane * axis.outer * axis.inner + line];
            else if (f->grid->periodic[l->axis])
                *ghost = ghost[-out * l->n];
            else if (f->axes[l->axis].faces[side].mirror)
                *ghost = parity * end[-out * depth];
            else
                *ghost = l->n > 3 ? beyond_open_end(end, out, (double)depth) : *end;
        }
    }
}

/* Beyond the domain the limiter has no flux to amend. A mirror reflects its change at the face
 * before, and an open end passes that on. */
static void close_changes(const mo_old_line *l, size_t k)
{
    for (size_t side = 0; side < 2; side++) {
        const mo_boundary *face = &l->flow->axes[l->axis].faces[side];
        const double sign = face->mirror && !mo_is_odd(l->flow, l->axis, k) ? -1 : 1;
        if (face->here)
            l->changes[k][side ? l->n - 1 : -1] = sign * l->changes[k][side ? l->n - 2 : 0];
    }
}

static void add_line(const sweep *s, size_t line, double *room)
{
    mo_old_line l = s->common;
    const mo_flow *f = l.flow;
    const mo_grid *g = f->grid;
    const size_t pitch = pitch_of(g);
    l.start = mo_line_start(mo_grid_axis(g, l.axis), line);
    l.near_jump = room += MO_OLD_GHOSTS;
    for (size_t k = 0; k < f->fields; k++) {
        l.changes[k] = room += pitch;
        for (mo_old_part part = 0; part < s->part_count; part++)
            copy_with_ghosts(s, line, part, k, l.parts[part][k] = room += pitch);
    }
    mo_old_find_changes(&l);
    for (size_t k = 0; k < f->fields; k++) {
        if (f->setup.op)
            close_changes(&l, k);
        double *rate = s->rate + k * g->size + l.start;
        for (ptrdiff_t i = 0; i < l.n; i++)
            rate[(size_t)i * g->stride[l.axis]] -=
                (l.changes[k][i] - l.changes[k][i - 1]) / g->h[l.axis];
    }
}

static double flux_in_block(const void *data, size_t first, size_t count)
{
    const sweep *s = data;
    const mo_flow *f = s->common.flow;
    const mo_batch batch =
        mo_flow_batch(f, s->common.axis, s->common.t, s->parts[MO_OLD_STATE], first, count);
    f->setup.law.type->flux(&f->setup.law, &batch, f->flux + first);
    if (f->gradients)
        mo_viscous_subtract(f, &batch, f->flux + first);
    return 0;
}

static void find_own_fluxes(const sweep *s, size_t way)
{
    const mo_flow *f = s->common.flow;
    const mo_flow_axis *axis = &f->axes[s->common.axis];
    const mo_derivative *d = &axis->face_flux[f->central ? MO_PLUS : way];
    const double c = way == MO_PLUS ? axis->damping : -axis->damping;
    for (size_t k = 0, at = 0; k < f->fields; k++, at += f->grid->size) {
        const bool odd = mo_is_odd(f, s->common.axis, k);
        double *own = f->old_shocks->own_fluxes[way] + at;
        mo_differentiate(d, !odd, 0.5, f->flux + at, own, false);
        mo_differentiate(d, odd, c / 2, s->parts[MO_OLD_STATE] + at, own, true);
    }
}

static void add_axis(const sweep *s)
{
    const mo_flow *f = s->common.flow;
    const struct mo_old_shocks *old = f->old_shocks;
    mo_for_blocks(f->grid->size, f->setup.law.type->threaded, flux_in_block, s);
    for (size_t way = MO_PLUS; f->setup.op && way <= MO_MINUS; way++)
        find_own_fluxes(s, way);
    if (f->grid->rows[s->common.axis])
        send_halos(s);
    const size_t lines = f->grid->size / (size_t)s->common.n;
#pragma omp parallel for schedule(dynamic, 8)                                                      \
    num_threads(MO_MIN((int)old->threads, omp_get_max_threads()))
    for (size_t line = 0; line < lines; line++)
        add_line(s, line, old->lines + (size_t)omp_get_thread_num() * line_room(f));
}

/* The pressure is measured against the largest energy. */
static bool is_violent(const mo_flow *f, const double *q, const double *sizes)
{
    const size_t last = f->fields - 1;
    double found = 0;
    for (size_t node = 0; node < f->grid->size && found == 0; node++) {
        double state[MO_MAX_FIELDS];
        mo_flow_gather(f, q, node, state);
        f->setup.law.type->to_primitive(&f->setup.law, state);
        found = VIOLENT * state[0] < sizes[0] || VIOLENT * state[last] < sizes[last];
    }
    mo_grid_reduce(f->grid, MO_LARGEST, &found, 1);
    return found != 0;
}

void mo_old_shocks_add(const mo_flow *f, double t, const double *q, double *rate)
{
    double sizes[MO_MAX_FIELDS];
    for (size_t k = 0; k < f->fields; k++)
        sizes[k] = mo_largest(q + k * f->grid->size, f->grid->size);
    mo_grid_reduce(f->grid, MO_LARGEST, sizes, f->fields);
    double *const *own = f->old_shocks->own_fluxes;
    sweep s = {.common = {.flow = f,
                          .t = t,
                          .sizes = sizes,
                          .violent = f->setup.op && f->setup.law.gas && is_violent(f, q, sizes)},
               .parts = {q, f->flux, own[MO_PLUS], own[MO_MINUS]},
               .part_count = f->setup.op ? MO_OLD_PARTS : MO_OLD_FORWARD,
               .rate = rate};
    for (size_t k = 0; k < f->fields; k++) /* a field that should be zero holds only rounding */
        sizes[k] = fmax(sizes[k], 1e-3 * mo_largest(sizes, f->fields));
    for (size_t a = 0; a < f->grid->rank; a++) {
        s.common.axis = a;
        s.common.n = (ptrdiff_t)f->grid->n[a];
        add_axis(&s);
    }
}
