/* Columns of numbers from text, as people save them. mo(7) says what is understood.
 *
 * mo_sheet_open reads far enough to learn the layout and the names. The caller then marks the
 * columns that it wants, and mo_sheet_read reads those. */
#ifndef MO_TEXT_SHEET_H
#define MO_TEXT_SHEET_H

#include "exact/digits.h"
#include "text/fields.h"

typedef enum { MO_DECIMAL_POINT, MO_DECIMAL_COMMA, MO_ANY_DECIMAL } mo_decimal_mark;

typedef struct {
    char *name; /* NULL if there is no header */
    bool wanted, has_integers;
    double *values;
    mo_digits digits;
} mo_column;

/* A row that does not come straight after the one before it. */
typedef struct {
    size_t row, line;
    int blanks; /* blank lines before it, counted up to 2 */
} mo_gap;

typedef struct {
    size_t width, rows;
    mo_column *columns;
    size_t gap_count;
    mo_gap *gaps;
    mo_error warning; /* from the last stage, if its line is not 0 */
    struct mo_sheet_source *source;
} mo_sheet;

mo_status mo_sheet_open(mo_sheet *sheet, FILE *stream, mo_scanner scan, mo_decimal_mark mark,
                        mo_error *error);
mo_status mo_sheet_read(mo_sheet *sheet, mo_error *error);
size_t mo_sheet_line(const mo_sheet *sheet, size_t row); /* 0 if the rows came from no text */
void mo_sheet_clear(mo_sheet *sheet);                    /* also after a failure */

#endif
