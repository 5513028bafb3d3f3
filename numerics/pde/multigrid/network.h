/* The matrix of a network: each node is linked to its neighbours along the axes, and to the ground.
 *
 *     (A u)_i = shift_i u_i + the sum over its neighbours j of link_ij (u_i - u_j) */
#ifndef MO_PDE_MULTIGRID_NETWORK_H
#define MO_PDE_MULTIGRID_NETWORK_H

#include "pde/grid.h"

typedef struct {
    const mo_grid *grid;

    /* From each node to the next along an axis, and zero past a face; NULL for none. */
    const double *links[MO_DIMENSIONS];
    const double *shift; /* or NULL */
} mo_network;

void mo_network_apply(const mo_network *network, const double *u, double *out); /* out = A u */

/* out = b - A u, where out may be b. */
void mo_network_residual(const mo_network *network, const double *b, const double *u, double *out);

/* out = weight (b - A u); or with a scale, u + weight scale (b - A u), which is a sweep of Jacobi's
 * method. NULL stands for zeros in b, and in the u of a sweep. */
typedef struct {
    double weight;
    const double *scale, *b, *u;
    double *out;
} mo_network_pass;

/* Does them in order. Each may read what the one before wrote, and write what that one read. */
void mo_network_run(const mo_network *network, const mo_network_pass *passes, size_t count);

void mo_network_diagonal(const mo_network *network, double *out);

/* The node after or before one, round the ends of the axis even if it is not periodic. */
static inline size_t mo_next_node(const mo_grid *g, size_t node, size_t a)
{
    return mo_grid_index(g, node, a) + 1 < g->n[a] ? node + g->stride[a]
                                                   : node - (g->n[a] - 1) * g->stride[a];
}

static inline size_t mo_previous_node(const mo_grid *g, size_t node, size_t a)
{
    return mo_grid_index(g, node, a) > 0 ? node - g->stride[a]
                                         : node + (g->n[a] - 1) * g->stride[a];
}

#endif
