/* A cascade on a run of tiles of short periodic lines, which are kept whole. */
#ifndef MO_APPLY_SHORT_LINES_H
#define MO_APPLY_SHORT_LINES_H

#include "apply/pipeline.h"

typedef struct {
    mo_short_periodic period;
    bool few_poles; /* whole vectors of lines can take the kernels for those, with these weights */
    mo_period_weights weights;
} mo_short_lines;

/* Whether periodic lines are short enough to gain by it, for poles that remember `decay` points. */
bool mo_short_lines_suit(const mo_cascade *cascade, mo_axis axis, size_t decay);

void mo_short_lines_make(const mo_cascade *cascade, mo_axis axis, mo_short_lines *lines);

/* How many vectors of lines a tile should have. The tiling need not have been cut. */
size_t mo_short_lines_columns(const mo_short_lines *lines, const mo_tiling *tiling);

size_t mo_short_lines_work(const mo_short_lines *lines, const mo_tiling *tiling); /* doubles */
void mo_short_lines_run(const mo_pipeline *job, const mo_short_lines *lines, size_t first_tile,
                        size_t end_tile, double *work);

#endif
