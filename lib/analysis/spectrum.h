/* What an operator does to one Fourier mode. */
#ifndef MO_ANALYSIS_SPECTRUM_H
#define MO_ANALYSIS_SPECTRUM_H

#include "analysis/symbol.h"

typedef struct {
    double alpha, re, im;
    double phase, group; /* relative velocities; nan unless the target is a derivative */
    double error;        /* |symbol / exact symbol - 1| */
} mo_mode;

mo_mode mo_symbol_mode(const mo_symbol *symbol, long double angle);

#endif
