/* Reads the rows of a table. Each is either stored whole or reported. */
#include "formats/columns_source.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { ALL_DIGITS_UNTIL = 4096, THEN_EVERY = 61 }; /* rows whose digits are counted */
enum { FIRST_CAPACITY = 16 };

/* How the wanted cells have used one decimal mark. */
typedef struct {
    size_t line, column; /* where it was first seen; the line is 0 until then */
    bool may_group;      /* every one so far could separate thousands */
} mark_use;

typedef struct {
    size_t capacity, gap_capacity, last_line;
    int blanks;
    mark_use marks[2];   /* by mo_decimal_mark */
    size_t guessed_line; /* where an ambiguous mark was first read as separating thousands */
    bool surely_grouped; /* some other number has shown that the file separates them so */
} progress;

static bool counts_digits(const mo_columns *table)
{
    return table->rows < ALL_DIGITS_UNTIL || table->rows % THEN_EVERY == 0;
}

static mo_status complain(const mo_columns *table, size_t c, size_t line, const char *problem,
                          mo_error *error)
{
    const mo_field f = table->source->fields[c];
    const char *name = table->columns[c].name;
    return MO_FAIL_AT(error, MO_EDATA, line, "'%.*s' in column %zu%s%.30s%s %s",
                      (int)MO_MIN(f.end - f.start, 40), f.start, c + 1, name ? " (" : "",
                      name ? name : "", name ? ")" : "", problem);
}

static mo_status note_mark(mo_columns *table, progress *p, const mo_cell *cell, size_t c,
                           size_t line, mo_error *error)
{
    const mo_decimal_mark given = table->source->mark;
    if (cell->mark == MO_ANY_DECIMAL) {
        table->columns[c].has_integers |= cell->value != 0;
        return MO_OK;
    }
    mark_use *use = &p->marks[cell->mark];
    if (use->line == 0)
        *use = (mark_use){.line = line, .column = c, .may_group = true};
    use->may_group &= cell->ambiguous && !cell->grouping;
    p->surely_grouped |= !cell->ambiguous && cell->grouping && strchr(".,", cell->grouping);
    if (cell->ambiguous && cell->grouping && !p->guessed_line)
        p->guessed_line = line;
    if ((given != MO_ANY_DECIMAL && given != cell->mark) ||
        (p->marks[MO_DECIMAL_POINT].line && p->marks[MO_DECIMAL_COMMA].line))
        return complain(table, c, line,
                        "conflicts with the decimal mark of the file; if it separates thousands, "
                        "name the mark with --decimal",
                        error);
    return MO_OK;
}

static bool is_missing(const mo_columns *table, const mo_cell *cell)
{
    return cell->kind == MO_VOID_CELL ||
           (cell->kind == MO_NUMBER_CELL && (isnan(cell->value) || cell->value == table->marker));
}

/* What is wrong with a cell that is not missing; or NULL. */
static const char *fault_of(const mo_column *column, const mo_cell *cell)
{
    if (column->kind == MO_TIMES && cell->kind != MO_TIME_CELL)
        return "is not a valid date or time, as the rest of the column is";
    if (column->kind == MO_TIMES && cell->form != column->form)
        return "cannot be compared with the first time in the column; all need a date and a zone, "
               "or none";
    if (column->kind == MO_TIMES)
        return NULL;
    if (cell->kind != MO_NUMBER_CELL && column->kind == MO_WORDS && column->has_digits)
        return "is neither a number nor a date like 2024-02-13T22:25:45; rewrite it, or choose "
               "other columns";
    if (cell->kind != MO_NUMBER_CELL)
        return "is not a number; correct it, or choose other columns";
    return isinf(cell->value) ? "is not a finite number; fill it in or remove the row" : NULL;
}

static mo_status store(mo_columns *table, progress *p, size_t c, size_t line, mo_error *error)
{
    const mo_columns_source *s = table->source;
    const mo_field f = s->fields[c];
    mo_column *column = &table->columns[c];
    const mo_cell cell = mo_read_cell(f, s->scan, s->likely_mark);
    if (is_missing(table, &cell)) {
        column->values[table->rows] = NAN;
        column->missing++;
        if (table->allows_missing)
            return MO_OK;
        if (f.start == f.end)
            return MO_FAIL_AT(error, MO_EDATA, line,
                              "the value in column %zu is missing; fill it in, or remove the row",
                              c + 1);
        return complain(table, c, line,
                        "is not a number, so the value is missing; fill it in, or remove the row",
                        error);
    }
    const char *fault = fault_of(column, &cell);
    if (fault)
        return complain(table, c, line, fault, error);
    column->values[table->rows] = cell.value;
    if (column->remainders)
        column->remainders[table->rows] = cell.remainder;
    if (counts_digits(table))
        mo_digits_merge(&column->digits, cell.digits);
    return note_mark(table, p, &cell, c, line, error);
}

static bool grow_values(double **values, size_t rows, size_t capacity)
{
    double *grown = mo_column_alloc(capacity);
    if (!grown)
        return false;
    if (rows > 0)
        memcpy(grown, *values, rows * sizeof *grown);
    free(*values);
    *values = grown;
    return true;
}

/* The fields are those of the first row. */
static bool needs_remainders(const mo_columns *table, size_t c)
{
    const mo_columns_source *s = table->source;
    const mo_cell cell = mo_read_cell(s->fields[c], s->scan, s->likely_mark);
    return table->columns[c].is_abscissa &&
           (table->columns[c].kind == MO_TIMES || fabs(cell.value) >= MO_LARGE_NUMBER);
}

static mo_status make_room(mo_columns *table, progress *p, size_t line, mo_error *error)
{
    const size_t rows = table->rows;
    if (rows < p->capacity)
        return MO_OK;
    p->capacity = MO_MAX(2 * rows, FIRST_CAPACITY);
    for (size_t c = 0; c < table->width; c++) {
        mo_column *column = &table->columns[c];
        if (!column->wanted)
            continue;
        const bool precise = rows == 0 ? needs_remainders(table, c) : column->remainders != NULL;
        if (!grow_values(&column->values, rows, p->capacity) ||
            (precise && !grow_values(&column->remainders, rows, p->capacity)))
            return MO_FAIL_AT(error, MO_ENOMEM, line, "out of memory after %zu rows", rows);
    }
    return MO_OK;
}

static mo_status finish_row(mo_columns *table, progress *p, size_t line, mo_error *error)
{
    if (line != p->last_line + 1 || p->blanks > 0 || table->rows == 0) {
        mo_gap *gaps = mo_grow(table->gaps, &p->gap_capacity, table->gap_count + 1, sizeof *gaps);
        if (!gaps)
            return MO_NO_MEMORY(error);
        table->gaps = gaps;
        gaps[table->gap_count++] =
            (mo_gap){.row = table->rows, .line = line, .blanks = table->rows ? p->blanks : 0};
    }
    p->last_line = line;
    p->blanks = 0;
    table->rows++;
    return MO_OK;
}

/* Most rows are plain numbers with one separator between them, and need none of the care below. */
static bool take_plain_line(mo_columns *table, progress *p, const mo_line *line)
{
    const mo_columns_source *s = table->source;
    const mark_use *point = &p->marks[MO_DECIMAL_POINT];
    if (!point->line || point->may_group || s->likely_mark == MO_DECIMAL_COMMA || p->blanks > 0 ||
        line->number != p->last_line + 1 || table->rows >= p->capacity || counts_digits(table))
        return false;
    const char *c = line->text, *end = c + line->length;
    for (const mo_column *column = table->columns; column < table->columns + table->width;
         column++) {
        double value;
        if (column > table->columns && (c == end || *c++ != s->separator))
            return false;
        while (*c == ' ')
            c++;
        const char *start = c;
        if (!(c = s->scan(c, end, &value)) || !isfinite(value) || value == table->marker ||
            column->kind == MO_TIMES)
            return false;
        if (column->wanted)
            column->values[table->rows] = value;
        if (column->remainders)
            column->remainders[table->rows] =
                mo_decimal_remainder((mo_field){.start = start, .end = c}, value);
    }
    p->last_line += c == end;
    table->rows += c == end;
    return c == end;
}

static bool repeats_header(const mo_columns_source *s, const char *text)
{
    for (size_t i = 0; i < MO_COUNT(s->headers); i++)
        if (s->headers[i] && *text == *s->headers[i] && strcmp(text, s->headers[i]) == 0)
            return true;
    return false;
}

static mo_status take_line(mo_columns *table, progress *p, const mo_line *line, mo_error *error)
{
    mo_columns_source *s = table->source;
    const mo_line_kind kind = mo_line_kind_of(line->text);
    p->blanks = MO_MIN(2, p->blanks + (kind == MO_BLANK_LINE));
    if (kind != MO_CONTENT_LINE || repeats_header(s, line->text))
        return MO_OK;

    /* Empty fields at the end of a line leave no trace, and matter only if they are wanted. */
    const size_t count = mo_split_fields(line->text, s->separator, s->fields);
    if (count > table->width ||
        (count < table->width && mo_count_places(s, line->text) < table->width))
        return MO_FAIL_AT(error, MO_EDATA, line->number,
                          "'%.40s' has %zu field%s, but the other rows have %zu; mend the ragged "
                          "row, or start it with #",
                          line->text, count, count == 1 ? "" : "s", table->width);
    for (size_t c = count; c < table->width; c++)
        s->fields[c] = (mo_field){.start = line->text, .end = line->text};

    MO_TRY(make_room(table, p, line->number, error));
    bool placed = true;
    for (size_t c = 0; c < table->width; c++) {
        const mo_column *column = &table->columns[c];
        if (!column->wanted)
            continue;
        MO_TRY(store(table, p, c, line->number, error));
        placed &= !column->is_abscissa || !isnan(column->values[table->rows]);
    }
    return placed ? finish_row(table, p, line->number, error) : MO_OK;
}

/* Where the file has left it open whether a mark is the decimal one. */
static mo_status report_doubtful_marks(mo_columns *table, const progress *p, mo_error *error)
{
    const mo_columns_source *s = table->source;
    const mark_use *point = &p->marks[MO_DECIMAL_POINT], *comma = &p->marks[MO_DECIMAL_COMMA];
    if (s->mark != MO_ANY_DECIMAL)
        return MO_OK;
    if (p->guessed_line && !p->surely_grouped)
        mo_describe(mo_new_warning(table), p->guessed_line,
                    "the %s here is read as separating thousands; --decimal %s confirms it",
                    comma->line ? "point" : "comma", comma->line ? "comma" : "point");
    if (point->may_group && table->columns[point->column].has_integers && s->separator != ' ' &&
        s->separator != ',')
        mo_describe(mo_new_warning(table), point->line,
                    "the point here is read as a decimal mark, but could separate thousands; "
                    "--decimal point confirms it");
    if (comma->may_group && s->separator != ';')
        return MO_FAIL_AT(error, MO_EDATA, comma->line,
                          "a comma here could mark decimals or thousands; give --decimal comma, or "
                          "--decimal point for thousands");
    return MO_OK;
}

mo_status mo_columns_read(mo_columns *table, mo_error *error)
{
    mo_columns_source *s = table->source;
    progress p = {0};
    table->warning_count = 0;
    for (size_t i = s->first_row; i < s->opening.count; i++)
        MO_TRY(take_line(table, &p, &s->opening.at[i], error));
    for (;;) {
        mo_line line;
        MO_TRY(mo_next_line(s, &line, error));
        if (!line.text)
            break;
        if (!take_plain_line(table, &p, &line))
            MO_TRY(take_line(table, &p, &line, error));
    }
    if (s->translation.warning.line)
        mo_describe(mo_new_warning(table), s->translation.warning.line, "%s",
                    s->translation.warning.message);
    if (table->rows == 0)
        return MO_FAIL(error, MO_EDATA, "x is missing in every row");
    return report_doubtful_marks(table, &p, error);
}

size_t mo_columns_gaps_through(const mo_columns *table, size_t row)
{
    size_t low = 0, high = table->gap_count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (table->gaps[middle].row <= row)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

size_t mo_columns_line(const mo_columns *table, size_t row)
{
    const size_t count = mo_columns_gaps_through(table, row);
    return count ? table->gaps[count - 1].line + (row - table->gaps[count - 1].row) : 0;
}
