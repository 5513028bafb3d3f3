/* The fluxes through the faces of a tile, kept from oscillating. */
#ifndef MO_PDE_FLOW_SHOCKS_LIMIT_H
#define MO_PDE_FLOW_SHOCKS_LIMIT_H

#include "pde/flow/shocks/tile.h"

void mo_limit_fluxes(const mo_shock_tile *tile);

#endif
