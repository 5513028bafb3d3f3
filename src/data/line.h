/* One column of one block, as the numerical code wants it: without a repeated end point, and
 * without the cells that are missing. */
#ifndef DATA_LINE_H
#define DATA_LINE_H

#include "data/data.h"

typedef struct {
    mo_abscissa abscissa;
    mo_axis axis;
    const double *values;
    mo_digits digits;
    const size_t *rows; /* of the block, for each point; NULL if none is missing */
} data_line;

data_line block_line(const dataset *d, const block *b, size_t y);

/* Line i of a grid that has holes. Its axis has no points if fewer than `fewest` are left, or if
 * the point is missing about which it is mirrored. */
data_line grid_line(const dataset *d, const block *b, size_t y, size_t i, size_t fewest);

mo_samples line_samples(const data_line *line);

/* Moves `count` results from the points of the line to the `room` rows of the block, in place. The
 * rows between them get NaN. */
void spread_over_rows(const data_line *line, double *results, size_t count, size_t room);

#endif
