/* The results of mo-apply for one block, and how they are printed. */
#ifndef DATA_RESULTS_H
#define DATA_RESULTS_H

#include "data/data.h"

typedef struct {
    const dataset *data;
    const block *block;
    mo_axis axis;           /* of each array of values */
    double **values;        /* one for each y */
    double **outer;         /* the values at j = -1, if there are any */
    double *positions;      /* or NULL at the nodes */
    ptrdiff_t first, count; /* the points j that are shown */
} results;

/* Chooses the points whose target lies within the data. */
void choose_points(results *r, mo_target target);

void print_names(const dataset *d, const char *prefix);
void print_results(const results *r);

#endif
