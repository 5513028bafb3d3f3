/* Levels that relax whole lines or planes, and suit any network. slices.c builds them, and
 * slice_cycle.c runs them. */
#ifndef MO_PDE_MULTIGRID_SLICES_H
#define MO_PDE_MULTIGRID_SLICES_H

#include "pde/multigrid/direct.h"
#include "pde/multigrid/network.h"

/* A level, and all that is below it. A *slice* is what is relaxed at once: a line, or in a solid a
 * plane, which has a hierarchy of its own. */
typedef struct mo_tier {
    mo_level level;
    struct mo_tier *coarser;   /* or NULL */
    struct mo_tier *planes;    /* of a solid */
    mo_direct *direct;         /* on a last level that is not one definite line */
    double *b, *x;             /* for the level above */
    double *residual, *change; /* for a solid */
    double *again;             /* if not NULL, the level above gives it a second cycle */
} mo_tier;

/* It starts as zeros. */
typedef struct {
    mo_tier top;
    size_t depth;
    mo_direct direct;
    mo_store store;
} mo_slices;

/* Like mo_multigrid_set, but the grid may change, and the slices do not refer to the network. */
mo_status mo_slices_set(mo_slices *slices, const mo_network *network, const unsigned char *held,
                        mo_error *error);
void mo_slices_clear(mo_slices *slices);

void mo_tier_cycle(const mo_tier *tier, const double *b, double *x);

#endif
