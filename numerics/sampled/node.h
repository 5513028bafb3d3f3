/* The Euler-Maclaurin corrections that one node makes to the trapezoids beside it. corrected.c has
 * the formula. */
#ifndef MO_SAMPLED_NODE_H
#define MO_SAMPLED_NODE_H

#include "sampled/quiet.h"

enum { MO_QUIET_NODE_ORDER = 4 };

/* In the units of the patch. */
typedef struct {
    double before, after; /* C for the interval on each side */
    double doubt, noise;  /* of their difference */
    double unresolved;    /* what the samples may miss, though the two cancel */
    int order;
} mo_node;

mo_node mo_node_at(mo_patch *patch, int i);

/* The same, but quicker, for entry j of a core whose slopes have the order above. */
mo_node mo_quiet_node_at(mo_patch *patch, mo_entries core, const mo_quiet_slopes *slopes, int j);

#endif
