/* Chooses among rules of integration that the data cannot tell apart. */
#ifndef MO_SAMPLED_CONSENSUS_H
#define MO_SAMPLED_CONSENSUS_H

#include "sampled/samples.h"

enum { MO_MOST_FOR_SPLINES = 4096 }; /* on a longer line they agree with the corrected rule */

typedef enum { MO_CORRECTED_RULE, MO_TRAPEZOID_RULE, MO_CUBIC_RULE, MO_QUINTIC_RULE } mo_rule;

extern const char *const mo_rule_names[];

typedef struct {
    double trapezoid, corrected; /* the integrals by those two rules */
    double deviation;            /* the likely size of the error of the second */
    double bracket;              /* how far the lower and upper sums lie from the first */
} mo_rules;

typedef struct {
    mo_rule rule;
    double value, weight;
} mo_vote;

/* The weighted median of those two integrals, and of the cubic and the quintic spline's; or for a
 * seamless table the trapezoid rule. */
mo_vote mo_consensus(mo_samples samples, mo_rules rules);

#endif
