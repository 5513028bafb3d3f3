/* The rate of a flow with shocks: differences of fluxes halfway between the nodes, which are kept
 * from oscillating and from making the state negative. */
#ifndef MO_PDE_FLOW_SHOCKS_CAPTURE_H
#define MO_PDE_FLOW_SHOCKS_CAPTURE_H

#include "pde/flow/operators.h"

mo_status mo_capture_make(mo_flow *f, const mo_flow_schemes *schemes, mo_error *error);
void mo_capture_free(mo_flow *f);

/* Sets the rate to what the fluxes along all axes give, before it is divided by the volume. */
void mo_flow_capture(mo_flow *f, double t, const double *q, double *rate);

#endif
