/* WENO's fluxes, wave by wave, and their mixture with the scheme's own. */
#ifndef MO_PDE_FLOW_SHOCKS_WENO_H
#define MO_PDE_FLOW_SHOCKS_WENO_H

#include "pde/flow/shocks/tile.h"

/* At most MO_WAVE_BATCH entries of a tile that follow each other. */
typedef struct {
    ptrdiff_t first;
    size_t count;
    const double *shares; /* for each: how far its flux is replaced by the limited one */
    const double *belief; /* for each: how far the scheme amends WENO there; NULL if nowhere */
    double epsilon;       /* a roughness that is lost in rounding */
} mo_face_run;

/* With a scheme this takes WENO-Z, and without one WENO5. */
void mo_limit_run(const mo_shock_tile *tile, const mo_face_run *run);

/* Sets all the fluxes of a single field on a straight grid. */
void mo_scalar_weno5(const mo_shock_tile *tile);

#endif
