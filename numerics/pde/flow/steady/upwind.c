/* Forms the first-order operator, and factors it as (D + lower) D^-1 (D + upper), with the D that
 * keeps its diagonal blocks. That is solved by one sweep up and one down. Rows are multiplied by
 * the volume. */
#include "pde/flow/steady/upwind.h"

#include "pde/flow/faces/riemann.h"
#include "pde/flow/rate.h"
#include "pde/flow/source.h"
#include "pde/flow/survey.h"
#include "pde/flow/viscous.h"

#include <gsl/gsl_linalg.h>
#include <string.h>

#define LEAST_DAMPING 0.3  /* of a slow wave, over C */
#define DIFFUSION 1.5      /* about the ratio of the scheme's viscous terms to the plain ones */
#define FACE_FRICTION 16.0 /* likewise, of the pull of a face that holds the velocity */

typedef double block[MO_MAX_FIELDS * MO_MAX_FIELDS];

static double *diagonal_of(const mo_upwind *u, size_t node)
{
    return u->inverses + node * u->flow->fields * u->flow->fields;
}

static double *coupling_of(const mo_upwind *u, size_t node, size_t a, size_t side)
{
    const mo_flow *f = u->flow;
    return u->couplings + ((node * f->grid->rank + a) * 2 + side) * f->fields * f->fields;
}

/* The node itself if there is none, or if another process has it. */
static size_t neighbour_of(const mo_grid *g, size_t node, size_t a, size_t side)
{
    const size_t index = mo_grid_index(g, node, a), span = (g->n[a] - 1) * g->stride[a];
    if (index != (side ? g->n[a] - 1 : 0))
        return side ? node + g->stride[a] : node - g->stride[a];
    if (!g->periodic[a] || g->rows[a])
        return node;
    return side ? node - span : node + span;
}

mo_upwind mo_upwind_make(const mo_flow *f, mo_store *store)
{
    const size_t size = f->grid->size, entries = f->fields * f->fields;
    const size_t sides = 2 * f->grid->rank;
    const mo_upwind u = {.flow = f,
                         .pace = mo_store_doubles(store, size),
                         .inverses = mo_store_doubles(store, size * entries),
                         .couplings = mo_store_doubles(store, sides * size * entries),
                         .neighbours = mo_store_bytes(store, sides * size * sizeof(size_t))};
    for (size_t i = 0; u.neighbours && i < sides * size; i++)
        u.neighbours[i] = neighbour_of(f->grid, i / sides, i % sides / 2, i % 2);
    return u;
}

/* out += factor a b */
static void add_product(size_t m, double factor, const double *a, const double *b, double *out)
{
    for (size_t j = 0; j < m; j++)
        for (size_t i = 0; i < m; i++)
            for (size_t k = 0; k < m; k++)
                out[j * m + k] += factor * a[j * m + i] * b[i * m + k];
}

/* The viscous flux is about minus this matrix times the gradient of the state. */
static void find_diffusion(const mo_flow *f, size_t node, const double *q, double *d)
{
    const size_t m = f->fields, last = m - 1;
    const mo_law *law = &f->setup.law;
    memset(d, 0, m * m * sizeof *d);
    for (size_t k = 0; f->setup.viscosity && !law->gas && k < m; k++)
        d[k * m + k] = mo_viscosity_at(f, k, node);
    if (!f->setup.viscosity || !law->gas)
        return;
    const double nu = mo_viscosity_at(f, 0, node) / q[0], kappa = nu * law->gamma / law->prandtl;
    d[last * m] = -kappa * q[last] / q[0];
    d[last * m + last] = kappa;
    for (size_t c = 1; c < last; c++) {
        const double u = q[c] / q[0];
        d[c * m] = -nu * u;
        d[c * m + c] = nu;
        d[last * m] += (kappa - nu) * u * u;
        d[last * m + c] = (nu - kappa) * u;
    }
}

/* What a change at a node sends through its face on each side, over h. */
static void find_outflows(const mo_upwind *u, size_t node, size_t a, block out[2])
{
    const mo_flow *f = u->flow;
    const size_t m = f->fields;
    const double h = f->grid->h[a], area = mo_area_at(f, a, node), volume = mo_volume_at(f, node),
                 c = fmax(f->axes[a].damping, f->axes[a].speed / f->axes[a].fineness) * area,
                 conductance = DIFFUSION * area * area / (volume * h * h);
    double state[MO_MAX_FIELDS];
    mo_flow_gather(f, f->q, node, state);
    const mo_batch probe = mo_flow_probe(f, a, f->t, state, node);
    mo_waves w;
    const double least =
        f->setup.law.type->waves(&f->setup.law, &probe, &w) ? LEAST_DAMPING * c : c;
    find_diffusion(f, node, state, out[0]);
    for (size_t i = 0; i < m * m; i++)
        out[1][i] = out[0][i] *= conductance;
    for (size_t wave = 0; wave < m; wave++) {
        const double speed = w.speed[wave][0], damping = fmax(fabs(speed), least);
        for (size_t i = 0; i < m * m; i++) {
            const double part = w.right[i / m][wave][0] * w.left[wave][i % m][0] / (2 * h);
            out[0][i] += (damping - speed) * part;
            out[1][i] += (damping + speed) * part;
        }
    }
    u->pace[node] += (c / h + conductance * mo_diffusivity_at(f, node, state)) / volume;
}

static bool is_on_face(const mo_grid *g, size_t node, size_t a, size_t side)
{
    return mo_grid_index(g, node, a) == (side ? g->n[a] - 1 : 0) && mo_grid_has_face(g, a, side);
}

/* A node on a face has half a cell. */
static double cell_factor(const mo_grid *g, size_t node, size_t a)
{
    return is_on_face(g, node, a, 0) || is_on_face(g, node, a, 1) ? 2 : 1;
}

static void add_interior(const mo_upwind *u, size_t node, size_t a)
{
    const mo_grid *g = u->flow->grid;
    const size_t entries = u->flow->fields * u->flow->fields;
    block out[2];
    find_outflows(u, node, a, out);
    for (size_t side = 0; side < 2; side++) {
        const size_t other = neighbour_of(g, node, a, side);
        const double own_factor = cell_factor(g, node, a), other_factor = cell_factor(g, other, a);
        double *coupling = coupling_of(u, other, a, 1 - side);
        const bool sends = !is_on_face(g, node, a, side) && g->extent[a] > 1;
        for (size_t i = 0; sends && i < entries; i++)
            diagonal_of(u, node)[i] += own_factor * out[side][i];
        for (size_t i = 0; other != node && i < entries; i++)
            coupling[i] = -other_factor * out[side][i];
    }
}

/* Adds factor times the Jacobian of a function of the state, by differences. */
static void add_jacobian(mo_site s, void (*function)(const mo_site *, double *), double factor,
                         double *out)
{
    const size_t m = s.flow->fields;
    const double size = mo_largest(s.state, m);
    double here[MO_MAX_FIELDS], there[MO_MAX_FIELDS];
    function(&s, here);
    for (size_t k = 0; k < m; k++) {
        const double value = s.state[k],
                     step = size > 0 ? 1e-7 * fmax(fabs(value), 1e-3 * size) : 1e-7;
        s.state[k] += step;
        function(&s, there);
        s.state[k] = value;
        for (size_t j = 0; j < m; j++)
            out[j * m + k] += factor * (there[j] - here[j]) / step;
    }
}

static void flux_or_frozen(const mo_site *s, double *flux)
{
    mo_site held = *s;
    double data[MO_MAX_FIELDS];
    if (s->kind == MO_OUTFLOW) { /* its entering waves hardly change, as if they were given */
        mo_flow_gather(s->flow, s->flow->q, s->node, data);
        held.kind = MO_INFLOW;
        held.data = data;
    }
    mo_flux_through(&held, flux);
}

static void add_face(const mo_upwind *u, const mo_site *s)
{
    const mo_flow *f = u->flow;
    const double h = f->grid->h[s->face->axis];
    const bool holds =
        s->kind == MO_INFLOW || s->kind == MO_INLET || (s->kind == MO_WALL && f->setup.law.gas);
    double *diagonal = diagonal_of(u, s->node);
    add_jacobian(*s, flux_or_frozen, 2 * s->out / h, diagonal);
    block d;
    find_diffusion(f, s->node, s->state, d);
    const size_t rows = f->fields - (s->kind == MO_WALL && !s->face->setup->temperature);
    for (size_t i = 0; holds && i < rows * f->fields; i++)
        diagonal[i] +=
            FACE_FRICTION * s->area * s->area / (mo_volume_at(f, s->node) * h * h) * d[i];
}

static void source_of(const mo_site *s, double *source)
{
    mo_source_at(s->flow, s->node, s->t, s->state, source);
}

/* A block that is singular, which takes a source that grows, is left out of the sweeps. */
static void invert(size_t m, double *a)
{
    block factors;
    size_t order[MO_MAX_FIELDS];
    gsl_matrix_view lu = gsl_matrix_view_array(memcpy(factors, a, m * m * sizeof *a), m, m),
                    inverse = gsl_matrix_view_array(a, m, m);
    gsl_permutation permutation = {m, order};
    int sign;
    gsl_linalg_LU_decomp(&lu.matrix, &permutation, &sign);
    if (isnormal(gsl_linalg_LU_det(&lu.matrix, sign)))
        gsl_linalg_LU_invert(&lu.matrix, &permutation, &inverse.matrix);
    else
        gsl_matrix_set_zero(&inverse.matrix);
}

static void eliminate(const mo_upwind *u, size_t node)
{
    const mo_grid *g = u->flow->grid;
    const size_t m = u->flow->fields;
    for (size_t i = 0; i < 2 * g->rank; i++) {
        const size_t a = i / 2, side = i % 2, other = neighbour_of(g, node, a, side);
        if (other >= node)
            continue;
        block product = {0};
        add_product(m, 1, diagonal_of(u, other), coupling_of(u, other, a, 1 - side), product);
        add_product(m, -1, coupling_of(u, node, a, side), product, diagonal_of(u, node));
    }
    invert(m, diagonal_of(u, node));
}

void mo_upwind_factor(const mo_upwind *u, double cfl)
{
    const mo_flow *f = u->flow;
    const size_t m = f->fields, size = f->grid->size;
    memset(u->inverses, 0, size * m * m * sizeof *u->inverses);
    for (size_t node = 0; node < size; node++) {
        const double volume = mo_volume_at(f, node);
        u->pace[node] = f->stiffness + 1e-3 / f->grid->h[0] * (mo_flow_pace(f, false) == 0);
        for (size_t a = 0; a < f->grid->rank; a++)
            add_interior(u, node, a);
        for (size_t k = 0; k < m; k++)
            diagonal_of(u, node)[k * m + k] +=
                volume * (u->pace[node] / cfl + (f->sponge ? f->sponge[node] : 0));
        if (f->source) {
            mo_site s = {.flow = f, .node = node, .t = f->t};
            mo_flow_gather(f, f->q, node, s.state);
            add_jacobian(s, source_of, -volume, diagonal_of(u, node));
        }
    }
    MO_EACH_FACE(face, f) {
        for (size_t i = 0; face->here && i < face->lines; i++) {
            const mo_site s = mo_site_at(f, face, i, f->t, f->q);
            add_face(u, &s);
        }
    }
    for (size_t node = 0; node < size; node++)
        eliminate(u, node);
}

/* Sums the couplings to the neighbours that come earlier, or later, times their changes. */
MO_INLINE void sweep_node(const mo_upwind *u, size_t node, bool up, const double *rate,
                          double *change, const size_t m)
{
    const mo_grid *g = u->flow->grid;
    const size_t size = g->size;
    double sum[MO_MAX_FIELDS];
    for (size_t k = 0; k < m; k++)
        sum[k] = up ? mo_volume_at(u->flow, node) * rate[k * size + node] : 0;
    for (size_t i = 0; i < 2 * g->rank; i++) {
        const size_t other = u->neighbours[node * 2 * g->rank + i];
        if (up ? other >= node : other <= node)
            continue;
        const double *coupling = coupling_of(u, node, i / 2, i % 2);
        for (size_t j = 0; j < m; j++)
            for (size_t k = 0; k < m; k++)
                sum[j] -= coupling[j * m + k] * change[k * size + other];
    }
    const double *inverse = diagonal_of(u, node);
    for (size_t j = 0; j < m; j++) {
        double value = up ? 0 : change[j * size + node];
        for (size_t k = 0; k < m; k++)
            value += inverse[j * m + k] * sum[k];
        change[j * size + node] = value;
    }
}

MO_INLINE void sweep(const mo_upwind *u, const double *rate, double *change, const size_t m)
{
    for (size_t node = 0; node < u->flow->grid->size; node++)
        sweep_node(u, node, true, rate, change, m);
    for (size_t node = u->flow->grid->size; node-- > 0;)
        sweep_node(u, node, false, rate, change, m);
}

void mo_upwind_solve(const mo_upwind *u, const double *rate, double *change)
{
    if (u->flow->fields == 4) /* a gas in a plane, for which the loops are unrolled */
        sweep(u, rate, change, 4);
    else
        sweep(u, rate, change, u->flow->fields);
}
