/* Whether the real part of a symbol keeps one sign on (0, pi]. */
#ifndef MO_ANALYSIS_POSITIVITY_H
#define MO_ANALYSIS_POSITIVITY_H

#include "analysis/symbol.h"

typedef enum { MO_NEGATIVE = -1, MO_MIXED = 0, MO_POSITIVE = 1 } mo_sign;

typedef struct {
    mo_sign sign; /* a real part that is zero throughout is positive */
    bool certain; /* false if rounding hides the sign near alpha = 0, and it would matter */
    double re_min, re_max;
} mo_positivity;

/* `symbol` is of the ideal terms. */
mo_positivity mo_symbol_positivity(const mo_symbol *symbol);

#endif
