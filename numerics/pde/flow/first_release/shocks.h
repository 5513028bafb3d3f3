/* How the first release captured shocks. It is kept so that its checkpoints go on with the method
 * that made them, and must not change. No new run uses it.
 *
 * WENO5 replaces the scheme. The limiter amends it: near a jump the scheme's own flux is clipped to
 * Suresh and Huynh's bounds, and the rate gains the differences of what that changed. */
#ifndef MO_PDE_FLOW_FIRST_RELEASE_SHOCKS_H
#define MO_PDE_FLOW_FIRST_RELEASE_SHOCKS_H

#include "pde/flow/state.h"

mo_status mo_old_shocks_make(mo_flow *f, mo_error *error);

/* Adds the terms of all axes to the rate of the smooth scheme, or to zeros if there is none. */
void mo_old_shocks_add(const mo_flow *f, double t, const double *q, double *rate);

#endif
