/* Counts the values that --missing leaves out, and says how many there are. */
#include "data/data.h"

#include <math.h>

/* The reader of text has marked its cells already. An array of floats holds the marker rounded. */
static void mark_in_array(const dataset *d, mo_column *column)
{
    const bool single = column->digits.significant == FLT_DIG + 1 && fabs(d->marker) <= FLT_MAX;
    const double marker = single ? (double)(float)d->marker : d->marker;
    for (size_t row = 0; row < d->table->rows; row++) {
        if (column->values[row] == marker) {
            column->values[row] = NAN;
            column->missing++;
        }
        if (column == d->x && isnan(column->values[row]))
            cli_die(CLI_FAILED, "%s: x is missing; remove the row", row_place(d, row));
    }
}

static bool row_lacks_a_value(const dataset *d, size_t row)
{
    for (size_t y = 0; y < d->y_count; y++)
        if (isnan(d->table->columns[d->y[y]].values[row]))
            return true;
    return false;
}

static void blank_incomplete_rows(const dataset *d)
{
    for (size_t row = 0; row < d->table->rows; row++) {
        const bool incomplete = row_lacks_a_value(d, row);
        for (size_t y = 0; incomplete && y < d->y_count; y++)
            d->table->columns[d->y[y]].values[row] = NAN;
    }
}

void account_for_missing(dataset *d)
{
    const mo_columns *table = d->table;
    size_t count = 0;
    for (size_t c = 0; d->allows_missing && c < table->width; c++) {
        mo_column *column = &table->columns[c];
        if (column->wanted && !table->source)
            mark_in_array(d, column);
        count += column->wanted ? column->missing : 0;
    }
    if (count == 0)
        return;
    for (size_t y = 0; y < d->y_count; y++)
        d->has_missing |= table->columns[d->y[y]].missing > 0;
    const bool with_rows = d->shares_rows && d->y_count > 1,
               shorter = !d->is_grid && d->ends[0] != MO_PERIODIC &&
                         (row_lacks_a_value(d, 0) || row_lacks_a_value(d, table->rows - 1));
    if (with_rows)
        blank_incomplete_rows(d);
    cli_warn("%s: %zu missing %s left out%s%s", d->file, count,
             count == 1 ? "value is" : "values are", with_rows ? ", with the rest of each row" : "",
             shorter ? "; that shortens the range of x" : "");
}
