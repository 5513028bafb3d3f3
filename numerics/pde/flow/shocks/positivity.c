/* Keeps a state positive by limiting its fluxes, after Hu, Adams and Shu.
 *
 * An Euler step is a mean of one state for each face of a node, q -+ mu (f - F(q)). With Rusanov's
 * flux for f each of those is positive, if the step is short enough. So where the flux that we have
 * would take one below a tenth of the node's own value, it is mixed with just enough of Rusanov's.
 * The quantities are concave, so a linear estimate of that mixture is safe. */
#include "pde/flow/shocks/positivity.h"

#include "pde/flow/shocks/limiters.h"

enum { BLOCK = 128 }; /* entries that are tried at a time */

#define LEAST_PART 0.1

/* Below this part of its peak a quantity no longer sets the speeds reliably, as q/d does not on a
 * dry bed. A gas has no such trouble, but its pressure can be lost in the rounding of its energy.
 */
#define NEARLY_DRY 1e-5
#define LOST_PRESSURE 1e-10

/* mu for a unit of volume. Each axis has a share of the step in proportion to its pace. */
static double step_factor(const mo_sweep *s)
{
    const mo_flow *f = s->flow;
    double all = 0;
    for (size_t a = 0; a < f->grid->rank; a++)
        all += f->axes[a].speed / f->grid->h[a];
    const double h = f->grid->h[s->axis], least = 0.01,
                 share = all > 0 ? (f->axes[s->axis].speed / h / all + least) /
                                       (1 + least * (double)f->grid->rank)
                                 : 1;
    return 2 * f->dt / fmax(f->setup.method->ssp, 1) / (share * h);
}

typedef struct {
    double dry, lost; /* a value below the first allows none; the second is a part of the energy */
} floor_rule;

static floor_rule rule_for(const mo_shock_tile *t, size_t which)
{
    if (t->sweep->flow->setup.law.gas)
        return (floor_rule){.dry = -INFINITY, .lost = which == 1 ? LOST_PRESSURE : 0};
    return (floor_rule){.dry = NEARLY_DRY * t->sweep->peaks[which]};
}

MO_INLINE double least_allowed(floor_rule rule, double own, double energy)
{
    const double least = mo_max(LEAST_PART * own, rule.lost * energy);
    return own < rule.dry ? INFINITY : least;
}

/* The nodes before some faces, or those after them. */
typedef struct {
    ptrdiff_t first;    /* the entry of the first of them */
    const double *flux; /* theirs, along the faces' normals */
    size_t flux_pitch;
    alignas(64) double factor[BLOCK]; /* -+ mu; 0 for a ghost outside the domain */
    double trial[MO_MAX_FIELDS][BLOCK], curved_flux[MO_MAX_FIELDS * BLOCK];
} neighbours;

MO_INLINE const double *flux_of(const neighbours *nodes, size_t k)
{
    return nodes->flux + k * nodes->flux_pitch;
}

/* Some faces that follow each other in a tile. */
typedef struct {
    const mo_shock_tile *tile;
    ptrdiff_t first, count;
    double mu;
    neighbours sides[2];
} face_block;

/* Multiplies the factors of the nodes in one row, as far as the block has them. */
MO_INLINE void scale_row(const face_block *b, neighbours *nodes, ptrdiff_t row, double scale)
{
    const ptrdiff_t lanes = b->tile->lanes, from = row * lanes - nodes->first;
    for (ptrdiff_t i = MO_MAX(from, 0); i < MO_MIN(from + lanes, b->count); i++)
        nodes->factor[i] *= scale;
}

MO_INLINE void find_factors(const face_block *b, neighbours *nodes, double mu)
{
    const mo_shock_tile *t = b->tile;
    const ptrdiff_t count = b->count;
#pragma omp simd
    for (ptrdiff_t i = 0; i < count; i++)
        nodes->factor[i] = mu;
    if (t->parts[MO_VOLUME]) {
        const double *volume = t->parts[MO_VOLUME] + nodes->first;
#pragma omp simd
        for (ptrdiff_t i = 0; i < count; i++)
            nodes->factor[i] /= volume[i];
    }
    for (size_t side = 0; side < 2; side++) {
        if (!t->open[side])
            continue;
        scale_row(b, nodes, side ? t->n - 1 : 0, 2); /* it has half a cell */
        scale_row(b, nodes, side ? t->n : -1, 0);
    }
}

static void find_curved_flux(const face_block *b, neighbours *nodes)
{
    const mo_shock_tile *t = b->tile;
    const mo_law *law = &t->sweep->flow->setup.law;
    for (size_t k = 0; k < t->fields; k++)
        memcpy(nodes->trial[k], mo_tile_array(t, MO_STATE, k) + nodes->first,
               (size_t)b->count * sizeof **nodes->trial);
    nodes->flux = nodes->curved_flux;
    nodes->flux_pitch = BLOCK;
    const mo_batch batch =
        mo_tile_batch(t, nodes->trial[0], BLOCK, nodes->first, b->first, (size_t)b->count);
    law->type->flux(law, &batch, nodes->curved_flux);
}

/* Finds the states that the present fluxes would give the nodes on one side. */
MO_INLINE void try_step(face_block *b, size_t side)
{
    const mo_shock_tile *t = b->tile;
    const ptrdiff_t count = b->count;
    neighbours *nodes = &b->sides[side];
    nodes->first = b->first + (side ? t->lanes : 0);
    find_factors(b, nodes, side ? b->mu : -b->mu);
    nodes->flux = t->parts[MO_FLUX] + nodes->first;
    nodes->flux_pitch = (size_t)t->pitch;
    if (t->parts[MO_NORMAL])
        find_curved_flux(b, nodes);
    for (size_t k = 0; k < t->fields; k++) {
        const double *q = mo_tile_array(t, MO_STATE, k) + nodes->first, *own = flux_of(nodes, k),
                     *fluxes = mo_tile_fluxes(t, k) + b->first;
#pragma omp simd
        for (ptrdiff_t i = 0; i < count; i++)
            nodes->trial[k][i] = q[i] + nodes->factor[i] * (fluxes[i] - own[i]);
    }
}

static double state_of(const face_block *b, const neighbours *nodes, size_t k, ptrdiff_t i)
{
    return mo_tile_array(b->tile, MO_STATE, k)[nodes->first + i];
}

static void find_rusanov(const face_block *b, ptrdiff_t i, double *low)
{
    const mo_shock_tile *t = b->tile;
    const neighbours *before = &b->sides[0], *after = &b->sides[1];
    double speed = 0;
    for (const neighbours *nodes = before; nodes <= after; nodes++) {
        const mo_batch probe = mo_tile_batch(t, t->parts[MO_STATE] + nodes->first + i, t->pitch,
                                             nodes->first + i, b->first + i, 1);
        speed = fmax(speed, mo_probe_speed(t->sweep->flow, &probe));
    }
    for (size_t k = 0; k < t->fields; k++) {
        const double jump = state_of(b, after, k, i) - state_of(b, before, k, i);
        low[k] = (flux_of(before, k)[i] + flux_of(after, k)[i] - speed * jump) / 2;
    }
}

/* A quantity of the state that this flux would give one neighbour of face i; with none, of its
 * state now. */
static double outcome(const face_block *b, const neighbours *nodes, ptrdiff_t i, size_t which,
                      const double *flux)
{
    const mo_law *law = &b->tile->sweep->flow->setup.law;
    double state[MO_MAX_FIELDS], value;
    for (size_t k = 0; k < b->tile->fields; k++)
        state[k] = state_of(b, nodes, k, i) +
                   (flux ? nodes->factor[i] * (flux[k] - flux_of(nodes, k)[i]) : 0);
    const mo_batch probe = mo_tile_batch(b->tile, state, 1, nodes->first + i, b->first + i, 1);
    law->type->positive(law, &probe, which, &value);
    return value;
}

static void limit_face(const face_block *b, ptrdiff_t i)
{
    const mo_shock_tile *t = b->tile;
    double low[MO_MAX_FIELDS], flux[MO_MAX_FIELDS];
    find_rusanov(b, i, low);
    for (size_t k = 0; k < t->fields; k++)
        flux[k] = mo_tile_fluxes(t, k)[b->first + i];
    for (size_t which = 0; which < t->sweep->flow->setup.law.positive_count; which++) {
        double kept = 1;
        for (const neighbours *nodes = b->sides; nodes < b->sides + 2; nodes++) {
            const double least =
                             least_allowed(rule_for(t, which), outcome(b, nodes, i, which, NULL),
                                           state_of(b, nodes, t->fields - 1, i)),
                         high = outcome(b, nodes, i, which, flux);
            if (nodes->factor[i] == 0 || high >= least)
                continue;
            const double safe = outcome(b, nodes, i, which, low);
            kept = safe > least && isfinite(high) ? fmin(kept, (safe - least) / (safe - high)) : 0;
        }
        for (size_t k = 0; kept < 1 && k < t->fields; k++)
            flux[k] = kept > 0 ? low[k] + kept * (flux[k] - low[k]) : low[k];
    }
    for (size_t k = 0; k < t->fields; k++)
        mo_tile_fluxes(t, k)[b->first + i] = flux[k];
}

/* Marks the faces at which a neighbour's quantity would fall too low. Returns whether any has a
 * mark. */
MO_INLINE bool mark_faces(const face_block *b, size_t which, double *restrict marked)
{
    const mo_shock_tile *t = b->tile;
    const mo_law *law = &t->sweep->flow->setup.law;
    const ptrdiff_t w = t->lanes, count = b->count;
    alignas(64) double own[BLOCK + MO_MAX_LANES], tried[2][BLOCK];
    const mo_batch nodes = mo_tile_batch(t, t->parts[MO_STATE] + b->first, t->pitch, b->first,
                                         b->first, (size_t)(count + w));
    law->type->positive(law, &nodes, which, own);
    for (size_t side = 0; side < 2; side++) {
        const mo_batch trials = mo_tile_batch(t, b->sides[side].trial[0], BLOCK,
                                              b->sides[side].first, b->first, (size_t)count);
        law->type->positive(law, &trials, which, tried[side]);
    }
    const floor_rule rule = rule_for(t, which);
    const double *energy = mo_tile_array(t, MO_STATE, t->fields - 1) + b->first;
    long long found = 0;
#pragma omp simd reduction(| : found)
    for (ptrdiff_t i = 0; i < count; i++) {
        const double before = tried[0][i] >= least_allowed(rule, own[i], energy[i]) ? 0 : 1,
                     after = tried[1][i] >= least_allowed(rule, own[i + w], energy[i + w]) ? 0 : 1;
        marked[i] += before + after;
        found |= marked[i] > 0 ? 1LL : 0LL;
    }
    return found != 0;
}

/* By how much one node of a gas keeps more than the least allowed; it is positive only if both the
 * density and the pressure do. They are multiplied through, so that nothing is divided. */
MO_INLINE double margin_of_gas(const mo_shock_tile t, ptrdiff_t node, ptrdiff_t face, double factor,
                               double lost, const ptrdiff_t fields)
{
    double density = 0, next_density = 0, heat = 0, next_heat = 0, least_heat = 0;
#pragma GCC unroll 5
    for (ptrdiff_t k = 0; k < fields; k++) {
        const double q = t.parts[MO_STATE][k * t.pitch + node],
                     next = q + factor * (t.fluxes[k * t.pitch + face] -
                                          t.parts[MO_FLUX][k * t.pitch + node]);
        if (k == 0) {
            density = q;
            next_density = next;
        } else if (k < fields - 1) {
            heat -= q * q;
            next_heat -= next * next;
        } else { /* the heat is twice the density times the internal energy */
            least_heat = mo_max(LEAST_PART * (heat + 2 * density * q), lost * density * q);
            next_heat += 2 * next_density * next;
        }
    }
    return mo_min(next_density - LEAST_PART * density,
                  next_heat * density - least_heat * next_density);
}

MO_INLINE bool gas_is_safe(const face_block *b, const ptrdiff_t fields)
{
    const mo_shock_tile t = *b->tile;
    const ptrdiff_t first = b->first, end = first + b->count;
    const bool has_half_cell =
        (t.open[0] && first < t.lanes) || (t.open[1] && end > (t.n - 2) * t.lanes);
    const double mu = has_half_cell ? 2 * b->mu : b->mu,
                 lost = 2 * LOST_PRESSURE / (t.sweep->flow->setup.law.gamma - 1);
    long long doubt = 0;
#pragma omp simd reduction(| : doubt)
    for (ptrdiff_t i = first; i < end; i++) {
        doubt |= margin_of_gas(t, i, i, -mu, lost, fields) > 0 ? 0LL : 1LL;
        doubt |= margin_of_gas(t, i + t.lanes, i, mu, lost, fields) > 0 ? 0LL : 1LL;
    }
    return doubt == 0;
}

/* Most blocks need nothing. For a gas on a straight grid one loop can show that. */
MO_INLINE bool is_surely_safe(const face_block *b)
{
    const mo_flow *f = b->tile->sweep->flow;
    if (!f->setup.law.gas || f->volume)
        return false;
    if (f->fields == 3)
        return gas_is_safe(b, 3);
    return f->fields == 4 ? gas_is_safe(b, 4) : gas_is_safe(b, 5);
}

MO_CLONED void mo_keep_positive(const mo_shock_tile *t)
{
    const ptrdiff_t end = t->n * t->lanes;
    face_block b;
    b.tile = t;
    b.mu = step_factor(t->sweep);
    for (b.first = -t->lanes; b.first < end; b.first += BLOCK) {
        b.count = MO_MIN(BLOCK, end - b.first);
        if (is_surely_safe(&b))
            continue;
        try_step(&b, 0);
        try_step(&b, 1);
        alignas(64) double marked[BLOCK] = {0};
        bool any = false;
        for (size_t which = 0; which < t->sweep->flow->setup.law.positive_count; which++)
            any = mark_faces(&b, which, marked);
        for (ptrdiff_t i = 0; any && i < b.count; i++)
            if (marked[i] > 0)
                limit_face(&b, i);
    }
}
