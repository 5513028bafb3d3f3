/* Rewrites formulas so that fewer costly functions see two sets of variables at once. */
#ifndef MO_EXPRESSION_SEPARATE_H
#define MO_EXPRESSION_SEPARATE_H

#include "expression/bounds.h"

typedef struct {
    mo_variable_set sides[2]; /* the variables that both have, such as time, are *shared* */
    mo_interval box[MO_MAX_VARIABLES]; /* the values that each variable may take */
} mo_separation;

/* Replaces each of the nodes by one that is the same to rounding, but in which the sine, cosine or
 * exponential of a + b is made of functions of a and of b, if those each keep to one side. */
void mo_graph_separate(mo_graph *graph, const mo_separation *how, size_t *nodes, size_t count);

#endif
