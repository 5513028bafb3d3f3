/* The flux between a node of a face and its ghost. */
#ifndef MO_PDE_FLOW_FACES_RIEMANN_H
#define MO_PDE_FLOW_FACES_RIEMANN_H

#include "pde/flow/faces/faces.h"

/* The inviscid flux through the face, along its axis. */
void mo_flux_through(const mo_site *site, double *flux);

/* Likewise for 1 to MO_SITE_BATCH sites of a flow. The fields of each follow those of the last. */
void mo_fluxes_through(const mo_site *sites, size_t count, double *fluxes);

#endif
