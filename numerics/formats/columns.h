/* Columns of numbers from text, as people save them. mo-columns(5) says what is understood.
 *
 * mo_columns_open reads far enough to learn the layout and the names. The caller then marks the
 * columns that it wants, and mo_columns_read reads those. */
#ifndef MO_FORMATS_COLUMNS_H
#define MO_FORMATS_COLUMNS_H

#include "formats/cells.h"

/* What a column holds, to judge by its opening rows. */
typedef enum {
    MO_NUMBERS,
    MO_TIMES,
    MO_ROW_NUMBERS, /* the index that pandas, R or LAMMPS puts first */
    MO_WORDS,
    MO_BLANKS
} mo_column_kind;

typedef struct {
    char *name;  /* NULL if there is no header */
    char *alias; /* from a second row of the header, such as the units; or NULL */
    mo_column_kind kind;
    mo_stamp_form form; /* of its times */
    bool monotone;      /* its opening rows rise, or fall */
    bool has_digits;    /* its first word does, and may be a value that was not understood */

    /* The caller's to set. A row with no abscissa is left out whole. */
    bool wanted, is_abscissa;

    double *values;     /* NaN where one is missing */
    double *remainders; /* for an abscissa of times or large numbers; otherwise NULL */
    mo_digits digits;
    size_t missing;
    bool has_integers;
} mo_column;

/* A row that does not come straight after the one before it. */
typedef struct {
    size_t row, line;
    int blanks; /* blank lines before it, counted up to 2 */
} mo_gap;

enum { MO_MAX_WARNINGS = 4 };

typedef struct {
    size_t width, rows;
    mo_column *columns;
    size_t gap_count;
    mo_gap *gaps;
    bool translated; /* from another program's format, whose own marks part the blocks */

    /* The caller's to set: whether cells may be missing, and a value that marks them, or NaN. */
    bool allows_missing;
    double marker;

    size_t warning_count; /* from the last stage */
    mo_error warnings[MO_MAX_WARNINGS];
    struct mo_columns_source *source;
} mo_columns;

mo_status mo_columns_open(mo_columns *table, FILE *stream, mo_scanner scan, mo_decimal_mark mark,
                          mo_error *error);
mo_status mo_columns_read(mo_columns *table, mo_error *error);
size_t mo_columns_gaps_through(const mo_columns *table, size_t row); /* their count */
size_t mo_columns_line(const mo_columns *table, size_t row); /* 0 if the rows came from no text */
void mo_columns_clear(mo_columns *table);                    /* also after a failure */

/* Room for the values of a column, to be freed with free(); NULL if out of memory. */
double *mo_column_alloc(size_t rows);

#endif
