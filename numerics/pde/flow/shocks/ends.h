/* The ends of a tile's lines, in the order in which they are dealt with. */
#ifndef MO_PDE_FLOW_SHOCKS_ENDS_H
#define MO_PDE_FLOW_SHOCKS_ENDS_H

#include "pde/flow/shocks/tile.h"

/* Before the limiter: continues each line that is smooth at an open end into its ghosts. */
void mo_continue_lines(mo_shock_tile *tile, size_t side);

/* After it: makes the outer face of an open end the boundary, and its first ghost the state outside
 * that. */
void mo_close_lines(const mo_shock_tile *tile, size_t side);

/* Makes the viscous flux through that face the boundary's. */
void mo_close_viscous_flux(const mo_shock_tile *tile, size_t side);

/* Last, at a mirror or an open end: gives the outer face the flux that a whole cell would need. */
void mo_complete_end_cells(const mo_shock_tile *tile, size_t side);

#endif
