/* u_t for each field, as any formula of x, y, z, t, the fields and their derivatives. Space is by
 * central schemes, and time by the explicit method of order 8 with its error controlled. A long and
 * stiff run goes over to an explicit method with many stages. */
#ifndef MO_PDE_EQUATION_EQUATION_H
#define MO_PDE_EQUATION_EQUATION_H

#include "analysis/integrator.h"
#include "pde/control.h"
#include "pde/tabulate.h"
#include "ranks/slab.h"

enum { MO_HIGHEST_DERIVATIVE = 8, MO_MOST_DERIVATIVES = MO_FIRST_UNIFORM - MO_ARGUMENTS };

/* Variable MO_ARGUMENTS + i of the formulas is derivative i. */
typedef struct {
    size_t field, orders[MO_DIMENSIONS];
} mo_partial;

typedef struct {
    const mo_grid *grid;
    size_t fields, partial_count;
    const mo_expression *rates[MO_MAX_FIELDS];
    mo_partial partials[MO_MOST_DERIVATIVES];
    unsigned odd[MO_DIMENSIONS]
                [2]; /* bit k: field k is odd about that face, and keeps its value there */
    const mo_function *init;
    int order;             /* of the schemes; it is even */
    bool compact;          /* or else explicit */
    double until, shorten; /* the second divides every step */
    mo_step_wishes wishes;
} mo_equation_setup;

typedef struct {
    mo_control control;
    mo_equation_setup setup;
    size_t size;
    double *u;

    /* For each derivative and axis. `tops` bounds the symbol of the whole derivative. */
    mo_slab *plans[MO_MOST_DERIVATIVES][MO_DIMENSIONS];
    double *partials[MO_MOST_DERIVATIVES], tops[MO_MOST_DERIVATIVES];
    mo_tabulator *rates, *couplings; /* the second bounds each field's effect on each rate */
    size_t coupling_count, coupling_places[MO_MAX_FIELDS * MO_MAX_FIELDS];
    bool damps[MO_MAX_FIELDS]; /* the highest derivative of a field in its own rate is even */
    const double *arrays[MO_MAX_VARIABLES]; /* the variables of the last rate */
    const mo_integrator *method;
    double *stages[MO_MAX_STAGES], *next, *spare;
    mo_store store;
} mo_free_equation;

mo_status mo_equation_make(const mo_equation_setup *setup, mo_free_equation **equation,
                           mo_error *error);
void mo_equation_free(mo_free_equation *equation);

/* One step towards `until`. */
mo_status mo_equation_step(mo_free_equation *equation, double until, mo_error *error);

/* rate.c */

void mo_equation_rate(mo_free_equation *equation, double t, const double *u, double *rate);

typedef struct {
    double couplings[MO_MAX_FIELDS * MO_MAX_FIELDS]; /* [rate][field]: the most of that effect */
    double radius;                                   /* about the largest eigenvalue, in size */
    bool damped; /* that comes from diffusion or a reaction, and not from waves */
} mo_linearisation;

/* These two are about the last rate that was found. The first uses the stages after the first. */
mo_linearisation mo_equation_linearise(const mo_free_equation *equation, double t);

/* The rounding in a field's rate at a node: from its formula, and from the other fields. */
double mo_equation_noise(const mo_free_equation *equation, const mo_linearisation *linear,
                         size_t field, size_t node, double t, const mo_interval *ranges);

/* stiff.c */

enum { MO_STIFF_ORDER = 6 };

double mo_stiff_step_for(double stages, double radius); /* the longest that is stable */

/* From u, whose rate is the first stage, to `next`. It uses the next four stages as room. */
void mo_stiff_step(mo_free_equation *equation, const mo_era *era, double dt, double radius,
                   double *error);

#endif
