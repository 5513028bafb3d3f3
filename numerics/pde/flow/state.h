/* All that a flow holds, which the files of this folder share, and the ways to look at its state.
 */
#ifndef MO_PDE_FLOW_STATE_H
#define MO_PDE_FLOW_STATE_H

#include "apply/kernel.h"
#include "closure/stable.h"
#include "pde/flow/setup.h"
#include "pde/stepper.h"

#include <math.h>
#include <string.h>

enum { MO_PLUS, MO_MINUS };
enum { MO_SHOCK_HALO = 14 }; /* the nodes beyond a line in which jumps are looked for */

/* How the faces that are neither periodic nor mirrors are treated. */
typedef enum {
    MO_NO_ENDS,     /* there are none */
    MO_WEAK_ENDS,   /* the stable closure, and a flux through each face */
    MO_STRONG_ENDS, /* a polynomial closure, and conditions on the face's own nodes */
    MO_FLUX_ENDS    /* where shocks are captured: ghost nodes, and a flux through each face */
} mo_ends_treatment;

/* An operator along one axis, for fields that are even and odd in its mirrors. */
typedef struct {
    mo_slab *by_parity[2];
} mo_derivative;

/* One face of the box. Its arrays have entries for each line that ends on it. */
typedef struct {
    const mo_face_setup *setup;
    size_t axis, side, lines;
    bool open;        /* it is neither periodic nor a mirror */
    bool mirror;      /* it is a plane of symmetry for the operators */
    bool here;        /* this process has it */
    unsigned present; /* bit k: some node of it, on any process, has kind k */
    mo_face_kind *kinds;

    /* For each line in turn: the conserved fields of the data; or at a wall its velocity in place
     * of the momentum, and its temperature, or NaN, in place of the energy. */
    double *data;
    double data_time;
    bool moves; /* the data change with time */

    double *values;                  /* working room: [field][line] */
    double *normal_rate;             /* at an outflow: what this axis adds to the rate there */
    double *widening[MO_DIMENSIONS]; /* and on a curved grid, the normal's derivative along it */
} mo_boundary;

typedef struct {
    const mo_kernel *kernel;
    double roughness[MO_MAX_BLOCK * MO_MAX_BLOCK],
        loss[MO_MAX_BLOCK * MO_MAX_BLOCK]; /* Z, H^-1 Z */
} mo_guard;

typedef struct {
    mo_boundary faces[2];
    bool has_mirror;
    mo_derivative split[2], face_flux[2], gradient, diffusion, filter, damper;
    mo_plan *unfolded;                /* or NULL; see unfolded.h */
    const mo_stable_closure *closure; /* or NULL */
    mo_guard guard;

    /* On a curved grid: the volume times the gradient of the index coordinate, its length, what the
     * scheme's dissipation makes of that, and the largest length over volume. With shocks, also the
     * normal and its length halfway to the next node. The parts of a normal follow each other. */
    double *normal[MO_DIMENSIONS], *area, *area_dissipation, fineness;
    double *face_normal[MO_DIMENSIONS], *face_area;

    /* The fastest wave and the largest diffusivity, both in the index coordinate, and the splitting
     * constant C, which on a curved grid is yet to be multiplied by the area. */
    double speed, diffusivity, damping;
    double wave_penalty, diffusion_penalty; /* the factors by which its faces shorten the step */
} mo_flow_axis;

/* The first sign of trouble, kept for the message if the run fails. */
typedef struct {
    enum { MO_NO_SYMPTOM, MO_FRONT, MO_WIGGLES, MO_DATA_JUMP, MO_MISMATCH } kind;
    double t;
    size_t node;
} mo_symptom;

typedef struct mo_flow {
    mo_flow_setup setup;
    const mo_grid *grid;
    size_t fields;
    double t, dt;
    size_t steps;
    double *q; /* field after field */

    bool central;
    bool captures; /* its rate is from shocks/ */
    mo_ends_treatment ends;
    mo_end polynomial; /* the closure, if that is what the ends have */
    mo_stable_closure closures[MO_DIMENSIONS];
    mo_flow_axis axes[MO_DIMENSIONS];
    double *volume; /* the Jacobian of the map, or NULL */

    double cfl_limit, diffusion_limit; /* on a periodic grid; the first is 0 if no step is stable */
    double substeps;                   /* into which the faces have cut a step that was given */
    double stiffness;                  /* the fastest rate at which a source acts on the state */
    double bound;                      /* a solution larger than this has blown up */
    bool overstepped;                  /* a step was above the limit */
    double trace;                      /* what stands for a vacuum, or 0 */
    mo_symptom symptom;

    /* Viscous terms are fluxes if `gradients` exists, and otherwise second derivatives. */
    double *variables, *gradients;
    double *viscosities[MO_MAX_FIELDS]; /* at the nodes, or NULL for the constant */
    double viscosity[MO_MAX_FIELDS];
    struct mo_tabulator *viscosity_formulas[MO_MAX_FIELDS]; /* of those that change */

    double *flux, *other_flux, *end_planes;
    struct mo_source *source;     /* or NULL */
    double *unfolded;             /* room for lines with their images, or NULL */
    double *saved;                /* where shocks are captured: the state before a step */
    double *image_room;           /* for mo_find_image, in a team */
    double *sponge, *sponge_pull; /* the layers' sigma, and its sum with their data; or NULL */
    double sponge_time, strongest_sponge;
    struct mo_capture *capture;
    struct mo_old_shocks *old_shocks; /* or NULL */
    struct mo_forcing *forcing;
    mo_stepper stepper;
    mo_store store;
} mo_flow;

/* NOLINTBEGIN(bugprone-macro-parentheses): `face` is a name that it declares */
#define MO_EACH_FACE(face, flow)                                                                   \
    for (mo_boundary *face = mo_next_face(flow, NULL); face; face = mo_next_face(flow, face))
/* NOLINTEND(bugprone-macro-parentheses) */

/* The faces of the axes that are not periodic, in turn; then NULL. */
static inline mo_boundary *mo_next_face(const mo_flow *f, const mo_boundary *last)
{
    for (size_t i = last ? 2 * last->axis + last->side + 1 : 0; i < 2 * f->grid->rank; i++)
        if (!f->grid->periodic[i / 2])
            return (mo_boundary *)&f->axes[i / 2].faces[i % 2];
    return NULL;
}

/* Whether it has a source or boundary data. */
static inline bool mo_has_data(const mo_flow *f)
{
    bool found = f->setup.source;
    MO_EACH_FACE(face, f)
        found |= face->setup->data != NULL;
    return found;
}

static inline bool mo_has_kind(const mo_boundary *face, mo_face_kind kind)
{
    return face->present >> kind & 1;
}

static inline bool mo_is_open(const mo_flow_axis *axis)
{
    return axis->faces[0].open || axis->faces[1].open;
}

/* While such an axis shows no jump, a flow that captures shocks takes the smooth scheme along it.
 */
static inline bool mo_may_skip_limiter(const mo_flow *f, size_t axis)
{
    return f->setup.op && !f->volume && !mo_is_open(&f->axes[axis]) && !f->grid->rows[axis];
}

static inline bool mo_is_odd(const mo_flow *f, size_t axis, size_t field)
{
    return f->setup.law.odd[axis] >> field & 1;
}

static inline double mo_volume_at(const mo_flow *f, size_t node)
{
    return f->volume ? f->volume[node] : 1;
}

static inline double mo_area_at(const mo_flow *f, size_t axis, size_t node)
{
    return f->volume ? f->axes[axis].area[node] : 1;
}

/* What multiplies C at each node, or NULL if nothing does. */
static inline const double *mo_splitting_areas(const mo_flow *f, size_t axis)
{
    return f->setup.first_release ? NULL : f->axes[axis].area;
}

static inline void mo_differentiate(const mo_derivative *d, bool odd, double factor,
                                    const double *u, double *w, bool add)
{
    mo_slab_run(d->by_parity[odd && d->by_parity[1]], factor, u, w, add);
}

/* One state, of stride 1, at the place and in the direction of a node. */
static inline mo_batch mo_flow_probe(const mo_flow *f, size_t axis, double t, const double *state,
                                     size_t node)
{
    mo_batch batch = {.axis = axis, .node = node, .count = 1, .stride = 1, .t = t, .q = state};
    for (size_t b = 0; f->volume && b < f->grid->rank; b++)
        batch.normal[b] = f->axes[axis].normal[b] + node;
    return batch;
}

/* Consecutive nodes of an array like q. */
static inline mo_batch mo_flow_batch(const mo_flow *f, size_t axis, double t, const double *q,
                                     size_t node, size_t count)
{
    mo_batch batch = mo_flow_probe(f, axis, t, q + node, node);
    batch.count = count;
    batch.stride = f->grid->size;
    return batch;
}

static inline double mo_probe_speed(const mo_flow *f, const mo_batch *probe)
{
    double speed;
    f->setup.law.type->speeds(&f->setup.law, probe, &speed);
    return isnan(speed) ? INFINITY : speed;
}

static inline void mo_flow_gather(const mo_flow *f, const double *q, size_t node, double *state)
{
    for (size_t k = 0; k < f->fields; k++)
        state[k] = q[k * f->grid->size + node];
}

static inline void mo_flow_scatter(const mo_flow *f, const double *state, size_t node, double *q)
{
    for (size_t k = 0; k < f->fields; k++)
        q[k * f->grid->size + node] = state[k];
}

/* What formulas see of a state at a node: x, y, z, t, the primitive fields, and a gas's
 * temperature. The place is left out unless `uses` has it, as in mo_function. */
static inline void mo_flow_arguments(const mo_flow *f, unsigned uses, size_t node, double t,
                                     const double *state, double arguments[MO_ARGUMENTS])
{
    double *fields = arguments + MO_TIME + 1;
    memset(arguments, 0, MO_ARGUMENTS * sizeof *arguments);
    if (uses & ((1U << MO_TIME) - 1))
        mo_grid_point(f->grid, node, t, arguments);
    arguments[MO_TIME] = t;
    for (size_t k = 0; k < f->fields; k++)
        fields[k] = state[k];
    if (!f->setup.law.gas)
        return;
    f->setup.law.type->to_primitive(&f->setup.law, fields);
    fields[f->fields] = fields[f->fields - 1] / fields[0];
}

#endif
