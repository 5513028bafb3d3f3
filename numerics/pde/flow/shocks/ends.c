/* The ghosts and the fluxes at the ends of a tile's lines. */
#include "pde/flow/shocks/ends.h"

#include "pde/flow/derivatives.h"
#include "pde/flow/faces/riemann.h"
#include "pde/flow/viscous.h"

enum { WIDE = MO_MAX_LANES, REACH = MO_LIMITER_REACH };

#define STEADY_BEND 0.3 /* the third difference of a smooth end, over the first two */
#define SLIGHT 1e-4     /* or over the size of the field */
#define AT_REST 1e-9    /* of the fastest wave; rounding must not decide that a slower one leaves */

/* Where the rows of one end begin in any array. */
typedef struct {
    ptrdiff_t node, face; /* the last node, and the face beyond it */
    ptrdiff_t out;        /* from one row to the next, outwards */
    const mo_boundary *boundary;
} tile_end;

static tile_end end_of(const mo_shock_tile *t, size_t side)
{
    const ptrdiff_t last = (t->n - 1) * t->lanes;
    return (tile_end){.node = side ? last : 0,
                      .face = side ? last : -t->lanes,
                      .out = side ? t->lanes : -t->lanes,
                      .boundary = &t->sweep->flow->axes[t->sweep->axis].faces[side]};
}

static mo_face_kind kind_of(const mo_shock_tile *t, tile_end e, ptrdiff_t lane)
{
    return e.boundary->kinds[t->first_line + (size_t)lane];
}

/* The states of one row, at the last nodes and along the normals of the boundary. */
static mo_batch row_batch(const mo_shock_tile *t, tile_end e, ptrdiff_t row)
{
    return mo_tile_batch(t, t->parts[MO_STATE] + row, t->pitch, e.node, e.face, (size_t)t->lanes);
}

/* The differences of an array at an end, outwards. */
typedef struct {
    double value, slope, bend, twist;
} end_shape;

MO_INLINE end_shape shape_of(const double *end, ptrdiff_t out)
{
    const double slope = end[0] - end[-out], inner = end[-out] - end[-2 * out],
                 bend = slope - inner;
    return (end_shape){*end, slope, bend, bend - (inner - (end[-2 * out] - end[-3 * out]))};
}

/* The ghosts become a cubic where `smooth` is 1, and a constant where it is 0. */
MO_INLINE void continue_array(double *end, ptrdiff_t out, const double *smooth,
                              const ptrdiff_t lanes)
{
#pragma omp simd
    for (ptrdiff_t j = 0; j < lanes; j++) {
        const end_shape s = shape_of(end + j, out);
#pragma GCC unroll 3
        for (ptrdiff_t depth = 1; depth <= REACH; depth++) {
            const double d = (double)depth,
                         rise = d * (s.slope + (d + 1) / 2 * (s.bend + (d + 2) / 3 * s.twist));
            end[depth * out + j] = s.value + smooth[j] * rise;
        }
    }
}

/* A line is smooth if each field is, and if the cubics keep half of each quantity that must be
 * positive. They are left in the ghosts of the state. */
MO_INLINE void find_smooth(const mo_shock_tile *t, tile_end e, double *restrict smooth,
                           const ptrdiff_t lanes)
{
    const mo_law *law = &t->sweep->flow->setup.law;
    for (ptrdiff_t j = 0; j < lanes; j++)
        smooth[j] = 1;
    for (size_t k = 0; k < t->fields; k++) {
        double *end = mo_tile_array(t, MO_STATE, k) + e.node;
        const double slight = SLIGHT * t->sweep->sizes[k];
#pragma omp simd
        for (ptrdiff_t j = 0; j < lanes; j++) {
            const end_shape s = shape_of(end + j, e.out);
            const double most = STEADY_BEND * (fabs(s.slope) + fabs(s.bend)) + slight;
            smooth[j] = fabs(s.twist) <= most ? smooth[j] : 0;
        }
        continue_array(end, e.out, smooth, lanes);
    }
    const ptrdiff_t lowest = MO_MIN(e.node, e.node + REACH * e.out);
    const mo_batch rows = mo_tile_batch(t, t->parts[MO_STATE] + lowest, t->pitch, lowest, lowest,
                                        (size_t)((REACH + 1) * lanes));
    for (size_t which = 0; which < law->positive_count; which++) {
        double values[(REACH + 1) * WIDE];
        law->type->positive(law, &rows, which, values);
        const double *own = values + (e.node - lowest);
        for (ptrdiff_t depth = 1; depth <= REACH; depth++) {
#pragma omp simd
            for (ptrdiff_t j = 0; j < lanes; j++)
                smooth[j] = own[depth * e.out + j] > own[j] / 2 ? smooth[j] : 0;
        }
    }
}

/* Takes one wave out of a row of ghosts, in the lines where `chosen` is 1. */
MO_INLINE void remove_wave(const mo_shock_tile *t, tile_end e, ptrdiff_t depth, const mo_waves *w,
                           size_t wave, const double *chosen, const ptrdiff_t lanes)
{
    const ptrdiff_t ghost = e.node + depth * e.out;
    double strength[WIDE] = {0};
    for (size_t k = 0; k < t->fields; k++) {
        const double *q = mo_tile_array(t, MO_STATE, k);
#pragma omp simd
        for (ptrdiff_t j = 0; j < lanes; j++)
            strength[j] += chosen[j] * w->left[wave][k][j] * (q[ghost + j] - q[e.node + j]);
    }
    for (size_t k = 0; k < t->fields; k++) {
        double *q = mo_tile_array(t, MO_STATE, k) + ghost,
               *flux = mo_tile_array(t, MO_FLUX, k) + ghost;
#pragma omp simd
        for (ptrdiff_t j = 0; j < lanes; j++) {
            q[j] -= strength[j] * w->right[k][wave][j];
            flux[j] -= w->speed[wave][j] * strength[j] * w->right[k][wave][j];
        }
    }
}

/* An outflow has no data, so only the waves that leave are continued. The others keep the values of
 * the last node. */
MO_INLINE void flatten_entering(const mo_shock_tile *t, tile_end e, const ptrdiff_t lanes)
{
    const mo_flow *f = t->sweep->flow;
    mo_batch nodes = row_batch(t, e, e.node);
    for (size_t c = 0; f->volume && c < f->grid->rank; c++)
        nodes.normal[c] = mo_tile_array(t, MO_NORMAL, c) + e.node;
    mo_waves w;
    f->setup.law.type->waves(&f->setup.law, &nodes, &w);
    double fastest[WIDE] = {0};
    for (size_t wave = 0; wave < t->fields; wave++)
        for (ptrdiff_t j = 0; j < lanes; j++)
            fastest[j] = MO_MAX(fastest[j], fabs(w.speed[wave][j]));
    const double out = e.out > 0 ? 1 : -1;
    for (size_t wave = 0; wave < t->fields; wave++) {
        double enters[WIDE];
        bool any = false;
        for (ptrdiff_t j = 0; j < lanes; j++) {
            const bool here =
                kind_of(t, e, j) == MO_OUTFLOW && out * w.speed[wave][j] <= AT_REST * fastest[j];
            enters[j] = here;
            any |= here;
        }
        for (ptrdiff_t depth = 1; any && depth <= REACH; depth++)
            remove_wave(t, e, depth, &w, wave, enters, lanes);
    }
}

MO_INLINE void continue_lines(mo_shock_tile *t, size_t side, const ptrdiff_t lanes)
{
    const tile_end e = end_of(t, side);
    find_smooth(t, e, t->smooth[side], lanes);
    for (mo_tile_part part = MO_STATE; part <= MO_NORMAL; part++)
        for (size_t k = 0; t->parts[part] && k < mo_tile_array_count(t->sweep->flow, part); k++)
            continue_array(mo_tile_array(t, part, k) + e.node, e.out, t->smooth[side], lanes);
    if (mo_has_kind(e.boundary, MO_OUTFLOW))
        flatten_entering(t, e, lanes);
}

MO_CLONED void mo_continue_lines(mo_shock_tile *t, size_t side)
{
    if (t->n > REACH && t->lanes == WIDE)
        continue_lines(t, side, WIDE);
    else if (t->n > REACH)
        continue_lines(t, side, 1);
    const mo_flow *f = t->sweep->flow;
    const tile_end e = end_of(t, side);
    for (size_t c = 0; f->volume && c < f->grid->rank; c++) { /* as the metrics were made */
        double *outer = mo_tile_array(t, MO_FACE_NORMAL, c) + e.face;
        for (ptrdiff_t j = 0; j < t->lanes; j++)
            outer[j] = mo_extrapolate(outer + j - e.out, -e.out, (size_t)t->n - 1);
    }
}

/* One for each line, with the normal of the boundary. */
static void find_sites(const mo_shock_tile *t, tile_end e, mo_site *sites)
{
    const mo_sweep *s = t->sweep;
    mo_sites_at(s->flow, e.boundary, t->first_line, (size_t)t->lanes, s->t, s->parts[MO_STATE],
                sites);
    for (ptrdiff_t j = 0; s->flow->volume && j < t->lanes; j++) {
        double normal[MO_DIMENSIONS];
        for (size_t c = 0; c < s->flow->grid->rank; c++)
            normal[c] = mo_tile_array(t, MO_FACE_NORMAL, c)[e.face + j];
        mo_site_set_normal(&sites[j], normal);
    }
}

/* Sets the fluxes through a boundary that is more than an outflow, and the states outside it. What
 * a wall conserves is left exact, so there the correction keeps only its odd part. Both arrays have
 * the fields of each line in turn. */
static void meet_boundary(const mo_shock_tile *t, tile_end e, double *through, double *correction)
{
    mo_site sites[WIDE];
    find_sites(t, e, sites);
    mo_fluxes_through(sites, (size_t)t->lanes, through);
    for (ptrdiff_t j = 0; j < t->lanes; j++, correction += t->fields) {
        double ghost[MO_MAX_FIELDS], image[MO_MAX_FIELDS];
        mo_site_ghost(&sites[j], ghost);
        for (size_t k = 0; k < t->fields; k++)
            mo_tile_array(t, MO_STATE, k)[e.node + e.out + j] = ghost[k];
        if (sites[j].kind < MO_WALL)
            continue;
        mo_site_reflect(&sites[j], correction, image);
        for (size_t k = 0; k < t->fields; k++)
            correction[k] = (correction[k] - image[k]) / 2;
    }
}

/* The last node has half a cell. Where the line is smooth there, the flux through the boundary is
 * corrected by what the mean of the two nearest faces differs from the node's own flux by, which
 * gives the node the scheme's order. */
void mo_close_lines(const mo_shock_tile *t, size_t side)
{
    const mo_flow *f = t->sweep->flow;
    const mo_law *law = &f->setup.law;
    const tile_end e = end_of(t, side);
    for (size_t c = 0; f->volume && c < f->grid->rank; c++) {
        double *outer = mo_tile_array(t, MO_FACE_NORMAL, c) + e.face;
        for (ptrdiff_t j = 0; j < t->lanes; j++)
            outer[j] = (outer[j] + outer[j - e.out]) / 2;
    }
    const ptrdiff_t ghost = e.node + e.out;
    const mo_batch nodes = row_batch(t, e, e.node), ghosts = row_batch(t, e, ghost);
    law->type->flux(law, &nodes, t->parts[MO_FLUX] + ghost); /* right for an outflow */
    const size_t m = t->fields, lanes = (size_t)t->lanes;
    double through[WIDE * MO_MAX_FIELDS], correction[WIDE * MO_MAX_FIELDS];
    for (size_t k = 0; k < m; k++) {
        const double *outer = mo_tile_fluxes(t, k) + e.face, *inner = outer - e.out,
                     *own = mo_tile_array(t, MO_FLUX, k) + ghost;
        double *q = mo_tile_array(t, MO_STATE, k);
        memcpy(q + ghost, q + e.node, lanes * sizeof *q);
        for (size_t j = 0; j < lanes; j++) {
            through[j * m + k] = own[j];
            correction[j * m + k] = (outer[j] + inner[j]) / 2 - own[j];
        }
    }
    if (e.boundary->present != 1U << MO_OUTFLOW)
        meet_boundary(t, e, through, correction);
    for (size_t k = 0; k < m; k++) {
        double *outer = mo_tile_fluxes(t, k) + e.face;
        for (size_t j = 0; j < lanes; j++)
            outer[j] = through[j * m + k] + t->smooth[side][j] * correction[j * m + k];
    }
    law->type->flux(law, &ghosts, t->parts[MO_FLUX] + ghost);
}

void mo_close_viscous_flux(const mo_shock_tile *t, size_t side)
{
    const tile_end e = end_of(t, side);
    mo_site sites[WIDE];
    find_sites(t, e, sites);
    for (ptrdiff_t j = 0; j < t->lanes; j++) {
        double own[MO_MAX_FIELDS], through[MO_MAX_FIELDS];
        mo_viscous_flux_at(&sites[j], own, through);
        for (size_t k = 0; k < t->fields; k++)
            mo_tile_array(t, MO_VISCOUS_FLUX, k)[e.face + j] = -through[k];
    }
}

void mo_complete_end_cells(const mo_shock_tile *t, size_t side)
{
    const tile_end e = end_of(t, side);
    for (size_t k = 0; e.boundary->here && k < t->fields; k++) {
        double *outer = mo_tile_fluxes(t, k) + e.face;
        const double parity = mo_is_odd(t->sweep->flow, t->sweep->axis, k) ? 1 : -1;
        for (ptrdiff_t j = 0; j < t->lanes; j++) {
            const double inner = outer[j - e.out];
            outer[j] = t->open[side] ? 2 * outer[j] - inner : parity * inner;
        }
    }
}
