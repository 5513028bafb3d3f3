/* Takes one column of a block as a line of samples, and checks that it has the period claimed. */
#include "data/line.h"

#include <math.h>
#include <string.h>

/* The fourth difference across the seam, if the period is n rows. */
static double seam(const double *y, size_t n, size_t stride)
{
    const double a = y[(n - 2) * stride], b = y[(n - 1) * stride], c = y[0], e = y[stride];
    return fabs(y[(n - 3) * stride] - 4 * a + 6 * b - 4 * c + e) +
           fabs(a - 4 * b + 6 * c - 4 * e + y[2 * stride]);
}

/* Returns whether it warned. */
static bool check_period(const dataset *d, mo_digits digits, const double *y, size_t n,
                         size_t stride)
{
    double step = 0, size = 0;
    for (size_t j = 1; j < n; j++) {
        step = fmax(step, fabs(y[j * stride] - y[(j - 1) * stride]));
        size = fmax(size, fabs(y[j * stride]));
    }
    const double first = y[0], last = y[(n - 1) * stride], jump = fabs(last - first),
                 rounding = digits.decimal ? 2 * (double)mo_digits_rounding(digits, first) : 0;
    const bool equal = jump <= 1e-4 * step + 1e-13 * size + fmin(rounding, step / 10);
    if (step <= 1e-13 * size)
        return false;
    if (d->closed && !equal)
        cli_warn("%s: the last row (%g) does not repeat the first (%g) and is ignored; is plain "
                 "--periodic meant?",
                 d->file, last, first);
    else if (!d->closed && equal && n > 4 &&
             seam(y, n - 1, stride) < seam(y, n, stride) - 1e-6 * step)
        cli_warn(
            "%s: the last row repeats the first; if it is the end point, use --periodic=closed",
            d->file);
    else if (jump > 5 * step)
        cli_warn("%s: the data jump from %g back to %g; are they periodic?", d->file, last, first);
    else
        return false;
    return true;
}

/* The lines of an array, each less its last point. */
static const double *without_end_points(const double *values, mo_axis full)
{
    const size_t slab = (full.n - 1) * full.inner;
    double *open = cli_doubles(full.outer * slab);
    for (size_t i = 0; i < full.outer; i++)
        memcpy(open + i * slab, values + i * full.n * full.inner, slab * sizeof *open);
    return open;
}

static size_t count_present(const double *values, size_t n)
{
    size_t count = 0;
    for (size_t j = 0; j < n; j++)
        count += isnan(values[j]) ? 0 : 1;
    return count;
}

static bool lacks_mirror(const dataset *d, const double *values, size_t n, size_t side)
{
    return (d->ends[side] == MO_EVEN || d->ends[side] == MO_ODD) && isnan(values[side * (n - 1)]);
}

/* The points that remain keep their places, so an even grid with a gap becomes uneven. */
static void leave_out_missing(const dataset *d, const block *b, size_t y, data_line *line)
{
    const mo_abscissa *full = &b->abscissa;
    const size_t n = full->n, count = count_present(line->values, n);
    if (count == n)
        return;
    if (count < 2)
        cli_die(CLI_FAILED, "%s: column %zu has fewer than 2 values in the block that starts here",
                row_place(d, b->first_row), d->y[y] + 1);
    for (size_t side = 0; side < 2; side++)
        if (lacks_mirror(d, line->values, n, side))
            cli_die(CLI_FAILED, "%s: column %zu is missing where --ends puts its mirror",
                    row_place(d, b->first_row + side * (n - 1)), d->y[y] + 1);
    size_t *rows = cli_alloc(count, sizeof *rows);
    double *x = cli_doubles(count), *values = cli_doubles(count);
    for (size_t j = 0, kept = 0; j < n; j++) {
        if (isnan(line->values[j]))
            continue;
        rows[kept] = j;
        x[kept] = mo_abscissa_at(full, (double)j);
        values[kept++] = line->values[j];
    }
    mo_abscissa *a = &line->abscissa;
    line->axis.n = a->n = count;
    line->values = values;
    line->rows = rows;
    a->first = x[0];
    if (!full->x)
        a->period = (double)n * full->step;
    if (full->x || d->ends[0] == MO_PERIODIC || rows[count - 1] - rows[0] >= count)
        a->x = x;
}

data_line block_line(const dataset *d, const block *b, size_t y)
{
    static bool warned;
    const mo_column *column = &d->table->columns[d->y[y]];
    const mo_axis full = b->axis;
    data_line line = {.abscissa = b->abscissa,
                      .axis = full,
                      .values = column->values + b->first_row,
                      .digits = column->digits};
    const size_t middle = full.outer / 3 * full.n * full.inner + full.inner / 3;
    if (d->ends[0] == MO_PERIODIC && !warned &&
        (!d->has_missing || (!d->is_grid && count_present(line.values, full.n) == full.n)))
        warned = check_period(d, line.digits, line.values + middle, full.n, full.inner);
    line.axis.n -= d->closed;
    if (d->closed && full.outer > 1)
        line.values = without_end_points(line.values, full);
    if (d->has_missing && !d->is_grid)
        leave_out_missing(d, b, y, &line);
    return line;
}

data_line grid_line(const dataset *d, const block *b, size_t y, size_t i, size_t fewest)
{
    const mo_column *column = &d->table->columns[d->y[y]];
    const double *first = column->values + b->first_row + mo_line_start(b->axis, i);
    const size_t n = b->abscissa.n;
    double *values = cli_doubles(n);
    for (size_t j = 0; j < n; j++)
        values[j] = first[j * b->axis.inner];
    if (count_present(values, n) < fewest || lacks_mirror(d, values, n, 0) ||
        lacks_mirror(d, values, n, 1))
        return (data_line){0};
    data_line line = {.abscissa = b->abscissa,
                      .axis = {.outer = 1, .n = n, .inner = 1},
                      .values = values,
                      .digits = column->digits};
    leave_out_missing(d, b, y, &line);
    return line;
}

mo_samples line_samples(const data_line *line)
{
    return (mo_samples){.abscissa = &line->abscissa,
                        .y = line->values,
                        .stride = line->axis.inner,
                        .digits = line->digits};
}

void spread_over_rows(const data_line *line, double *results, size_t count, size_t room)
{
    if (!line->rows || !results)
        return;
    for (size_t row = room; row-- > 0;) {
        const bool present = count > 0 && line->rows[count - 1] == row;
        results[row] = present ? results[--count] : NAN;
    }
}
