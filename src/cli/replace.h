/* Writes a file so that it is either complete or untouched. */
#ifndef CLI_REPLACE_H
#define CLI_REPLACE_H

#include <stdio.h>

typedef struct {
    FILE *stream;
    const char *name; /* as the user gave it */
    char *path, *temporary;
} cli_replacement;

/* What is not committed is removed when the tool ends, by exit or by signal. A device or a pipe is
 * written directly. */
cli_replacement *cli_replace(const char *name);
void cli_commit(cli_replacement *replacement);

/* Exits because writing to `name` set errno: quietly, if a pipe was closed. */
_Noreturn void cli_write_failed(const char *name);

#endif
