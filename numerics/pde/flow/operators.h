/* The plans that a flow needs along each axis, and the limits that they put on its step. */
#ifndef MO_PDE_FLOW_OPERATORS_H
#define MO_PDE_FLOW_OPERATORS_H

#include "pde/flow/state.h"

/* The operators that the plans are made from. All but `plus` are owned, and may be NULL. */
typedef struct {
    const mo_operator *plus;
    mo_operator *unsplit, *minus, *face_flux[2], *gradient, *diffusion, *stand_in;
} mo_flow_schemes;

/* Chooses the treatment of the ends, and makes the plans. The faces must be known. */
mo_status mo_flow_make_operators(mo_flow *f, mo_flow_schemes *schemes, mo_error *error);

/* For any lines along axis a. `open` closes each face that is no mirror, and op may be NULL. */
mo_status mo_flow_make_derivative(const mo_flow *f, size_t a, const mo_share *lines,
                                  const mo_operator *op, const mo_end open[2], mo_derivative *d,
                                  mo_error *error);
void mo_derivative_clear(mo_derivative *d);

/* This needs the speeds that a survey finds. */
mo_status mo_flow_find_limits(mo_flow *f, const mo_flow_schemes *schemes, mo_error *error);

void mo_flow_clear_schemes(mo_flow_schemes *schemes);
void mo_flow_free_operators(mo_flow *f);

#endif
