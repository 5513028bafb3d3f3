/* What a flow problem is: its law, faces, data and scheme. */
#ifndef MO_PDE_FLOW_SETUP_H
#define MO_PDE_FLOW_SETUP_H

#include "analysis/integrator.h"
#include "pde/flow/law.h"

/* Those from MO_WALL on let nothing through. */
typedef enum {
    MO_FLOW_PERIODIC,
    MO_INFLOW,  /* the data stand outside it; also a far field */
    MO_OUTFLOW, /* nothing is imposed */
    MO_INLET,   /* a gas has the velocity and the temperature of the data */
    MO_OUTLET,  /* a gas has the pressure of the data */
    MO_WALL,    /* a viscous gas sticks to it */
    MO_SYMMETRY,
    MO_FACE_KINDS
} mo_face_kind;

typedef struct {
    mo_face_kind kind;
    const mo_function *varying;     /* gives the kind at each node instead, or NULL */
    const mo_function *data;        /* for each field; if NULL, the initial values hold */
    const mo_function *velocity;    /* of a wall, along each axis; NULL if it is at rest */
    const mo_function *temperature; /* of a wall; NULL if no heat passes */
    size_t sponge;                  /* the intervals of the grid beside it that absorb */
} mo_face_setup;

typedef struct {
    mo_law law;
    const mo_operator *op; /* a positive first derivative, or NULL for WENO5 */
    const mo_operator *filter;
    const mo_integrator *method;
    mo_face_setup faces[MO_DIMENSIONS][2];
    const mo_function *init, *source; /* one for each field; the second may be NULL */

    /* NULL, or one for a gas, or else one for each field. They may use the primitive fields, and
     * after those a gas's temperature. */
    const mo_function *viscosity;
    double split; /* C; negative for the largest wave speed */
    bool shocks;
    size_t closure; /* the degree of a polynomial one; 0 for the default */
    double cfl, dt; /* at most one is not 0 */
    bool force;     /* take that step even where a closure needs a shorter one */
    double shorten; /* divides the step, if not 0 */
    double end;     /* the last time; negative for a steady problem */

    /* For its checkpoints, do as the first release did: a polynomial closure, every straight wall
     * that slips a mirror, no entering waves at an outflow, a step from the interior alone, one C
     * for a whole curved grid, and the limiter in first_release/. */
    bool first_release;
} mo_flow_setup;

/* Whether it has the limiter or WENO5. */
static inline bool mo_expects_shocks(const mo_flow_setup *s)
{
    return s->shocks || !s->op;
}

static inline bool mo_wants_polynomial(const mo_flow_setup *s)
{
    return s->closure || s->method->form == MO_MACCORMACK || s->first_release;
}

#endif
