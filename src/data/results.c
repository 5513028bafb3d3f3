/* Prints and plots the results of mo-apply and mo-quad. */
#include "data/results.h"

#include "cli/output.h"
#include "cli/plot.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FEW_ROWS = 512 }; /* that are not worth the buffers of cli_rows */

static const char *const axis_names[MO_MAX_RANK] = {"x", "y", "z", "x3", "x4"};

double *result_array(size_t count)
{
    return cli_own(mo_column_alloc(count), free);
}

mo_span points_within(const dataset *d, size_t n, mo_target target)
{
    const double from = mo_fraction_value(target.from), to = mo_fraction_value(target.to);
    const bool extrapolates = target.kind == MO_DERIVATIVE && fabs(from) >= 1,
               open = d->ends[0] == MO_PERIODIC && !d->closed;
    mo_span span = {.first = 0, .last = (ptrdiff_t)n - 1};
    if (!extrapolates && !open) {
        span.first += (ptrdiff_t)fmax(0, ceil(-from));
        span.last -= (ptrdiff_t)fmax(0, ceil(to));
    }
    if (span.last < span.first)
        cli_die(CLI_FAILED, "%s: there are too few rows for %s", d->file,
                mo_target_text(target).text);
    return span;
}

static size_t coordinate_columns(const dataset *d)
{
    return d->array.rank > 0 ? d->array.rank : MO_MAX(d->coordinate_count, 1);
}

static const char *y_label(const dataset *d, size_t y)
{
    const char *letter = coordinate_columns(d) > 1 ? "u" : "y";
    return column_label(d, d->y[y],
                        d->y_count > 1 ? cli_format("%s%zu", letter, d->y[y] + 1) : letter);
}

const char *result_names(const dataset *d, const char *prefix, bool errors)
{
    char *names = NULL;
    size_t length;
    FILE *text = open_memstream(&names, &length);
    if (!text)
        cli_die(CLI_FAILED, "out of memory");
    for (size_t i = 0; i < coordinate_columns(d); i++)
        fprintf(text, "%s%s", i ? "\t" : "",
                i < d->coordinate_count ? column_label(d, d->coordinates[i], axis_names[i])
                                        : axis_names[i]);
    for (size_t y = 0; y < d->y_count; y++)
        fprintf(text, "\t%s%s", prefix, y_label(d, y));
    for (size_t y = 0; errors && y < d->y_count; y++)
        fprintf(text, "\t%s%s_error", prefix, y_label(d, y));
    fclose(text);
    return cli_own(names, free);
}

const char *orders_text(mo_orders orders, const mo_abscissa *a)
{
    static char text[96];
    char *end = text + sprintf(text, "order=%d", orders.order);
    for (size_t side = 0; side < 2 && a->ends[0] != MO_PERIODIC; side++) {
        end = stpcpy(end, side ? "," : " closure=");
        if (a->ends[side] == MO_POLYNOMIAL)
            end += sprintf(end, "%d", orders.closure[side]);
        else
            end = stpcpy(end, a->ends[side] == MO_EVEN ? "even" : "odd");
    }
    return text;
}

/* Row `row` of the output is point j of line (outer, inner). */
typedef struct {
    size_t outer, inner;
    ptrdiff_t j;
} place;

static place place_of(const results *r, size_t row)
{
    const size_t inner = r->axis.inner, count = (size_t)r->count;
    if (r->axis.outer * inner == 1)
        return (place){.j = r->first + (ptrdiff_t)row};
    return (place){.outer = row / inner / count,
                   .inner = row % inner,
                   .j = r->first + (ptrdiff_t)(row / inner % count)};
}

static int fill_values(const void *data, size_t row, double *values)
{
    const results *r = data;
    const place at = place_of(r, row);
    const size_t j = at.j == (ptrdiff_t)r->axis.n ? 0 : (size_t)at.j;
    for (size_t i = 0; i < r->width; i++)
        values[i] = at.j < 0 ? r->outer[i][at.outer * r->axis.inner + at.inner]
                             : r->values[i][(at.outer * r->axis.n + j) * r->axis.inner + at.inner];
    return 0;
}

static double position(const results *r, ptrdiff_t j)
{
    const mo_abscissa *a = &r->block->abscissa;
    if (!r->positions)
        return r->block->given_x ? r->block->given_x[j] : a->first + (double)j * a->step;
    if (j < 0)
        return mo_abscissa_at(a, -0.5);
    if (j < (ptrdiff_t)a->n)
        return r->positions[j];
    return r->positions[0] + (a->x ? a->period : (double)a->n * a->step);
}

/* The rows in one run of the fastest coordinate, or 0 for plain columns. */
static size_t grid_row(const results *r)
{
    const dataset *d = r->data;
    if (coordinate_columns(d) == 1)
        return 0;
    if (r->axis.inner == 1)
        return (size_t)r->count;
    if (d->array.rank > 0)
        return d->array.shape[d->array.rank - 1];
    for (size_t i = 0; i < d->coordinate_count; i++) {
        const double *x = d->table->columns[d->coordinates[i]].values + r->block->first_row;
        size_t run = 1;
        while (run < r->axis.inner && x[run] != x[0])
            run++;
        if (run > 1)
            return run;
    }
    return r->axis.inner;
}

typedef struct {
    const results *r;
    size_t grid_row, rows;
    const size_t *kept; /* the rows that are printed; NULL for all */
} table;

static int fill_row(const void *data, size_t row, double *values)
{
    const table *t = data;
    const results *r = t->r;
    const dataset *d = r->data;
    if (t->kept)
        row = t->kept[row];
    const place at = place_of(r, row);
    const size_t rank = coordinate_columns(d),
                 source = at.outer * r->block->axis.n * r->axis.inner + at.inner;
    for (size_t i = rank, rest = source; i-- > 0;) {
        const mo_column *column =
            i < d->coordinate_count ? &d->table->columns[d->coordinates[i]] : NULL;
        if (column ? column == d->x : i == d->array_axis)
            values[i] = d->origin + position(r, at.j);
        else if (column)
            values[i] = column->values[r->block->first_row + source];
        else
            values[i] = (double)(rest % d->array.shape[i]) * d->dx;
        rest /= d->array.rank > 0 ? d->array.shape[i] : 1;
    }
    fill_values(r, row, values + rank);
    return t->grid_row && (row + 1) % t->grid_row == 0 && row + 1 < t->rows;
}

static void keep_rows_with_values(table *t)
{
    size_t *kept = cli_alloc(t->rows, sizeof *kept), count = 0;
    double *values = cli_doubles(t->r->width);
    for (size_t row = 0; row < t->rows; row++) {
        fill_values(t->r, row, values);
        size_t column = 0;
        while (column < t->r->width && isnan(values[column]))
            column++;
        if (column < t->r->width)
            kept[count++] = row;
    }
    t->kept = kept;
    t->rows = count;
}

/* The errors, if any, make a last axis of 2. */
static void print_array(const results *r, size_t rows)
{
    mo_array shape = r->data->array;
    shape.shape[r->data->array_axis] = (size_t)r->count;
    if (r->width > 1) {
        if (shape.rank == MO_MAX_RANK)
            cli_die(CLI_USAGE, "--error adds an axis, but the array has %d already", MO_MAX_RANK);
        shape.shape[shape.rank++] = r->width;
    }
    cli_array_shape(shape.rank, shape.shape);
    cli_rows(rows, r->width, fill_values, r);
}

static void print_row_by_row(const table *t, size_t width)
{
    double *values = cli_doubles(width);
    const bool exact = abscissa_needs_text(t->r->data);
    for (size_t row = 0; row < t->rows; row++) {
        const int blanks = fill_row(t, row, values);
        if (exact)
            print_abscissa(t->r->data,
                           position(t->r, place_of(t->r, t->kept ? t->kept[row] : row).j));
        cli_row(values + exact, width - exact);
        cli_blank_lines(blanks);
    }
}

void print_results(const results *r)
{
    const dataset *d = r->data;
    const size_t rank = coordinate_columns(d);
    table t = {
        .r = r, .grid_row = grid_row(r), .rows = r->axis.outer * (size_t)r->count * r->axis.inner};
    const bool as_array = d->array.rank > 0 && cli_output_is_npy();
    if (d->has_missing && !d->is_grid && !as_array)
        keep_rows_with_values(&t);
    if (cli_plotting())
        cli_plot_fields(r->names, rank,
                        d->block_count > 1 ? cli_format("block %td", r->block - d->blocks) : "",
                        t.rows, 0, fill_row, &t);
    if (as_array)
        print_array(r, t.rows);
    else if (t.rows <= FEW_ROWS || abscissa_needs_text(d))
        print_row_by_row(&t, rank + r->width);
    else
        cli_rows(t.rows, rank + r->width, fill_row, &t);
}
