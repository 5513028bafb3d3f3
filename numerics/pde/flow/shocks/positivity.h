/* Moves a tile's fluxes towards Rusanov's as far as it takes to keep the state positive. */
#ifndef MO_PDE_FLOW_SHOCKS_POSITIVITY_H
#define MO_PDE_FLOW_SHOCKS_POSITIVITY_H

#include "pde/flow/shocks/tile.h"

void mo_keep_positive(const mo_shock_tile *tile);

#endif
