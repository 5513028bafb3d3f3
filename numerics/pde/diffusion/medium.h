/* Samarskii's operator A, the discrete -div(k grad u), on a box. It is symmetric in the inner
 * product that weights each node by its volume. Arrays include the boundary nodes, and hold field
 * after field. */
#ifndef MO_PDE_DIFFUSION_MEDIUM_H
#define MO_PDE_DIFFUSION_MEDIUM_H

#include "pde/grid.h"
#include "pde/loops.h"

enum { MO_MAX_COEFFICIENTS = 64, MO_MAX_COUPLED = 4 };

/* The term d/dx_a (k d/dx_b) of field `column` in the equation of field `row`. */
typedef struct {
    size_t a, b, row, column;
    const mo_function *k;
} mo_coefficient;

typedef struct {
    bool robin; /* k du/dn + q u = g, which is Neumann's condition if q = 0; otherwise u = g */
    double q;
    const mo_function *g; /* one for each field; NULL for zero */
    bool from_solution;   /* g is u itself, and the flux is to be worked out from it */
} mo_face;

typedef struct {
    const mo_grid *grid;
    size_t fields;
    size_t coefficient_count;
    mo_coefficient coefficients[MO_MAX_COEFFICIENTS]; /* with the transpose of each */
    mo_face faces[MO_DIMENSIONS][2];
    const mo_function *source;  /* one for each field, or NULL */
    const mo_function *inside;  /* positive within the domain; NULL for the whole box */
    const mo_function *outside; /* the data beyond its edge */
    const mo_operator *op;      /* a central second derivative in place of the plain one, or NULL */
} mo_medium_setup;

/* Along one axis, (A y)_i = up_i k_i (y_i - y_(i+1)) + down_i k_(i-1) (y_i - y_(i-1)) +
 * loss_i y_i. */
typedef struct {
    double *up, *down, *loss;
} mo_links;

/* k_i belongs to the edge above node i if a = b, and to the node otherwise. */
typedef struct {
    mo_coefficient is;
    double *k; /* or NULL for `constant` */
    double constant;
} mo_part_of_form;

/* An operator of that shape: A itself, or a regularizer. */
typedef struct {
    const struct mo_medium *medium;
    mo_links links[MO_DIMENSIONS];
    size_t count;
    mo_part_of_form parts[MO_MAX_COEFFICIENTS];
    mo_plan *plans[MO_DIMENSIONS]; /* the high-order operator, which then replaces the parts */
} mo_form;

typedef enum { MO_FREE, MO_FIXED, MO_UNUSED } mo_node_kind;
typedef enum { MO_LAPLACIAN, MO_SEPARABLE, MO_ITSELF } mo_regularizer;

typedef struct mo_medium {
    mo_medium_setup setup;
    const mo_grid *grid;
    size_t fields, size;                               /* `size` counts all fields */
    bool mixed, coupled, stretched, unsteady, uniform; /* `uniform`: a constant k along each axis */
    bool has_robin, singular;                          /* `singular`: A sends a constant to zero */
    mo_form a, a0;
    mo_regularizer regularizer;
    double c1, c2; /* c1 A0 <= A <= c2 A0, at every time seen so far */
    double k_max, until;
    bool settled; /* A0 no longer follows k */
    double *volume[MO_DIMENSIONS], *profile[MO_DIMENSIONS], *ones;
    double *source;                                  /* where it does not change with time */
    struct mo_tabulator *tabulators[MO_MAX_COUPLED]; /* where it does, but cannot jump */
    unsigned char *kinds;                            /* mo_node_kind */
    size_t fixed_count, *fixed;
    mo_store store;
} mo_medium;

/* `until` is the last time that will be needed. The medium refers to all that the setup does. */
mo_status mo_medium_make(const mo_medium_setup *setup, mo_regularizer regularizer, double until,
                         mo_medium **medium, mo_error *error);
void mo_medium_free(mo_medium *medium);

/* Evaluates the coefficients at time t, and checks that they are positive definite. */
mo_status mo_medium_update(mo_medium *medium, double t, mo_error *error);

/* out = factor A y, or that added to out. Results at nodes that are not free mean nothing. */
void mo_form_apply(const mo_form *form, double factor, const double *y, double *out, bool add);

/* The first of those, for the row of the last axis that begins at a node. It takes no plans. */
void mo_form_put_row(const mo_form *form, size_t start, double factor, const double *y,
                     double *out);

/* A bound on the top eigenvalue: the largest absolute row sum. */
double mo_form_row_sum(const mo_form *form);

/* The extreme eigenvalues of A. The top one lies in [top_low, top_high]; `bottom` is nan if
 * unknown. */
typedef struct {
    double bottom, top_low, top_high;
} mo_extremes;

mo_status mo_medium_extremes(const mo_medium *medium, bool sharpen, mo_extremes *extremes,
                             mo_error *error);

/* out += factor f, where f holds the source and the data of the Robin faces. */
mo_status mo_medium_add_source(const mo_medium *medium, double factor, double t, double *out,
                               mo_error *error);

/* out = factor (f - A y). */
mo_status mo_medium_residual(const mo_medium *medium, double factor, double t, const double *y,
                             double *out, mo_error *error);

/* The first for the source alone, which must have been compiled. */
mo_status mo_medium_compile_source(mo_medium *medium, mo_error *error);
mo_status mo_medium_sample_source(const mo_medium *medium, double factor, double t, double *out,
                                  mo_error *error);

/* The data of the fixed nodes, field after field in the order of `fixed`. */
mo_status mo_medium_fixed_values(const mo_medium *medium, double t, double *values,
                                 mo_error *error);
void mo_medium_put_fixed(const mo_medium *medium, const double *values,
                         double *y); /* NULL for zeros */

double mo_medium_dot(const mo_medium *medium, const double *u,
                     const double *v); /* over free nodes */

/* The mean of f over the cell of a node or, if `along` is an axis, of the edge above it: harmonic
 * along the edge, and arithmetic otherwise. Where f does not jump this is its value at
 * the centre. */
double mo_cell_mean(const mo_function *f, const mo_grid *grid, size_t node, size_t along, double t);

/* The offset to the next node along an axis, or 0 if there is none. */
static inline ptrdiff_t mo_neighbour(const mo_grid *g, size_t a, size_t index, int direction)
{
    const ptrdiff_t stride = direction * (ptrdiff_t)g->stride[a];
    if (index != (direction > 0 ? g->n[a] - 1 : 0))
        return stride;
    return g->periodic[a] ? -stride * (ptrdiff_t)(g->n[a] - 1) : 0;
}

#endif
