/* A hyperbolic system q_t + div F(q) = 0, as the flow solver sees it. */
#ifndef MO_PDE_FLOW_LAW_H
#define MO_PDE_FLOW_LAW_H

#include "pde/grid.h"
#include "pde/loops.h"

#include <stdalign.h>

/* Some states, their places, and a direction: that of `axis`, or on a curved grid that of `normal`.
 * Field k of state i is q[k stride + i], and likewise in the results. */
typedef struct {
    size_t axis, node, count, stride;
    double t;
    const double *q;
    const double *normal[MO_DIMENSIONS]; /* for each state, or NULL; its length scales the flux */
    const size_t *nodes;                 /* for each state; NULL if they follow `node` */
} mo_batch;

static inline size_t mo_batch_node(const mo_batch *b, size_t i)
{
    return b->nodes ? b->nodes[i] : b->node + i;
}

enum { MO_WAVE_BATCH = 32 };

/* The Jacobian of the flux is right diag(speed) left; wave k is column k of `right`. The last index
 * counts the states of a batch. */
typedef struct {
    alignas(64) double speed[MO_MAX_FIELDS][MO_WAVE_BATCH];
    double left[MO_MAX_FIELDS][MO_MAX_FIELDS][MO_WAVE_BATCH];
    double right[MO_MAX_FIELDS][MO_MAX_FIELDS][MO_WAVE_BATCH];
} mo_waves;

typedef struct mo_law mo_law;
struct mo_flow;

typedef struct {
    bool threaded; /* its functions of a batch are safe in threads */
    void (*flux)(const mo_law *law, const mo_batch *batch, double *flux);

    /* The size of the fastest wave speed of each state; not finite if the state is impossible. */
    void (*speeds)(const mo_law *law, const mo_batch *batch, double *speeds);

    /* Of at most MO_WAVE_BATCH states. If one has no full set of real waves, its fields stand in
     * for them and the result is false. */
    bool (*waves)(const mo_law *law, const mo_batch *batch, mo_waves *waves);

    /* The rest may be NULL. This gives one of the quantities that must stay positive. Each is a
     * concave function of the state wherever those before it are positive. */
    void (*positive)(const mo_law *law, const mo_batch *batch, size_t which, double *values);

    /* Users see primitive variables; these convert one state in place. */
    void (*to_conserved)(const mo_law *law, double *values);
    void (*to_primitive)(const mo_law *law, double *values);

    /* A law with terms of its own sets them up in `prepare`, and brings them to a time in `begin`.
     */
    mo_status (*prepare)(struct mo_flow *flow, mo_error *error);
    void (*release)(mo_law *law);
    void (*begin)(struct mo_flow *flow, double t);
} mo_law_type;

struct mo_law {
    const mo_law_type *type;
    const mo_grid *grid;
    size_t fields;
    unsigned odd[MO_DIMENSIONS]; /* bit k: field k changes sign in a wall across that axis */
    bool gas;
    bool unsteady;  /* its speeds change with time by themselves */
    bool any_shape; /* its flux need not be convex */
    bool linear;    /* a scalar on a straight grid, whose speeds are `constant_speed` */
    double constant_speed[MO_DIMENSIONS];
    const mo_function *functions; /* the speed along each axis, or each flux along each axis */

    /* What must stay positive: a gas's own two, or formulas of the fields, or else these fields. */
    size_t positive_count, positive_fields[MO_MAX_FIELDS];
    const mo_function *positives;
    const char *positive_names[MO_MAX_FIELDS];
    const char *const *field_names;
    double gamma, prandtl;

    /* These come from `prepare`. The rate gains u times the sum of the divergences. */
    double *velocity[MO_DIMENSIONS], *divergence[MO_DIMENSIONS], *work;
    struct mo_moving_speeds *moving;
    struct mo_typed_law *typed;
};

/* u_t + a . grad u = 0. */
mo_law mo_advection(const mo_grid *grid, const mo_function *speeds);

/* u_t + (u^2/2)_x + (u^2/2)_y + ... = 0. */
mo_law mo_burgers(const mo_grid *grid);

/* fluxes[axis fields + k] may use the fields, as well as x, y, z and t. */
mo_law mo_conservation(const mo_grid *grid, size_t fields, const char *const *names,
                       const mo_function *fluxes);

/* An ideal gas. The fields are density, momentum and energy; the primitives density, velocity and
 * pressure. With a viscosity these are the Navier-Stokes equations. Its waves are, in order: sound
 * against the normal, entropy, shear along each tangent, and sound with the normal. */
mo_law mo_euler(const mo_grid *grid, double gamma, double prandtl);

/* Makes the fields of state i its waves, as they are for a scalar. */
static inline void mo_fields_as_waves(mo_waves *w, size_t fields, size_t i, double speed)
{
    for (size_t wave = 0; wave < fields; wave++) {
        w->speed[wave][i] = speed;
        for (size_t k = 0; k < fields; k++)
            w->left[wave][k][i] = w->right[k][wave][i] = k == wave;
    }
}

#endif
