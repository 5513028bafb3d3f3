/* A short cut for long lines. Most of their patches are quiet: past some low order, every
 * difference is lost in the noise. Newton's series would stop there at each point, so one width of
 * central stencil serves the whole patch, and is applied with vectors. */
#ifndef MO_SAMPLED_QUIET_H
#define MO_SAMPLED_QUIET_H

#include "sampled/patch.h"

enum { MO_LONG_LINE = 1 << 14 };

/* First derivatives in the units of the patch, from the first entry of the core on. */
typedef struct {
    int order;
    double values[MO_PATCH_CORE];
    double noise[MO_PATCH_CORE];
} mo_quiet_slopes;

/* Uses the least even order from `lowest` to `highest` at which the patch is quiet. Returns false
 * if there is none, or the patch has a break or is too near an end. */
bool mo_find_quiet_slopes(mo_patch *patch, mo_entries core, int lowest, int highest,
                          mo_quiet_slopes *slopes);

#endif
