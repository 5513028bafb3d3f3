/* Sets up and runs a level of points.
 *
 * With D for the diagonal, the eigenvalues of A/D lie within 1 +- reach, where `reach` is the
 * largest share that the links have in any entry of D. The sweeps damp all of that interval, or the
 * part of it that belongs to waves which are too short for the coarse grid. */
#include "pde/multigrid/points.h"

#include "pde/multigrid/gentle.h"

#include <string.h>

enum { SMOOTHING_SWEEPS = 2 /* even, so that they end in the array where they began */ };

#define SOLVED 0.02 /* the share of the error that a level which solves may leave */

static void clear_coarse(mo_coarse_network *c)
{
    mo_store_clear(&c->store);
    *c = (mo_coarse_network){0};
}

void mo_point_level_clear(mo_point_level *l)
{
    clear_coarse(&l->coarse);
    mo_store_clear(&l->store);
    *l = (mo_point_level){0};
}

static mo_grid halved_grid(const mo_grid *fine, unsigned axes)
{
    mo_grid g = {.rank = fine->rank, .size = 1};
    for (size_t a = MO_DIMENSIONS; a-- > 0;) {
        g.periodic[a] = fine->periodic[a];
        g.intervals[a] = axes >> a & 1 ? (fine->intervals[a] + 1) / 2 : fine->intervals[a];
        g.n[a] = fine->n[a] - fine->intervals[a] + g.intervals[a];
        g.stride[a] = g.size;
        g.size *= g.n[a];
    }
    return g;
}

static void make_coarse(mo_coarse_network *c, const mo_grid *fine, unsigned axes)
{
    clear_coarse(c);
    c->axes = axes;
    c->grid = halved_grid(fine, axes);
    c->network.grid = &c->grid;
    size_t largest = fine->size, count = 0;
    for (size_t a = 0; a < fine->rank; a++) {
        c->network.links[a] = c->links[a] = mo_store_doubles(&c->store, c->grid.size);
        if (!(axes >> a & 1))
            continue;
        c->halvings[a] = mo_halving_make(fine, &c->grid, a, &c->store);
        const size_t size = fine->size / fine->n[a] * c->grid.n[a];
        largest = count++ == 0 ? size : MO_MAX(largest, size);
    }
    for (size_t i = 0; i < MO_COUNT(c->work); i++)
        c->work[i] = mo_store_doubles(&c->store, largest);
    c->shift = mo_store_doubles(&c->store, c->grid.size);
    c->b = mo_store_doubles(&c->store, c->grid.size);
    c->x = mo_store_doubles(&c->store, c->grid.size);
    c->held = mo_store_bytes(&c->store, c->grid.size);
}

static void restrict_to(const mo_point_level *l, const double *in, double *out)
{
    const mo_halving *h = l->coarse.halvings;
    const mo_axis_transfer along[] = {h[0].restriction, h[1].restriction, h[2].restriction};
    mo_transfer(along, l->network.grid, in, out, false, l->coarse.work);
}

MO_CLONED static void invert(const double *in, double *out, size_t count)
{
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        out[i] = 1 / in[i];
}

/* Links are put in parallel across their axis, and then in series along it. One that is missing has
 * an infinite resistance. */
static void join_links(const mo_point_level *l, size_t a)
{
    const mo_coarse_network *c = &l->coarse;
    const double *links = l->network.links[a];
    mo_axis_transfer across[MO_DIMENSIONS] = {{0}}, along[MO_DIMENSIONS] = {{0}};
    for (size_t other = 0; other < MO_DIMENSIONS; other++)
        if (other != a)
            across[other] = c->halvings[other].restriction;
    along[a] = c->halvings[a].series;
    if (!along[a].taps) {
        mo_transfer(across, l->network.grid, links, c->links[a], false, c->work);
        return;
    }
    mo_grid between = c->grid;
    between.n[a] = l->network.grid->n[a];
    if (c->axes != 1U << a) {
        mo_transfer(across, l->network.grid, links, l->spare, false, c->work);
        links = l->spare;
    }
    invert(links, l->spare, between.n[0] * between.n[1] * between.n[2]);
    mo_transfer(along, &between, l->spare, c->links[a], false, c->work);
    invert(c->links[a], c->links[a], c->grid.size);
}

static void fill_coarse(mo_point_level *l, const unsigned char *held)
{
    mo_coarse_network *c = &l->coarse;
    for (size_t a = 0; a < c->grid.rank; a++)
        join_links(l, a);
    c->network.shift = l->network.shift ? c->shift : NULL;
    if (l->network.shift)
        restrict_to(l, l->network.shift, c->shift);
    mo_hold_faces(&c->grid, mo_held_faces(l->network.grid, held), c->held);
}

/* Fills `inverse`, and returns the reach. */
MO_CLONED static double invert_diagonal(const mo_point_level *l, const unsigned char *held)
{
    const size_t size = l->network.grid->size;
    const double *shift = l->network.shift;
    double *inverse = l->inverse, *shares = l->spare;
    mo_network_diagonal(&l->network, inverse);
    for (size_t i = 0; i < size; i++)
        inverse[i] = held[i] || inverse[i] == 0 ? 0 : 1 / inverse[i];
    if (!shift)
        return 1;
#pragma omp simd
    for (size_t i = 0; i < size; i++)
        shares[i] = (inverse[i] != 0 ? 1 : 0) - shift[i] * inverse[i];
    return mo_largest(shares, size);
}

/* The inverses of the roots of Chebyshev's polynomial for that interval. */
static void choose_weights(mo_point_level *l, size_t sweeps, double low, double high)
{
    l->sweeps = sweeps;
    for (size_t k = 0; k < sweeps; k++)
        l->weights[k] =
            2 / (high + low + (high - low) * cos(M_PI * ((double)k + 0.5) / (double)sweeps));
}

mo_status mo_point_level_set(mo_point_level *l, const mo_network *net, const unsigned char *held,
                             double contrast, mo_error *error)
{
    const mo_grid *g = net->grid;
    l->role = MO_UNSUITED;
    if (g->rank == 1 || (net->shift && mo_range(net->shift, g->size).low < 0))
        return MO_OK;
    const unsigned axes = mo_gentle_axes(net, held, contrast);
    if (!axes && !net->shift)
        return MO_OK;
    if (memcmp(l->shape, g->n, sizeof l->shape) != 0) {
        mo_point_level_clear(l);
        memcpy(l->shape, g->n, sizeof l->shape);
        l->inverse = mo_store_doubles(&l->store, g->size);
        l->spare = mo_store_doubles(&l->store, g->size);
    }
    if (l->store.failed)
        return MO_NO_MEMORY(error);
    l->network = *net;
    const double reach = invert_diagonal(l, held), needed = acosh(1 / SOLVED) / acosh(1 / reach);
    if (needed <= MO_MOST_SWEEPS) {
        l->role = MO_SOLVES;
        choose_weights(l, MO_MAX((size_t)ceil(needed), 1), 1 - reach, 1 + reach);
        return MO_OK;
    }
    if (!axes)
        return MO_OK;
    if (axes != l->coarse.axes)
        make_coarse(&l->coarse, g, axes);
    if (l->coarse.store.failed)
        return MO_NO_MEMORY(error);
    l->role = MO_SMOOTHS;
    choose_weights(l, SMOOTHING_SWEEPS, 1 - reach + reach / (double)g->rank, 1 + reach);
    fill_coarse(l, held);
    return MO_OK;
}

/* The sweeps from u, which may be NULL for zeros. They go back and forth between `spare` and x, and
 * end in x. */
static void plan_sweeps(const mo_point_level *l, const double *b, const double *u, double *x,
                        mo_network_pass *passes)
{
    for (size_t k = 0; k < l->sweeps; k++) {
        passes[k] = (mo_network_pass){.weight = l->weights[k],
                                      .scale = l->inverse,
                                      .b = b,
                                      .u = u,
                                      .out = (l->sweeps - k) % 2 ? x : l->spare};
        u = passes[k].out;
    }
}

/* What is left at a held node goes only to held ones. */
void mo_point_level_descend(const mo_point_level *l, const double *b, double *x)
{
    const bool goes_on = l->role == MO_SMOOTHS;
    mo_network_pass passes[MO_MOST_SWEEPS + 1];
    plan_sweeps(l, b, NULL, x, passes);
    passes[l->sweeps] = (mo_network_pass){.weight = 1, .b = b, .u = x, .out = l->spare};
    mo_network_run(&l->network, passes, l->sweeps + goes_on);
    if (goes_on)
        restrict_to(l, l->spare, l->coarse.b);
}

void mo_point_level_ascend(const mo_point_level *l, const double *b, double *x)
{
    const mo_coarse_network *c = &l->coarse;
    const mo_halving *h = c->halvings;
    const mo_axis_transfer along[] = {h[0].interpolation, h[1].interpolation, h[2].interpolation};
    mo_transfer(along, &c->grid, c->x, x, true, c->work);
    mo_network_pass passes[MO_MOST_SWEEPS];
    plan_sweeps(l, b, x, x, passes);
    mo_network_run(&l->network, passes, l->sweeps);
}
