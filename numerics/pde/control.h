/* The clock of a run with variable steps, and the error that it allows.
 */
#ifndef MO_PDE_CONTROL_H
#define MO_PDE_CONTROL_H

#include "pde/loops.h"
#include "pde/timeline.h"

typedef struct {
    double tolerance; /* on the error of a step, relative to the spread of the field; 0 for the
                         usual */
    double longest;   /* step; 0 for any */
} mo_step_wishes;

/* All of it is saved in a checkpoint, as an array of doubles. */
typedef struct {
    double next_dt;   /* of heat's differences, or of an equation's stiff method; 0 at first */
    double wanted_dt; /* what the error allows */
    double order, equal_steps; /* of heat */
    union {
        double stable_dt;  /* of a wave */
        double stiff_from; /* of an equation: the count of steps before which it keeps to rk8 */
    };
    mo_interval seen[MO_MAX_FIELDS]; /* the values that each field has had */
    mo_interval data;                /* those that the data of the first have had */
} mo_step_memory;

/* Its maker sets the members up to the timeline. */
typedef struct {
    const mo_grid *grid;
    size_t fields;
    const double *counted; /* 0 at a node that does not count; or NULL */
    mo_step_wishes wishes;
    mo_timeline timeline;
    double t, dt; /* and the last step */
    size_t steps;
    mo_step_memory memory;
} mo_control;

void mo_control_begin(mo_control *control, const double *u); /* with the initial values */
void mo_control_clear(mo_control *control);

/* The error that a step of dt to these values of a field may have, and their range. */
double mo_control_allowed(const mo_control *control, double dt, size_t field, const double *values,
                          mo_interval *range);

/* Ends a step. `ranges` has one for each field. */
void mo_control_accept(mo_control *control, const mo_era *era, double dt,
                       const mo_interval *ranges);

/* The step to try in place of dt. */
double mo_control_fit(const mo_control *control, const mo_era *era, double dt);

/* Whether dt is too short to move the clock on; and the failure that it then is. `cause` is what
 * went wrong with the last try, or NULL. */
bool mo_control_stalls(const mo_control *control, double dt);
mo_status mo_control_give_up(const mo_control *control, const mo_error *cause, mo_error *error);

#endif
