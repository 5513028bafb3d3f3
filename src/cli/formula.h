/* Formulas, by muparser with its traps disarmed. mo(7) gives the language. */
#ifndef CLI_FORMULA_H
#define CLI_FORMULA_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { CLI_MAX_FORMULA = 10000 }; /* characters */

typedef struct cli_formula cli_formula;

/* On failure the result is NULL, and `message` says why. */
cli_formula *cli_formula_compile(const char *text, const char *const *variables, size_t count,
                                 char *message, size_t size);

/* One thread at a time may evaluate a formula. */
double cli_formula_at(cli_formula *formula, const double *values);
bool cli_formula_uses(const cli_formula *formula, size_t variable);
void cli_formula_free(cli_formula *formula);

#ifdef __cplusplus
}
#endif

#endif
