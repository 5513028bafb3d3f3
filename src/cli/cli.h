/* What all the tools share: messages, exit statuses and options.
 *
 * A tool stops at its first failure, so these functions exit instead of returning a status. */
#ifndef CLI_CLI_H
#define CLI_CLI_H

#include "text/table.h"

#include <stdnoreturn.h>

typedef enum { CLI_DONE = 0, CLI_FAILED = 1, CLI_USAGE = 2, CLI_SAID_NO = 3 } cli_status;

noreturn void cli_die(cli_status status, const char *format, ...) MO_PRINTF(2, 3);
void cli_warn(const char *format, ...) MO_PRINTF(1, 2);

/* In a team of processes only the first speaks and writes. The others report a failure only if the
 * first has not ended the run a moment later. */
extern bool cli_is_follower;

/* The library describes its failures here, outside threads. cli_check exits if there was one;
 * `where` is the file or option concerned, or NULL. */
extern mo_error cli_error;
void cli_check(mo_status status, const char *where);
void cli_warn_at(const char *where, const mo_error *warning);

/* Hands an object over, to be released by cli_release or at exit. NULL means memory ran out. */
void *cli_own(void *object, void (*release)(void *));
void cli_release(void *object);
size_t cli_mark(void);
void cli_release_since(size_t mark);
void *cli_alloc(size_t count, size_t size); /* zeroed, and owned */
double *cli_doubles(size_t count);          /* not zeroed, and owned */
char *cli_format(const char *format, ...) MO_PRINTF(1, 2);
mo_pool *cli_pool(void); /* exact */

/* Defines the `release` of cli_own for a typed function. */
#define CLI_RELEASER(name, function)                                                               \
    static void name(void *object)                                                                 \
    {                                                                                              \
        function(object);                                                                          \
    }

/* Shown on a terminal, once the work has taken a second. */
void cli_progress(double fraction);

enum { CLI_MAX_REPEATS = 24 };

/* A row of a tool's table of options. A row with no name is a heading in --help. */
typedef struct {
    const char *name;
    char letter;
    const char *argument; /* NULL for a flag; "[=X]" if optional; ends in "..." if it may repeat */
    const char *help;

    const char *texts[CLI_MAX_REPEATS]; /* as given; "" for no argument */
    size_t count;
    bool used;
} cli_option;

typedef struct {
    const char *name;
    const char *synopsis; /* a line for each form */
    const char *summary, *examples;
    cli_option *options;
    size_t option_count;
    size_t most_operands;
    int most_digits; /* for -p, if more than a double has */
    bool plots;
    void (*more_help)(void);
} cli_tool;

typedef struct {
    char **at;
    size_t count;
} cli_operands;

/* Parses the command line, and handles the options that every tool has. */
cli_operands cli_start(const cli_tool *tool, int argc, char **argv);
const char *cli_name(void);

extern mo_style cli_style; /* from -p */

/* The argument of an option, or NULL if it was not given. This marks the option as used. */
const char *cli_text(cli_option *option);
bool cli_flag(cli_option *option);
const char *cli_required(cli_option *option, const char *by_what);
cli_option *cli_named(const char *name);            /* the tool must have it */
const char *cli_spelling(const cli_option *option); /* "--name" */

/* The options that were given, except those in the list `skipped` (" a b "), as one line. */
const char *cli_given_options(const char *skipped);

/* No option may be ignored in silence. Call this once all that apply have been read. */
void cli_refuse_unused(const char *context);

#endif
