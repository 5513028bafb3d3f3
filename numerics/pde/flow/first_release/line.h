/* One line of the grid as the first release's limiter sees it. Face i follows node i. */
#ifndef MO_PDE_FLOW_FIRST_RELEASE_LINE_H
#define MO_PDE_FLOW_FIRST_RELEASE_LINE_H

#include "pde/flow/state.h"

enum { MO_OLD_GHOSTS = 14 };

/* The state, its flux, and the scheme's own values of (F +- C q)/2 at the faces. */
typedef enum {
    MO_OLD_STATE,
    MO_OLD_FLUX,
    MO_OLD_FORWARD,
    MO_OLD_BACKWARD,
    MO_OLD_PARTS
} mo_old_part;

typedef struct {
    const mo_flow *flow;
    size_t axis, start;
    ptrdiff_t n;
    double t;
    const double *sizes; /* of the fields */
    bool violent;        /* a gas is somewhere a hundred times thinner or colder than at its peak */

    /* Each has MO_OLD_GHOSTS more values at both ends. WENO5 has only the first two parts. */
    double *parts[MO_OLD_PARTS][MO_MAX_FIELDS], *changes[MO_MAX_FIELDS], *near_jump;
} mo_old_line;

/* Sets `changes` at the faces -1 to n - 1: WENO5's flux, or what the limiter adds to the scheme's.
 */
void mo_old_find_changes(const mo_old_line *line);

#endif
