/* A symmetric multigrid cycle for a network, to precondition conjugate gradients or GMRES. Its rate
 * depends little on the grid, on jumps in the links, or on holes. See docs/diffusion.md. */
#ifndef MO_PDE_MULTIGRID_MULTIGRID_H
#define MO_PDE_MULTIGRID_MULTIGRID_H

#include "pde/multigrid/network.h"

typedef struct mo_multigrid mo_multigrid;

typedef enum {
    MO_LONG_SOLVES,
    MO_MANY_SHORT_SOLVES /* a weaker cycle may then serve, if it is far cheaper to set and to run */
} mo_cycle_use;

mo_multigrid *mo_multigrid_make(mo_cycle_use use); /* NULL if memory ran out */
void mo_multigrid_free(mo_multigrid *multigrid);

/* Prepares for this matrix, which may be indefinite but not singular. A node whose `held` is not
 * zero stays at zero. The cycle refers to the network's grid and arrays. A later call, for the same
 * grid, uses the same memory again. */
mo_status mo_multigrid_set(mo_multigrid *multigrid, const mo_network *network,
                           const unsigned char *held, mo_error *error);

/* x is about A^-1 b; on one axis it is exact. */
void mo_multigrid_cycle(mo_multigrid *multigrid, const double *b, double *x);

#endif
