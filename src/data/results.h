/* The columns that mo-apply or mo-quad has computed for one block, and how they are printed. */
#ifndef DATA_RESULTS_H
#define DATA_RESULTS_H

#include "data/data.h"

typedef struct {
    const dataset *data;
    const block *block;
    const char *names;      /* from result_names */
    mo_axis axis;           /* of each array of values */
    size_t width;           /* one array for each y; then, if asked for, one for each error */
    double **values;        /* NaN where the data were missing */
    double **outer;         /* the values at j = -1, if there are any */
    double *positions;      /* or NULL at the nodes */
    ptrdiff_t first, count; /* the points j that are shown */
} results;

/* Room for one array of `values`. It is owned. */
double *result_array(size_t count);

/* The points, of a line of n rows, whose target lies within the data. */
mo_span points_within(const dataset *d, size_t n, mo_target target);

/* The header: the coordinates, `prefix` before the name of each y, and the errors. */
const char *result_names(const dataset *d, const char *prefix, bool errors);

/* A row that has no value in any column is left out, unless it belongs to a grid. */
void print_results(const results *r);

/* As in "order=6 closure=8,even". It lasts until the next call. */
const char *orders_text(mo_orders orders, const mo_abscissa *abscissa);

#endif
