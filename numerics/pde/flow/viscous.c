/* Viscous fluxes. A gas has Stokes's hypothesis and T = p/rho:
 *
 *     tau_bc = mu (du_b/dx_c + du_c/dx_b - 2/3 div u delta_bc),
 *     heat flux = -mu gamma/((gamma - 1) Pr) grad T.
 *
 * Any other field has nu grad q. They join the inviscid fluxes, so they are conservative and cost
 * no further derivatives. The variables are a gas's velocities and T, or else the fields. What a
 * face gives of them enters their gradients by the lift. */
#include "pde/flow/viscous.h"

#include "pde/flow/derivatives.h"

#include <string.h>

static size_t variable_count(const mo_flow *f)
{
    return f->setup.law.gas ? f->grid->rank + 1 : f->fields;
}

static double *variable(const mo_flow *f, size_t v)
{
    return f->variables + v * f->grid->size;
}

static double *gradient(const mo_flow *f, size_t v, size_t axis)
{
    return f->gradients + (v * f->grid->rank + axis) * f->grid->size;
}

static double conduction(const mo_law *law)
{
    return law->gamma / ((law->gamma - 1) * law->prandtl);
}

typedef struct {
    const mo_flow *flow;
    const double *q;
} state_job;

MO_CLONED static double find_variables(const void *data, size_t first, size_t count)
{
    const state_job *job = data;
    const mo_flow *f = job->flow;
    const size_t rank = f->grid->rank, size = f->grid->size;
    const double *rho = job->q + first, *energy = rho + (rank + 1) * size,
                 factor = f->setup.law.gamma - 1;
    double *restrict temperature = variable(f, rank) + first, per_rho[MO_BLOCK];
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        per_rho[i] = 1 / rho[i];
        temperature[i] = factor * energy[i] * per_rho[i];
    }
    for (size_t c = 0; c < rank; c++) {
        double *restrict u = variable(f, c) + first;
#pragma omp simd
        for (size_t i = 0; i < count; i++) {
            u[i] = rho[(1 + c) * size + i] * per_rho[i];
            temperature[i] -= factor * u[i] * u[i] / 2;
        }
    }
    return 0;
}

/* The chain rule, in place. */
MO_CLONED static double straighten(const void *data, size_t first, size_t count)
{
    const mo_flow *f = data;
    const size_t rank = f->grid->rank;
    for (size_t v = 0; v < variable_count(f); v++) {
        double by[MO_DIMENSIONS][MO_BLOCK];
        for (size_t a = 0; a < rank; a++) {
            double *along = gradient(f, v, a) + first;
#pragma omp simd
            for (size_t i = 0; i < count; i++)
                by[a][i] = along[i] / f->volume[first + i];
            memset(along, 0, count * sizeof *along);
        }
        for (size_t k = 0; k < rank * rank; k++) {
            const double *normal = f->axes[k / rank].normal[k % rank] + first,
                         *along = by[k / rank];
            double *restrict straight = gradient(f, v, k % rank) + first;
#pragma omp simd
            for (size_t i = 0; i < count; i++)
                straight[i] += normal[i] * along[i];
        }
    }
    return 0;
}

/* Replaces the variables of a node by what its face holds them at. */
static void hold_variables(const mo_site *s, double *w)
{
    const mo_flow *f = s->flow;
    const size_t rank = f->grid->rank;
    double held[MO_MAX_FIELDS];
    if (s->kind == MO_OUTFLOW || s->kind == MO_OUTLET)
        return;
    if (!f->setup.law.gas) {
        mo_site_ghost(s, held);
        for (size_t k = 0; k < f->fields; k++)
            w[k] = s->kind >= MO_WALL ? (w[k] + held[k]) / 2 : held[k];
        return;
    }
    if (s->kind < MO_WALL) {
        f->setup.law.type->to_primitive(&f->setup.law,
                                        memcpy(held, s->data, f->fields * sizeof *held));
        memcpy(w, held + 1, rank * sizeof *w);
        w[rank] = held[rank + 1] / held[0];
        return;
    }
    if (s->kind == MO_WALL)
        memcpy(w, s->data + 1, (s->face->setup->temperature ? rank + 1 : rank) * sizeof *w);
    const double through = mo_outward_part(s, w);
    for (size_t c = 0; c < rank; c++)
        w[c] -= through * s->outward[c];
}

static void lift_face_data(const mo_flow *f, const mo_boundary *face, double t, const double *q)
{
    const size_t count = variable_count(f);
    memset(face->values, 0, count * face->lines * sizeof *face->values);
    for (size_t i = 0; face->here && i < face->lines; i++) {
        const mo_site s = mo_site_at(f, face, i, t, q);
        double held[MO_MAX_FIELDS];
        for (size_t v = 0; v < count; v++)
            held[v] = variable(f, v)[s.node];
        hold_variables(&s, held);
        for (size_t v = 0; v < count; v++)
            face->values[v * face->lines + i] = held[v] - variable(f, v)[s.node];
    }
    for (size_t v = 0; v < count; v++)
        mo_flow_lift(f, face, (face->side ? 1 : -1) / f->grid->h[face->axis],
                     face->values + v * face->lines, gradient(f, v, face->axis));
}

/* With a polynomial closure, no heat passes a wall because T has no gradient across it. */
static void insulate(const mo_flow *f, const mo_boundary *face, const double *q)
{
    const size_t rank = f->grid->rank;
    for (size_t i = 0; face->here && i < face->lines; i++) {
        const mo_site s = mo_site_at(f, face, i, 0, q);
        double slope[MO_DIMENSIONS];
        for (size_t b = 0; b < rank; b++)
            slope[b] = gradient(f, rank, b)[s.node];
        for (size_t b = 0; s.kind >= MO_WALL && b < rank; b++)
            gradient(f, rank, b)[s.node] -= mo_outward_part(&s, slope) * s.outward[b];
    }
}

void mo_viscous_begin(mo_flow *f, double t, const double *q)
{
    const bool gas = f->setup.law.gas, strong = f->ends == MO_STRONG_ENDS;
    mo_viscosity_update(f, t, q);
    if (gas)
        mo_for_blocks(f->grid->size, true, find_variables, &(state_job){f, q});
    else
        memcpy(f->variables, q, f->fields * f->grid->size * sizeof *q);
    for (size_t v = 0; v < variable_count(f); v++) {
        for (size_t a = 0; a < f->grid->rank; a++) {
            const bool odd = mo_is_odd(f, a, gas ? v + 1 : v);
            if (f->axes[a].closure)
                mo_flow_skew(f, a, odd, variable(f, v), gradient(f, v, a));
            else
                mo_differentiate(&f->axes[a].gradient, odd, 1, variable(f, v), gradient(f, v, a),
                                 false);
        }
    }
    MO_EACH_FACE(face, f)
        if (face->open && !strong)
            lift_face_data(f, face, t, q);
    if (f->volume)
        mo_for_blocks(f->grid->size, true, straighten, f);
    MO_EACH_FACE(face, f)
        if (face->open && strong)
            insulate(f, face, q);
}

/* The stress tau_bc / mu at a block of nodes. */
MO_CLONED static void find_stress(const mo_flow *f, size_t b, size_t c, size_t first, size_t count,
                                  double *restrict tau)
{
    const double *one = gradient(f, b, c) + first, *other = gradient(f, c, b) + first;
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        tau[i] = one[i] + other[i];
    for (size_t d = 0; b == c && d < f->grid->rank; d++) {
        const double *stretch = gradient(f, d, d) + first;
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            tau[i] -= 2.0 / 3 * stretch[i];
    }
}

/* Viscosity k times the batch's normal along b. */
MO_CLONED static void find_weights(const mo_flow *f, const mo_batch *batch, size_t k, size_t b,
                                   double *restrict weights)
{
    const size_t count = batch->count;
    const double constant = f->viscosity[k], *normal = batch->normal[b];
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        weights[i] = constant;
    if (f->viscosities[k]) {
        const double *varying = f->viscosities[k] + batch->node;
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            weights[i] = MO_MAX(varying[i], 0);
    }
    if (!normal)
        return;
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        weights[i] *= normal[i];
}

MO_CLONED static void subtract_product(double *restrict flux, double factor, const double *weights,
                                       const double *values, size_t count)
{
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        flux[i] -= weights[i] * factor * values[i];
}

MO_CLONED static void subtract_for_gas(const mo_flow *f, const mo_batch *batch, size_t b,
                                       double *flux)
{
    const size_t rank = f->grid->rank, count = batch->count;
    double weight[MO_BLOCK], tau[MO_BLOCK], *restrict energy = flux + (rank + 1) * batch->stride;
    find_weights(f, batch, 0, b, weight);
    subtract_product(energy, conduction(&f->setup.law), weight, gradient(f, rank, b) + batch->node,
                     count);
    for (size_t c = 0; c < rank; c++) {
        const double *u = variable(f, c) + batch->node;
        double *restrict momentum = flux + (1 + c) * batch->stride;
        find_stress(f, b, c, batch->node, count, tau);
#pragma omp simd
        for (size_t i = 0; i < count; i++) {
            momentum[i] -= weight[i] * tau[i];
            energy[i] -= weight[i] * tau[i] * u[i];
        }
    }
}

void mo_viscous_subtract(const mo_flow *f, const mo_batch *batch, double *flux)
{
    for (size_t b = 0; b < f->grid->rank; b++) {
        if (!f->volume && b != batch->axis)
            continue;
        if (f->setup.law.gas)
            subtract_for_gas(f, batch, b, flux);
        for (size_t k = 0; !f->setup.law.gas && k < f->fields; k++) {
            double weight[MO_BLOCK];
            find_weights(f, batch, k, b, weight);
            subtract_product(flux + k * batch->stride, 1, weight, gradient(f, k, b) + batch->node,
                             batch->count);
        }
    }
}

/* The variables of one node, and their gradients. */
typedef struct {
    double values[MO_MAX_FIELDS], slopes[MO_MAX_FIELDS][MO_DIMENSIONS];
} local_variables;

static void find_local_flux(const mo_site *s, const local_variables *w, double *flux)
{
    const mo_flow *f = s->flow;
    const size_t rank = f->grid->rank;
    const double scale = s->out * s->area;
    if (!f->setup.law.gas) {
        for (size_t k = 0; k < f->fields; k++)
            flux[k] = scale * mo_viscosity_at(f, k, s->node) * mo_outward_part(s, w->slopes[k]);
        return;
    }
    const double mu = scale * mo_viscosity_at(f, 0, s->node);
    double expansion = 0;
    for (size_t c = 0; c < rank; c++)
        expansion += w->slopes[c][c];
    flux[0] = 0;
    flux[rank + 1] = mu * conduction(&f->setup.law) * mo_outward_part(s, w->slopes[rank]);
    for (size_t c = 0; c < rank; c++) {
        double stress = mo_outward_part(s, w->slopes[c]) - 2.0 / 3 * expansion * s->outward[c];
        for (size_t b = 0; b < rank; b++)
            stress += s->outward[b] * w->slopes[b][c];
        flux[1 + c] = mu * stress;
        flux[rank + 1] += flux[1 + c] * w->values[c];
    }
}

static void flatten_across(const mo_site *s, double *slope)
{
    const double across = mo_outward_part(s, slope);
    for (size_t b = 0; b < s->flow->grid->rank; b++)
        slope[b] -= across * s->outward[b];
}

void mo_viscous_flux_at(const mo_site *s, double *own, double *through)
{
    const mo_flow *f = s->flow;
    const bool sticks = f->setup.law.gas && s->kind == MO_WALL;
    local_variables w;
    for (size_t v = 0; v < variable_count(f); v++) {
        w.values[v] = variable(f, v)[s->node];
        for (size_t b = 0; b < f->grid->rank; b++)
            w.slopes[v][b] = gradient(f, v, b)[s->node];
    }
    find_local_flux(s, &w, own);
    if (s->kind >= MO_WALL && !sticks) { /* only the odd fields have a flux: the normal stress */
        mo_site_reflect(s, own, through);
        for (size_t k = 0; k < f->fields; k++)
            through[k] = (own[k] - through[k]) / 2;
        return;
    }
    hold_variables(s, w.values);
    for (size_t v = 0; (s->kind == MO_OUTFLOW || s->kind == MO_OUTLET) && v < variable_count(f);
         v++)
        flatten_across(s, w.slopes[v]);
    if (sticks && !s->face->setup->temperature)
        flatten_across(s, w.slopes[f->grid->rank]);
    find_local_flux(s, &w, through);
}

double mo_viscous_dissipation(const mo_flow *f, size_t node)
{
    double sum = 0;
    for (size_t k = 0; k < f->grid->rank * f->grid->rank; k++) {
        const size_t b = k / f->grid->rank, c = k % f->grid->rank;
        double tau;
        find_stress(f, b, c, node, 1, &tau);
        sum += tau * gradient(f, c, b)[node];
    }
    return mo_viscosity_at(f, 0, node) * sum;
}
