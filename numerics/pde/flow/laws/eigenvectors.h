/* The waves of many small Jacobians at once. */
#ifndef MO_PDE_FLOW_LAWS_EIGENVECTORS_H
#define MO_PDE_FLOW_LAWS_EIGENVECTORS_H

#include "pde/flow/laws/jacobians.h"

/* For at most MO_WAVE_BATCH matrices of m x m. The fastest wave comes first, and the right vectors
 * have length 1. found[i] is false where the result is of no use: the eigenvalues are not all real,
 * or their vectors are nearly dependent. */
void mo_real_eigenvectors(size_t m, mo_jacobians matrices, size_t count, mo_waves *waves,
                          bool *found);

#endif
