/* A term is a formula at some places, times their scale, with its slopes by the fields. It is
 * sampled where it is smooth, and averaged over the cells where it is not. */
#ifndef MO_PDE_BODY_TERM_H
#define MO_PDE_BODY_TERM_H

#include "pde/body/rough.h"

/* The variables of a term, after x, y, z and t. */
enum {
    MO_FIRST_FIELD = MO_TIME + 1,
    MO_NORMAL = MO_ARGUMENTS, /* three of them */
    MO_DISTANCE = MO_NORMAL + MO_DIMENSIONS,
    MO_SCALE,
    MO_FIRST_TABLE /* a function that is given at the nodes */
};

/* Where a term's formula is put together. It starts as zeros, but for the first two members. */
typedef struct {
    const double *(*move)(void *data, const double *values); /* to the nodes in use; may be NULL */
    void *data;
    mo_graph graph;
    size_t table_count;
    const double *tables[MO_FIRST_UNIFORM - MO_FIRST_TABLE];
} mo_recipe;

/* The node for a function, which is 0 if it is absent. See mo_graph_import. */
size_t mo_recipe_take(mo_recipe *recipe, const mo_function *f, const size_t *substitutes);

typedef enum {
    MO_FINITE,
    MO_POSITIVE,      /* it may vanish on a face of the box, or if it depends on the fields */
    MO_FINITE_OR_ZERO /* what is not finite counts as zero */
} mo_demand;

typedef struct {
    const char *what; /* for messages */
    mo_demand demand;
    const mo_averaging *averaging; /* or NULL to sample everywhere */
    const unsigned char *held;     /* nodes at which anything will do; or NULL */
} mo_term_options;

/* The mean of all the cells that differ only along axes which the formula does not use. */
typedef struct {
    bool wanted;
    size_t site; /* one of them */
    double mean;
} mo_shared_mean;

typedef struct {
    double *values, *slopes[MO_MAX_COUPLED]; /* NULL for zeros */
    bool unsteady, slopes_unsteady, uses_fields;
    bool curved; /* it is not linear in the fields */

    const mo_places *places;
    mo_term_options options;
    mo_expression *formula;
    mo_tabulator *tabulator;
    const double *arrays[MO_MAX_VARIABLES];
    double *rooms[MO_MAX_COUPLED];
    double first_sizes[MO_MAX_COUPLED]; /* of the fields, once they were not zero */
    mo_rough rough;
    mo_shared_mean *shared; /* or NULL, if each cell has its own */
    double t;               /* of the values, or nan */
    mo_store store;
} mo_body_term;

/* It uses up the recipe, and refers to the places. Clear it even after a failure. */
mo_status mo_body_term_make(mo_recipe *recipe, size_t node, const mo_places *places,
                            mo_term_options options, mo_body_term *term, mo_error *error);
void mo_body_term_clear(mo_body_term *term);

/* A function of position alone, at t = 0, as a term that has its values. Clear it in any case. */
mo_status mo_body_term_at_start(const mo_function *f, const mo_places *places,
                                mo_term_options options, mo_body_term *term, mo_error *error);

/* Does nothing if nothing that it depends on can have changed. u holds field after field. */
mo_status mo_body_term_update(mo_body_term *term, double t, const double *u, mo_error *error);

/* The rounding in the last value at a site: from the formula, and from that of the fields. */
double mo_body_term_noise(const mo_body_term *term, size_t site);

#endif
