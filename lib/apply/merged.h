/* The usual kind of plan: an operator's terms merged into one ladder, run along an axis. */
#ifndef MO_APPLY_MERGED_H
#define MO_APPLY_MERGED_H

#include "apply/axis.h"
#include "closure/ends.h"

typedef struct mo_merged mo_merged;

/* Whether it can have these ends. Blocks must be at both, on many lines of a moderate length. */
bool mo_merged_takes_ends(const mo_layout *layout, const mo_end ends[2]);

/* Whether it can work where arrays that are not packed lie. Both must have their points adjacent,
 * or both their lines, and many lines must be evenly spaced. */
bool mo_merged_takes_strides(const mo_layout *layout);

/* The plan takes over the ladder. Free it even after a failure. */
mo_status mo_merged_make(mo_ladder *ladder, const mo_layout *layout, const mo_end ends[2],
                         size_t threads, mo_merged **plan, mo_error *error);
void mo_merged_run(mo_merged *plan, double factor, const double *u, double *w, bool add);
void mo_merged_free(mo_merged *plan);

/* Runs only the first `slabs` of the `outer` slabs of an mo_axis. If `inner` is 1, that must be all
 * of them. */
void mo_merged_run_slabs(mo_merged *plan, size_t slabs, double factor, const double *u, double *w,
                         bool add);

#endif
