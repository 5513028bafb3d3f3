/* A problem on its grid, as a balance for the cell of each node:
 *
 *     M u_t,  M u_tt  or  0  =  F(t, u)
 *
 * The mass M is the integral of c. The force F is what is conducted in, what the source gives, and
 * what enters through the *patches* of the boundary. Arrays hold field after field. */
#ifndef MO_PDE_BODY_BODY_H
#define MO_PDE_BODY_BODY_H

#include "pde/body/term.h"
#include "pde/control.h"
#include "pde/multigrid/network.h"

enum { MO_MAX_PATCHES = MO_FACES + 1, MO_TIME_SLOPES = 3 };

typedef struct {
    mo_places places;
    double *scale; /* that of the places: an area, or 1 at a node that it fixes */
    bool fixes;    /* it gives the values of its nodes, and not a flux into them */
    mo_body_term values[MO_MAX_COUPLED][MO_TIME_SLOPES]; /* for waves, with g_t and g_tt */
    mo_body_term flux[MO_MAX_COUPLED];
    mo_body_term drag[MO_MAX_COUPLED]; /* times u_t, it is taken from the flux */
} mo_patch;

typedef struct mo_high_order mo_high_order;

typedef struct {
    mo_body_problem problem;
    mo_grid grid; /* the problem's, but for nodes that a closure has moved */
    size_t fields, size;
    bool mixed, coupled;
    bool nonlinear;  /* F is not linear in u, or M depends on it */
    bool changeable; /* M or the slope of F may change from one update to the next */
    bool unsteady;   /* anything depends on t */
    unsigned axes;   /* bit 2 axis + side: k vanishes there so fast that no condition can hold */

    double *widths[MO_DIMENSIONS];   /* of the cells along each axis */
    double *volume;                  /* of each cell, within the body */
    double *openings[MO_DIMENSIONS]; /* for each edge: the area that it conducts through, over its
                                        length */
    unsigned char *kinds;            /* mo_node_kind */
    unsigned char *shown;            /* likewise, but MO_UNUSED for every node outside the body */
    size_t held_count, *held;        /* the nodes that are not free */
    size_t fixed_count;
    mo_expression *mask;

    mo_places nodes, bare_nodes, edges[MO_DIMENSIONS]; /* scaled by `volume`, by 1, by `openings` */
    mo_body_term k[MO_MAX_COEFFICIENTS], source[MO_MAX_COUPLED], capacity[MO_MAX_COUPLED];
    size_t patch_count;
    mo_patch patches[MO_MAX_PATCHES];

    mo_high_order *high;  /* or NULL for order 2 */
    const char *obstacle; /* why it has order 2 although the problem names a scheme; or NULL */
    double *work[2];      /* of the grid's size, if there is a use for them */
    mo_store store;
} mo_body;

/* body.c */

/* The body refers to all that the problem does. */
mo_status mo_body_make(const mo_body_problem *problem, mo_body **body, mo_error *error);
void mo_body_free(mo_body *body);

mo_recipe mo_body_recipe(mo_body *body);
mo_averaging mo_body_averaging(const mo_body *body);

/* start.c: the initial values, or those of u_t. Unused nodes get 0. */
mo_status mo_body_start(mo_body *body, bool rate, double *u, mo_error *error);

/* clock.c: u gets the initial values. Clear the control even after a failure. */
mo_status mo_body_start_clock(mo_body *body, mo_step_wishes wishes, double *u, mo_control *control,
                              mo_error *error);

/* What the rounding of a source that depends on the fields may put into a step's estimate of its
 * error, at the node where `where` is largest. `span` is dt, or for a wave its square. */
double mo_body_noise(const mo_body *body, const mo_control *control, size_t field, double span,
                     const double *where);

/* force.c */

/* Gives the fixed nodes their data, or a derivative of them by time. */
mo_status mo_body_fix(mo_body *body, double t, size_t order, double *u, mo_error *error);

/* The others use the terms as this has left them. Their results are 0 at nodes that are held. */
mo_status mo_body_update(mo_body *body, double t, const double *u, mo_error *error);
void mo_body_force(const mo_body *body, const double *u, double *force);
void mo_body_slope(const mo_body *body, const double *u, const double *v, double *out); /* F' v */

const double *mo_body_mass(const mo_body *body, size_t field);
void mo_body_zero_held(const mo_body *body, double *out);

/* out += what the source and the patches take from a field's force for each unit of that field. */
void mo_body_add_ground(const mo_body *body, size_t field, double *out);

/* The scheme of order 2 for one field, without mixed terms or a shift. With a high order it is
 * worked out in `room`, which has an array for each axis. */
mo_network mo_body_network(const mo_body *body, size_t field, double *room);

/* The integral of c u, for each field. */
void mo_body_totals(const mo_body *body, const double *u, double *totals);

/* cells.c: the geometry, from the widths on. */
mo_status mo_body_make_cells(mo_body *body, mo_error *error);

/* cut.c: takes the outside from that geometry, and places the patches of the edge. */
mo_status mo_body_cut(mo_body *body, mo_error *error);

/* patches.c: the terms of each patch. */
mo_status mo_body_make_patches(mo_body *body, mo_error *error);

/* balance.c: out += div(k grad u) for one part of k, at order 2. */
void mo_add_balance(const mo_body *body, const mo_coefficient *part, const double *k,
                    const double *u, double *out);

#endif
