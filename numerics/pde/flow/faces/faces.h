/* The faces of a flow: their kinds and data, and the state that stands outside each node. */
#ifndef MO_PDE_FLOW_FACES_FACES_H
#define MO_PDE_FLOW_FACES_FACES_H

#include "pde/flow/state.h"

/* Finds the kind of each node, and which faces are mirrors. The initial state must be in q. */
mo_status mo_faces_make(mo_flow *f, mo_error *error);

/* Brings the data to a time. The second form also checks them, which needs the metrics. */
void mo_faces_update(mo_flow *f, double t);
mo_status mo_faces_check(mo_flow *f, double t, mo_error *error);

/* The conserved fields that a face's data give at any node and time. */
void mo_face_data_at(const mo_flow *f, const mo_boundary *face, size_t node, double t,
                     double *state);

/* Zeroes the odd fields of a state or a rate on the mirrors. */
void mo_constrain_mirrors(const mo_flow *f, double *v);

/* One node of a face, at one stage. */
typedef struct {
    const mo_flow *flow;
    const mo_boundary *face;
    size_t line, node;
    mo_face_kind kind;
    double t, state[MO_MAX_FIELDS];
    const double *data;
    double out;                   /* 1 if the axis points out of the box here, and else -1 */
    double normal[MO_DIMENSIONS]; /* along the axis; its length is `area` */
    double area, outward[MO_DIMENSIONS];
} mo_site;

enum { MO_SITE_BATCH = MO_WAVE_BATCH }; /* sites that are worked on together */

mo_site mo_site_at(const mo_flow *f, const mo_boundary *face, size_t line, double t,
                   const double *q);
void mo_sites_at(const mo_flow *f, const mo_boundary *face, size_t first, size_t count, double t,
                 const double *q, mo_site *sites); /* those of successive lines */
void mo_site_set_normal(mo_site *site, const double *normal);

/* Any state at the place and in the direction of a site. It refers to both. */
mo_batch mo_site_probe(const mo_site *site, const double *state);
void mo_site_flux(const mo_site *site, const double *state, double *flux);

typedef struct {
    double states[MO_MAX_FIELDS * MO_SITE_BATCH], normals[MO_DIMENSIONS][MO_SITE_BATCH];
    size_t nodes[MO_SITE_BATCH];
} mo_sites_room;

/* The states of 1 to MO_SITE_BATCH sites of a face, with that stride. It refers to `room`. */
mo_batch mo_sites_batch(const mo_site *sites, size_t count, mo_sites_room *room);

/* The part of a vector that points out of the box. */
double mo_outward_part(const mo_site *site, const double *vector);

/* The mirror image of a state, or of anything else with a value for each field. */
void mo_site_reflect(const mo_site *site, const double *values, double *image);

/* The state that stands outside the node. */
void mo_site_ghost(const mo_site *site, double *ghost);

#endif
