/* Many small matrices, which are worked on a vector of them at a time. */
#ifndef MO_PDE_FLOW_LAWS_JACOBIANS_H
#define MO_PDE_FLOW_LAWS_JACOBIANS_H

#include "pde/flow/law.h"

#include <math.h>
#include <string.h>

enum { MO_JACOBIAN_BATCH = 64, MO_JACOBIAN_LANES = 8 };

/* Entry (j, k) of an m x m matrix is row j m + k, and the columns count the matrices. They are read
 * up to a multiple of MO_JACOBIAN_LANES. */
typedef double mo_jacobians[MO_MAX_FIELDS * MO_MAX_FIELDS][MO_JACOBIAN_BATCH];

/* A value for each of a few matrices. */
typedef double mo_few
    __attribute__((vector_size(MO_JACOBIAN_LANES * sizeof(double)), aligned(sizeof(double))));

/* Replaces each by its square root, or by that of `least` if it is less. */
MO_INLINE void mo_take_roots(mo_few *x, double least)
{
    double values[MO_JACOBIAN_LANES];
    memcpy(values, x, sizeof values);
#pragma omp simd
    for (size_t i = 0; i < MO_JACOBIAN_LANES; i++)
        values[i] = sqrt(values[i] < least ? least : values[i]);
    memcpy(x, values, sizeof values);
}

#endif
