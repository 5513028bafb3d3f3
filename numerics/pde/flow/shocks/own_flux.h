/* The scheme's own values of (F + C q)/2 and (F - C q)/2 at the faces, before any limiting.
 *
 * A tile that has its lines whole finds them itself, while it is in the cache. Along an axis that
 * is shared among processes they are found for the whole grid, and the tiles copy them. */
#ifndef MO_PDE_FLOW_SHOCKS_OWN_FLUX_H
#define MO_PDE_FLOW_SHOCKS_OWN_FLUX_H

#include "pde/flow/operators.h"
#include "pde/flow/shocks/tile.h"

/* What one thread needs along one axis: for single and for wide tiles, each way. */
typedef struct {
    mo_derivative by_width[2][2];
} mo_tile_plans;

mo_status mo_tile_plans_make(const mo_flow *f, size_t axis, const mo_flow_schemes *schemes,
                             mo_tile_plans *plans, mo_error *error);
void mo_tile_plans_clear(mo_tile_plans *plans);

void mo_own_flux_of_tile(const mo_shock_tile *tile, const mo_tile_plans *plans);
void mo_own_flux_of_grid(const mo_sweep *sweep, double *const own[2]);

#endif
