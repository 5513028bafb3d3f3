/* The input of mo-apply and mo-quad: columns, cut into blocks that each have an abscissa. */
#ifndef DATA_DATA_H
#define DATA_DATA_H

#include "cli/values.h"
#include "formats/columns.h"
#include "formats/npy.h"
#include "sampled/transform.h"

/* The first rows of both tools' tables of options. */
enum { DATA_HEADING, X, Y, DX, PERIODIC, ENDS, DECIMAL, MISSING, DATA_OPTION_COUNT };

#define DATA_OPTIONS                                                                               \
    [DATA_HEADING] = {.help = "Input (a column is a number from 1, or a name):"},                  \
    [X] = {"x-column", 'x', "COL", "the abscissa (default: the first column)"},                    \
    [Y] = {"y-columns", 'y', "COLS", "the data (default: all other columns)"},                     \
    [DX] = {"dx", 0, "H", "the rows are H apart; no abscissa is needed"},                          \
    [PERIODIC] = {"periodic", 0, "[=closed]",                                                      \
                  "periodic; closed if the last row repeats the first"},                           \
    [ENDS] = {"ends", 0, "KIND[,KIND]", "free (default), even or odd at each end"},                \
    [DECIMAL] = {"decimal", 0, "MARK", "point or comma, where the file leaves it in doubt"},       \
    [MISSING] = {"missing", 0, "VALUE|skip", "leave out cells that are empty, nan or this value"}

typedef struct {
    size_t first_row;
    int blanks;   /* before it */
    mo_axis axis; /* with any repeated end point */
    mo_abscissa abscissa;
    const double *given_x; /* along the axis, as read; or NULL */
} block;

typedef struct {
    const char *file;
    mo_columns *table;
    size_t coordinate_count, coordinates[MO_MAX_RANK]; /* columns */
    const mo_column *x;                                /* the abscissa among them, or NULL */
    size_t y_count, *y;
    size_t block_count;
    block *blocks;
    mo_end_kind ends[2];
    bool closed;
    bool is_grid; /* its blocks are lattices or arrays, and hold many lines */
    bool allows_missing;
    bool has_marker;    /* a likely one was pointed out, which explains any wild result */
    double marker;      /* of missing values, or NaN */
    bool shares_rows;   /* the tool's to set: a row that lacks one y must lack them all */
    bool has_missing;   /* some values of y are NaN */
    double origin;      /* a whole number that was taken from every x, to keep its last digits */
    bool long_abscissa; /* with the origin, x has more digits than a double */
    double dx;
    mo_array array; /* if its rank is not 0, the one column is this array, and has no coordinates */
    size_t array_axis;
} dataset;

/* Text or .npy, as a table. The table is owned. For text, mark the columns and call read_columns.
 */
mo_columns *open_columns(FILE *stream, const char *path, mo_decimal_mark mark, mo_array *array);
void read_columns(mo_columns *table, const char *path);

/* As those two. Unless `whole`, the last axis of an array numbers the columns. `hint` is added to
 * the message about a missing value. */
mo_columns *open_table(FILE *stream, const char *path, mo_decimal_mark mark, mo_array *array,
                       bool whole);
void read_table(mo_columns *table, const char *path, const char *hint);

/* Reads the options that say how the data are laid out. */
dataset describe_data(cli_option *options);

/* `axis` is NULL for plain columns. */
void load_data(dataset *d, cli_option *options, const char *path, const cli_option *axis);

/* The steps of load_data. */

/* A list of columns and intervals of them, such as 2,4:6. Returns their count. */
size_t find_columns(const dataset *d, cli_option *option, size_t *columns, size_t most);
void account_for_missing(dataset *d);
void warn_of_suspects(dataset *d, bool x_given, bool y_given);
void refine_abscissa(dataset *d, const mo_column *clock); /* which may be NULL */
void cut_blocks(dataset *d);
void cut_lattices(dataset *d, const cli_option *axis, size_t first_column);
void place_abscissa(const dataset *d, block *b, size_t stride);
size_t axis_index(const cli_option *axis, size_t rank);

/* Whether x plus the origin has more digits than a double; and then its text. */
bool abscissa_needs_text(const dataset *d);
void print_abscissa(const dataset *d, double x);

const char *row_place(const dataset *d, size_t row); /* "file:line" */
const char *column_label(const dataset *d, size_t column, const char *otherwise);

#endif
