/* The steps of Newton's method for one implicit stage,
 *
 *     F(t, u) = sigma M(t, u) (u - anchor),
 *
 * which with sigma = 0 is the steady problem. A multigrid cycle on each field's network
 * preconditions the slope: for conjugate gradients if that is the network itself, and else for
 * GMRES. */
#ifndef MO_PDE_BODY_NEWTON_H
#define MO_PDE_BODY_NEWTON_H

#include "pde/body/body.h"
#include "pde/cg.h"
#include "pde/multigrid/multigrid.h"

typedef struct {
    double t, sigma;
    const double *anchor; /* NULL stands for u itself, which only damps the step */
} mo_stage;

typedef struct {
    mo_body *body;
    double *residual, *change;
    void (*report)(void *data, double fallen); /* may be NULL */
    void *data;
    size_t products; /* so far */
    bool symmetric;  /* the last solve was by conjugate gradients */

    /* In a steady problem, a field that nothing holds is fixed only up to a constant. Its change
     * then has a mean of zero, and a source of this density is taken off to allow a solution. */
    bool floats[MO_MAX_COUPLED];
    double imbalance[MO_MAX_COUPLED];

    mo_stage stage;
    const double *u;
    double *shifts, *spare;
    double *links[MO_MAX_COUPLED];         /* of the networks, with a high order */
    double *tied[MO_MAX_COUPLED];          /* the shift that the cycle of a floating field sees */
    double volume, tether[MO_MAX_COUPLED]; /* the body's; the slope's eigenvalue for a constant */
    mo_multigrid *cycles[MO_MAX_COUPLED];
    double prepared_sigma;    /* what those were last made for, or nan */
    bool shifted, indefinite; /* some shift is not zero; some is negative */
    mo_cg cg;
    mo_gmres gmres;
    mo_store store;
} mo_implicit;

/* Clear it even after a failure. */
mo_status mo_implicit_make(mo_body *body, mo_implicit *newton, mo_error *error);
void mo_implicit_clear(mo_implicit *newton);

/* Updates the body and fills `residual`. The stage's anchor and u must last until the next step. */
mo_status mo_implicit_measure(mo_implicit *newton, mo_stage stage, const double *u,
                              mo_error *error);

/* Fills `change` from that residual, which is lost. *fallen is the factor by which the linear
 * residual has fallen; it is more than `tolerance` if the products did not suffice. */
mo_status mo_implicit_step(mo_implicit *newton, double tolerance, size_t products, double *fallen,
                           mo_error *error);

#endif
