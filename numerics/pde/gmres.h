/* Saad and Schultz's GMRES, for a matrix that is known only by its products. */
#ifndef MO_PDE_GMRES_H
#define MO_PDE_GMRES_H

#include "pde/loops.h"
#include "ranks/team.h"

typedef struct {
    size_t size, most; /* of a vector; and of the basis, which then restarts */
    double *basis, *triangle, *work;
    const mo_team *team; /* the processes that each have a part of the vectors, or NULL */
} mo_gmres;

typedef struct {
    void (*multiply)(void *data, const double *x, double *product);
    void (*precondition)(void *data, const double *x, double *result); /* on the right */
    void *data;

    /* May be NULL. After each step it gets the factor by which the residual has fallen. */
    void (*report)(void *data, double fallen);
} mo_linear_system;

/* The arrays come from `store`. */
mo_gmres mo_gmres_make(size_t size, size_t most, mo_store *store);

double mo_gmres_dot(const mo_gmres *gmres, const double *u, const double *v); /* over the team */

/* Solves from x = 0, until the residual has fallen by `tolerance` or after so many products.
 * Returns the factor by which it has fallen. */
double mo_gmres_solve(const mo_gmres *gmres, const mo_linear_system *system, const double *b,
                      double tolerance, size_t products, double *x);

#endif
