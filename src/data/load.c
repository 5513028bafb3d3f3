/* From a file and the options to a dataset: chooses the columns, reads them and cuts the blocks. */
#include "data/data.h"

#include "cli/scheme.h"

#include <math.h>
#include <string.h>
#include <strings.h>

enum { MOST_LISTED = 5 };

dataset describe_data(cli_option *options)
{
    static const char *const kinds[] = {"free", "even", "odd", NULL};
    static const char *const closures[] = {"open", "closed", NULL};
    static const mo_end_kind meanings[] = {MO_POLYNOMIAL, MO_EVEN, MO_ODD};
    dataset d = {.dx = cli_real(&options[DX], 0), .marker = NAN};
    if (options[DX].count && d.dx == 0)
        cli_die(CLI_USAGE, "--dx must not be zero");
    const char *periodic = cli_text(&options[PERIODIC]),
               *ends = periodic ? NULL : cli_text(&options[ENDS]);
    d.closed =
        periodic && *periodic && cli_choice(&options[PERIODIC], closures, sizeof *closures, 0);
    const cli_words words = cli_split(ends ? ends : "free", ',');
    if (words.count > 2)
        cli_die(CLI_USAGE, "--ends takes one kind, or one for the first end and one for the last");
    for (size_t side = 0; side < 2; side++) {
        const char *word = words.at[side ? words.count - 1 : 0];
        const size_t kind = cli_choice_of(&options[ENDS], word, kinds, sizeof *kinds);
        d.ends[side] = periodic ? MO_PERIODIC : meanings[kind];
    }
    const char *missing = cli_text(&options[MISSING]);
    d.allows_missing = missing != NULL;
    if (missing && strcmp(missing, "skip") != 0 && strcasecmp(missing, "nan") != 0 &&
        strcmp(missing, "NA") != 0)
        d.marker = cli_real_of(&options[MISSING], missing);
    return d;
}

static bool holds_values(const mo_column *column)
{
    return column->kind == MO_NUMBERS || column->kind == MO_TIMES;
}

/* The first column from `first` on that holds values; or the width. */
static size_t next_with_values(const mo_columns *table, size_t first)
{
    while (first < table->width && !holds_values(&table->columns[first]))
        first++;
    return first;
}

/* A column of times further on is x, if the first column of numbers cannot be. */
static size_t times_instead_of(const dataset *d, size_t first)
{
    const mo_columns *table = d->table;
    size_t times = first, numbers = 0;
    for (size_t c = table->width; c-- > first;) {
        numbers += table->columns[c].kind == MO_NUMBERS;
        if (table->columns[c].kind == MO_TIMES && table->columns[c].monotone)
            times = c;
    }
    const mo_column *column = &table->columns[first];
    return column->kind == MO_NUMBERS && (!column->monotone || numbers == 1) ? times : first;
}

/* Labels are passed over, unless they may be dates that were not understood. An index is passed
 * over if the next column could be x. */
static size_t default_abscissa(const dataset *d, bool grid)
{
    const mo_columns *table = d->table;
    const mo_column *first = table->columns;
    const size_t next = next_with_values(table, 0);
    if (next == table->width || (first->kind == MO_WORDS && first->has_digits))
        return 0;
    if (grid)
        return next;
    if (first->kind != MO_ROW_NUMBERS)
        return times_instead_of(d, next);
    const bool has_y =
        d->y_count > 0 ? d->y[0] != next : next_with_values(table, next + 1) < table->width;
    if (has_y && table->columns[next].monotone)
        return next;
    if (has_y)
        cli_warn("%s: x is the index in column 1, since column %zu neither rises nor falls; choose "
                 "with -x",
                 d->file, next + 1);
    return 0;
}

/* A column of clock times after one of dates belongs to it. */
static mo_column *clock_after(const dataset *d, size_t x)
{
    mo_column *date = &d->table->columns[x], *clock = date + 1;
    const bool follows = x + 1 < d->table->width && date->kind == MO_TIMES &&
                         date->form == MO_LOCAL_STAMP && clock->kind == MO_TIMES &&
                         (clock->form == MO_CLOCK || clock->form == MO_SHORT_CLOCK);
    return follows ? clock : NULL;
}

/* With --dx, a first column that steps by dx is still taken for the abscissa. */
static bool steps_by_dx(const dataset *d, const mo_column *x)
{
    const size_t rows = d->table->gap_count > 1 ? d->table->gaps[1].row : d->table->rows;
    if (d->table->width < 2 || !x->wanted || rows < 2)
        return false;
    for (size_t j = 0; j < rows; j++)
        if (!(fabs(x->values[j] - x->values[0] - (double)j * d->dx) <= 0.05 * fabs(d->dx)))
            return false;
    return true;
}

static bool is_coordinate(const dataset *d, size_t column)
{
    for (size_t i = 0; i < d->coordinate_count; i++)
        if (d->coordinates[i] == column)
            return true;
    return d->table->columns[column].is_abscissa;
}

static void choose_default_y(dataset *d)
{
    for (size_t c = 0; c < d->table->width; c++)
        if (d->table->columns[c].kind == MO_NUMBERS && !is_coordinate(d, c))
            d->y[d->y_count++] = c;
}

/* Says which of the columns before `end` were passed over, in one line. */
static void report_left_out(const dataset *d, size_t end)
{
    static const char *const contents[] = {[MO_TIMES] = "times",
                                           [MO_ROW_NUMBERS] = "an index",
                                           [MO_WORDS] = "words",
                                           [MO_BLANKS] = "empty in its first rows"};
    const char *list = "";
    size_t count = 0;
    for (size_t c = 0; c < end; c++) {
        const mo_column *column = &d->table->columns[c];
        if (column->kind == MO_NUMBERS || is_coordinate(d, c) || count++ >= MOST_LISTED)
            continue;
        list = cli_format("%s%s%zu (%s%s)", list, *list ? ", " : "", c + 1,
                          column->name ? cli_format("%.30s: ", column->name) : "",
                          contents[column->kind]);
    }
    if (count > 0)
        cli_warn("%s: left out: column%s %s%s; choose with -x and -y", d->file,
                 count > 1 ? "s" : "", list, count > MOST_LISTED ? " and more" : "");
}

static void mark_wanted(dataset *d, bool grid, size_t first)
{
    mo_columns *table = d->table;
    size_t numeric = 0;
    for (size_t c = 0; c < table->width; c++) {
        mo_column *column = &table->columns[c];
        const bool may_be_coordinate =
            grid && d->coordinate_count == 0 && c >= first && c < first + 3;
        column->wanted = column->kind == MO_NUMBERS && (d->y_count == 0 || may_be_coordinate);
        numeric += column->kind == MO_NUMBERS && !is_coordinate(d, c);
    }
    /* With no column of numbers, the fault in another is the thing to report. */
    for (size_t c = 0; numeric == 0 && d->y_count == 0 && c < table->width; c++)
        table->columns[c].wanted = table->columns[c].kind != MO_TIMES;
    for (size_t i = 0; i < d->y_count; i++)
        table->columns[d->y[i]].wanted = true;
    for (size_t i = 0; i < d->coordinate_count; i++)
        table->columns[d->coordinates[i]].wanted = true;
    if (grid || d->coordinate_count == 0)
        return;
    table->columns[d->coordinates[0]].is_abscissa = true;
    mo_column *clock = clock_after(d, d->coordinates[0]);
    if (clock)
        clock->wanted = clock->is_abscissa = true;
}

static void open_data(dataset *d, cli_option *options, const char *path, bool grid)
{
    static const char *const marks[] = {
        [MO_DECIMAL_POINT] = "point", [MO_DECIMAL_COMMA] = "comma", NULL};
    const mo_decimal_mark mark =
        (mo_decimal_mark)cli_choice(&options[DECIMAL], marks, sizeof *marks, MO_ANY_DECIMAL);
    options[X].used = options[Y].used = true;
    cli_refuse_unused("with these options");
    d->file = cli_file_name(path);
    d->table = open_table(cli_open(path), path, mark, &d->array, grid);
    d->table->allows_missing = d->allows_missing;
    d->table->marker = d->marker;
    if (!grid && d->array.rank > 2)
        cli_die(CLI_FAILED, "%s: the array has %zu axes; choose one with mo-apply --axis", d->file,
                d->array.rank);
    if (!grid && d->array.rank == 2)
        d->array.rank = 0;
}

void load_data(dataset *d, cli_option *options, const char *path, const cli_option *axis)
{
    const bool grid = axis != NULL;
    open_data(d, options, path, grid);
    mo_columns *table = d->table;
    d->y = cli_alloc(MO_MAX_COLUMNS, sizeof *d->y);
    d->y_count = find_columns(d, &options[Y], d->y, MO_MAX_COLUMNS);
    d->coordinate_count = find_columns(d, &options[X], d->coordinates, grid ? MO_MAX_RANK : 1);
    const bool x_given = d->coordinate_count > 0, y_given = d->y_count > 0;
    const size_t first = x_given ? 0 : default_abscissa(d, grid || d->dx != 0);
    if (!x_given)
        d->coordinates[0] = first;
    if (!grid && d->dx == 0)
        d->coordinate_count = 1;
    mark_wanted(d, grid, first);
    read_table(table, path, "--missing skip leaves such cells out");

    if (grid) {
        cut_lattices(d, axis, first);
        d->is_grid = d->blocks->axis.outer * d->blocks->axis.inner > 1 || d->array.rank > 0;
    } else {
        if (!y_given && d->coordinate_count == 0)
            d->coordinate_count = steps_by_dx(d, &table->columns[first]);
        d->x = d->coordinate_count ? &table->columns[d->coordinates[0]] : NULL;
    }
    if (!y_given)
        choose_default_y(d);
    if (d->y_count == 0)
        cli_die(
            CLI_FAILED,
            "%s: there is no column besides x; if these are the data, give their spacing with --dx",
            d->file);
    report_left_out(d, y_given ? first * (d->coordinate_count > 0) : table->width);
    account_for_missing(d);
    warn_of_suspects(d, x_given, y_given);
    if (grid)
        return;
    if (d->x)
        refine_abscissa(d, clock_after(d, d->coordinates[0]));
    cut_blocks(d);
}
