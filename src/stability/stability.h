/* The parts of mo-stability. Each prints its table, and returns whether all was stable. */
#ifndef STABILITY_STABILITY_H
#define STABILITY_STABILITY_H

#include "cli/values.h"

/* The rows of its table of options. */
enum {
    SYMBOL_HEADING, TIME, CFL, BEST, TOLERANCE, CHECK
};

bool judge_symbols(cli_option *options, cli_operands operands);

#endif
