/* A level that relaxes single nodes, by Jacobi's method with Chebyshev's weights. The level below
 * it is a network too, with the strong axes halved. */
#ifndef MO_PDE_MULTIGRID_POINTS_H
#define MO_PDE_MULTIGRID_POINTS_H

#include "pde/multigrid/network.h"
#include "pde/multigrid/transfer.h"

enum { MO_MOST_SWEEPS = 8 };

typedef enum {
    MO_UNSUITED, /* the network needs another method */
    MO_SMOOTHS,  /* and leaves the rest to the coarse network */
    MO_SOLVES    /* the shift is so large that the sweeps suffice */
} mo_point_role;

/* What a level hands down. Its grid has only a shape. */
typedef struct {
    unsigned axes; /* the bits of those that are halved; 0 until it is made */
    mo_grid grid;
    mo_halving halvings[MO_DIMENSIONS];
    mo_network network;
    double *links[MO_DIMENSIONS], *shift, *b, *x, *work[2];
    unsigned char *held;
    mo_store store;
} mo_coarse_network;

/* It starts as zeros. */
typedef struct {
    mo_point_role role;
    mo_network network;
    size_t sweeps;
    double weights[MO_MOST_SWEEPS];
    mo_coarse_network coarse;
    size_t shape[MO_DIMENSIONS]; /* that the arrays were made for */
    double *inverse;             /* of the diagonal; 0 at a held node */
    double *spare;
    mo_store store;
} mo_point_level;

/* Chooses the role, and prepares for it; gentle.h explains `contrast`. The level refers to the
 * network's arrays. */
mo_status mo_point_level_set(mo_point_level *level, const mo_network *network,
                             const unsigned char *held, double contrast, mo_error *error);
void mo_point_level_clear(mo_point_level *level);

/* The first half of a cycle, from x = 0. If the level smooths, this fills coarse.b; and the second
 * half then takes coarse.x. */
void mo_point_level_descend(const mo_point_level *level, const double *b, double *x);
void mo_point_level_ascend(const mo_point_level *level, const double *b, double *x);

#endif
