/* Preconditioned conjugate gradients, for a symmetric positive definite system. */
#ifndef MO_PDE_CG_H
#define MO_PDE_CG_H

#include "pde/gmres.h"

typedef struct {
    size_t size;
    double *direction, *work;

    /* A small residual may hide an error where the matrix is weak. If this is set, the steps go on
     * until what they add to x is within the tolerance too. */
    bool settles;
} mo_cg;

mo_cg mo_cg_make(size_t size, mo_store *store);

/* Like mo_gmres_solve, but b is turned into the residual. */
double mo_cg_solve(const mo_cg *cg, const mo_linear_system *system, double *b, double tolerance,
                   size_t products, double *x);

#endif
