/* The mean of a formula over a cell, however thin its features are. */
#ifndef MO_EXPRESSION_MEANS_H
#define MO_EXPRESSION_MEANS_H

#include "expression/switches.h"

enum { MO_CELL_AXES = 3, MO_CELL_VARIABLES = 12 }; /* the axes are the first variables */

typedef struct {
    const mo_expression *formula;       /* or NULL for 1 */
    const mo_expression *mask;          /* only where this is not zero counts; may be NULL */
    mo_switches switches;               /* those of the formula, and then those of the mask */
    size_t own_switches;                /* how many are the formula's */
    mo_expression *bends[MO_CELL_AXES]; /* its second derivatives; NULL for zero */
    mo_variable_set uses;
} mo_integrand;

/* It refers to the two expressions. Clear it even after a failure. */
mo_status mo_integrand_make(const mo_expression *formula, const mo_expression *mask, bool kinks,
                            mo_integrand *integrand, mo_error *error);
void mo_integrand_clear(mo_integrand *integrand);

/* A part of a cell's side, over which the weight is linear. */
typedef struct {
    mo_interval span;
    double weights[2]; /* at its two ends */
} mo_stretch;

typedef struct {
    size_t counts[MO_CELL_AXES]; /* with no stretches, the coordinate stays as in `at` */
    mo_stretch stretches[MO_CELL_AXES][2];
    double at[MO_CELL_VARIABLES];
    size_t harmonic; /* the axis along which the mean is harmonic, or MO_CELL_AXES */

    /* If not zero, pieces are halved until the formula bends by less than this across each. */
    double most_bend;

    size_t samples; /* that a grainy formula may have; it gets a few hundred in any case */
} mo_cell;

typedef struct {
    double mean;  /* over the part within the mask; nan if there is none */
    double share; /* of the cell's weight, that lies there */
} mo_mean;

mo_mean mo_mean_over(const mo_integrand *integrand, const mo_cell *cell);

/* The least box that holds the cell. */
void mo_cell_box(const mo_cell *cell, mo_interval box[MO_CELL_VARIABLES]);

#endif
