/* The parts of mo-stability. Each prints its table, and returns whether all was stable. */
#ifndef STABILITY_STABILITY_H
#define STABILITY_STABILITY_H

#include "cli/values.h"

bool judge_symbols(cli_operands operands);
bool judge_eigenvalues(cli_operands operands);
bool judge_layers(cli_operands operands);

#endif
