/* Toro, Spruce and Speares's flux of a gas, for a batch of nodes on a face. */
#ifndef MO_PDE_FLOW_FACES_HLLC_H
#define MO_PDE_FLOW_FACES_HLLC_H

#include "pde/flow/faces/faces.h"

/* The last index counts the nodes. */
typedef struct {
    size_t count;
    alignas(64) double inside[MO_DIMENSIONS + 2][MO_SITE_BATCH];
    double outside[MO_DIMENSIONS + 2][MO_SITE_BATCH], outward[MO_DIMENSIONS][MO_SITE_BATCH];

    /* The results: bounds on the outward speeds of the waves, and the outward flux through a unit
     * of area. The flux holds only where the bounds differ in sign. */
    double slowest[MO_SITE_BATCH], fastest[MO_SITE_BATCH], flux[MO_DIMENSIONS + 2][MO_SITE_BATCH];
} mo_hllc_batch;

void mo_hllc(const mo_law *law, mo_hllc_batch *batch);

#endif
