/* The fastest wave of many small Jacobians at once, without their eigenvectors. */
#ifndef MO_PDE_FLOW_LAWS_RADIUS_H
#define MO_PDE_FLOW_LAWS_RADIUS_H

#include "pde/flow/laws/jacobians.h"

/* The largest eigenvalue in size, or a little more if it is repeated. It is nan wherever the
 * eigenvalues may not all be real. `radii` has room for a multiple of MO_JACOBIAN_LANES. */
void mo_real_radii(size_t m, mo_jacobians matrices, size_t count, double *radii);

#endif
