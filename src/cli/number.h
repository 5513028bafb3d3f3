/* Doubles to and from text, five times as fast as printf and strtod, in any locale. */
#ifndef CLI_NUMBER_H
#define CLI_NUMBER_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Each fills at most 32 bytes, adds no NUL, and returns the length. No NaN or zero gets a sign. */
size_t cli_shortest(char *text, double value);
size_t cli_rounded(char *text, double value, int digits);

/* Reads a decimal that has no leading '+'. Returns where it ends, or NULL. Overflow
 * gives infinity. */
const char *cli_scan(const char *text, const char *end, double *value);

#ifdef __cplusplus
}
#endif

#endif
