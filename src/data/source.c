/* Reads a file of text or a .npy array as a table of columns. */
#include "data/data.h"

#include "cli/number.h"
#include "cli/scheme.h"

#include <math.h>
#include <stdlib.h>

static void release_columns(void *table)
{
    mo_columns_clear(table);
    free(table);
}

/* The last axis of the array numbers the columns, or, if `whole`, the array is one column. */
static void spread_array(mo_columns *table, const mo_array *array, bool whole)
{
    table->width = whole ? 1 : array->shape[array->rank - 1];
    table->rows = array->size / table->width;
    if (table->width > MO_MAX_COLUMNS)
        cli_die(CLI_FAILED, "the array has %zu columns; the limit is %d", table->width,
                MO_MAX_COLUMNS);
    if (!(table->columns = calloc(table->width, sizeof *table->columns)))
        cli_die(CLI_FAILED, "out of memory");
    for (size_t c = 0; c < table->width; c++) {
        mo_column *column = &table->columns[c];
        column->digits = (mo_digits){
            .significant = array->digits, .last = DBL_MIN_10_EXP, .decimal = array->digits > 0};
        if (!(column->values = mo_doubles(table->rows)))
            cli_die(CLI_FAILED, "out of memory");
        for (size_t row = 0; row < table->rows; row++) {
            column->values[row] = array->values[row * table->width + c];
            column->missing += isnan(column->values[row]) ? 1 : 0;
        }
    }
}

static void refuse_holes_in_array(const mo_columns *table, size_t c, const char *path,
                                  const char *hint)
{
    for (size_t row = 0; table->columns[c].missing > 0 && row < table->rows; row++)
        if (isnan(table->columns[c].values[row]))
            cli_die(CLI_FAILED, "%s: value %zu of the .npy file, counted from 0, is nan%s%s",
                    cli_file_name(path), row * table->width + c, hint ? "; " : "",
                    hint ? hint : "");
}

static void pass_on_warnings(mo_columns *table, const char *path)
{
    for (size_t i = 0; i < table->warning_count; i++)
        cli_warn_at(cli_file_name(path), &table->warnings[i]);
    table->warning_count = 0;
}

mo_columns *open_table(FILE *stream, const char *path, mo_decimal_mark mark, mo_array *array,
                       bool whole)
{
    mo_columns *table = cli_own(calloc(1, sizeof *table), release_columns);
    *array = (mo_array){0};
    if (mo_is_npy(stream)) {
        cli_check(mo_npy_read(stream, array, &cli_error), cli_file_name(path));
        cli_own(array->values, free);
        spread_array(table, array, whole || array->rank == 1);
        cli_release(array->values);
        array->values = NULL;
        return table;
    }
    cli_check(mo_columns_open(table, stream, cli_scan, mark, &cli_error), cli_file_name(path));
    pass_on_warnings(table, path);
    return table;
}

mo_columns *open_columns(FILE *stream, const char *path, mo_decimal_mark mark, mo_array *array)
{
    mo_columns *table = open_table(stream, path, mark, array, true);
    if (!table->source)
        refuse_holes_in_array(table, 0, path, NULL);
    return table;
}

void read_table(mo_columns *table, const char *path, const char *hint)
{
    if (!table->source) {
        for (size_t c = 0; c < table->width; c++)
            if (table->columns[c].wanted && !table->allows_missing)
                refuse_holes_in_array(table, c, path, hint);
        return;
    }
    const mo_status status = mo_columns_read(table, &cli_error);
    for (size_t c = 0; status == MO_EDATA && hint && !table->allows_missing && c < table->width;
         c++)
        if (table->columns[c].missing > 0)
            cli_die(CLI_FAILED, "%s:%zu: %s; %s", cli_file_name(path), cli_error.line,
                    cli_error.message, hint);
    cli_check(status, cli_file_name(path));
    pass_on_warnings(table, path);
}

void read_columns(mo_columns *table, const char *path)
{
    read_table(table, path, NULL);
}
