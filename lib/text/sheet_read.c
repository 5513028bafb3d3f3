/* Reads the rows. Each is either stored whole or reported. */
#include "text/sheet_source.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { ALL_DIGITS_UNTIL = 4096, THEN_EVERY = 61 }; /* rows whose digits are counted */

typedef struct {
    size_t capacity, gap_capacity, last_line;
    int blanks;
    size_t point_line, comma_line;           /* where each decimal mark was first seen */
    bool commas_may_group, points_may_group; /* every one so far could separate thousands */
    size_t point_column;
} progress;

static bool counts_digits(const mo_sheet *sheet)
{
    return sheet->rows < ALL_DIGITS_UNTIL || sheet->rows % THEN_EVERY == 0;
}

static bool may_group_thousands(mo_field f, char mark)
{
    const char *digits = f.start + (*f.start == '-' || *f.start == '+'),
               *at = memchr(digits, mark, (size_t)(f.end - digits));
    return f.end - at == 4 && at > digits && at - digits <= 3 && *digits != '0' &&
           strspn(at + 1, "0123456789") >= 3;
}

static mo_status complain(const mo_sheet *sheet, size_t c, size_t line, const char *problem,
                          mo_error *error)
{
    const mo_field f = sheet->source->fields[c];
    const char *name = sheet->columns[c].name;
    return MO_FAIL_AT(error, MO_EDATA, line, "'%.*s' in column %zu%s%.30s%s %s",
                      (int)MO_MIN(f.end - f.start, 40), f.start, c + 1, name ? " (" : "",
                      name ? name : "", name ? ")" : "", problem);
}

static mo_status store(mo_sheet *sheet, progress *p, size_t c, size_t line, mo_error *error)
{
    const mo_sheet_source *s = sheet->source;
    const mo_field f = s->fields[c];
    mo_column *column = &sheet->columns[c];
    double *value = &column->values[sheet->rows];
    const mo_field_kind kind = mo_field_value(f, s->scan, value);
    if (f.start == f.end)
        return MO_FAIL_AT(error, MO_EDATA, line,
                          "the value in column %zu is missing; fill it in or remove the row",
                          c + 1);
    if (kind == MO_TEXT)
        return complain(sheet, c, line, "is not a number; correct it, or choose other columns",
                        error);
    if (!isfinite(*value))
        return complain(sheet, c, line, "is not a finite number; fill it in or remove the row",
                        error);

    if (kind == MO_COMMA_NUMBER) {
        p->commas_may_group =
            (!p->comma_line || p->commas_may_group) && may_group_thousands(f, ',');
        p->comma_line = p->comma_line ? p->comma_line : line;
    } else if (memchr(f.start, '.', (size_t)(f.end - f.start))) {
        p->points_may_group =
            (!p->point_line || p->points_may_group) && may_group_thousands(f, '.');
        p->point_column = p->point_line ? p->point_column : c;
        p->point_line = p->point_line ? p->point_line : line;
    } else if (*value != 0) {
        column->has_integers = true;
    }
    if ((p->comma_line || s->mark == MO_DECIMAL_COMMA) &&
        (p->point_line || s->mark == MO_DECIMAL_POINT))
        return complain(
            sheet, c, line,
            "conflicts with the decimal mark of the file; remove any thousands separators", error);
    if (counts_digits(sheet))
        mo_digits_merge(&column->digits, mo_digits_of(f.start, f.end));
    return MO_OK;
}

static mo_status make_room(mo_sheet *sheet, progress *p, size_t line, mo_error *error)
{
    if (line != p->last_line + 1 || sheet->rows == 0) {
        mo_gap *gaps = mo_grow(sheet->gaps, &p->gap_capacity, sheet->gap_count + 1, sizeof *gaps);
        if (!gaps)
            return MO_NO_MEMORY(error);
        sheet->gaps = gaps;
        gaps[sheet->gap_count++] = (mo_gap){sheet->rows, line, sheet->rows ? p->blanks : 0};
    }
    p->last_line = line;
    p->blanks = 0;
    const size_t before = p->capacity;
    for (mo_column *c = sheet->columns; sheet->rows == before && c < sheet->columns + sheet->width;
         c++) {
        size_t capacity = before;
        double *values =
            c->wanted ? mo_grow(c->values, &capacity, before + 1, sizeof *values) : NULL;
        if (c->wanted && !values)
            return MO_FAIL_AT(error, MO_ENOMEM, line, "out of memory after %zu rows", before);
        c->values = values;
        p->capacity = MO_MAX(p->capacity, capacity);
    }
    return MO_OK;
}

/* Most rows are plain numbers with one separator between them, and need none of the care below. */
static bool take_plain_line(mo_sheet *sheet, progress *p, const mo_line *line)
{
    const mo_sheet_source *s = sheet->source;
    if (!p->point_line || p->comma_line || p->points_may_group ||
        line->number != p->last_line + 1 || sheet->rows == p->capacity || counts_digits(sheet))
        return false;
    const char *c = line->text, *end = c + line->length;
    for (const mo_column *column = sheet->columns; column < sheet->columns + sheet->width;
         column++) {
        double value;
        if (column > sheet->columns && (c == end || *c++ != s->separator))
            return false;
        while (*c == ' ')
            c++;
        if (!(c = s->scan(c, end, &value)) || !isfinite(value))
            return false;
        if (column->wanted)
            column->values[sheet->rows] = value;
    }
    p->last_line += c == end;
    sheet->rows += c == end;
    return c == end;
}

static mo_status take_line(mo_sheet *sheet, progress *p, const mo_line *line, mo_error *error)
{
    mo_sheet_source *s = sheet->source;
    const mo_line_kind kind = mo_line_kind_of(line->text);
    p->blanks = MO_MIN(2, p->blanks + (kind == MO_BLANK_LINE));
    if (kind != MO_CONTENT_LINE ||
        (s->header && *line->text == *s->header && strcmp(line->text, s->header) == 0))
        return MO_OK;

    /* Empty fields at the end of a line leave no trace, and matter only if they are wanted. */
    const size_t count = mo_split_fields(line->text, s->separator, s->fields);
    size_t separators = 0;
    for (const char *c = line->text; count < sheet->width && s->separator != ' ' && *c; c++)
        separators += *c == s->separator;
    if (count != sheet->width && separators + 1 < sheet->width + (count > sheet->width))
        return MO_FAIL_AT(error, MO_EDATA, line->number,
                          "'%.40s' has %zu field%s, but the other rows have %zu; mend the ragged "
                          "row, or start it with #",
                          line->text, count, count == 1 ? "" : "s", sheet->width);
    for (size_t c = count; c < sheet->width; c++)
        s->fields[c] = (mo_field){line->text, line->text};

    MO_TRY(make_room(sheet, p, line->number, error));
    for (size_t c = 0; c < sheet->width; c++)
        if (sheet->columns[c].wanted)
            MO_TRY(store(sheet, p, c, line->number, error));
    sheet->rows++;
    return MO_OK;
}

mo_status mo_sheet_read(mo_sheet *sheet, mo_error *error)
{
    mo_sheet_source *s = sheet->source;
    progress p = {0};
    sheet->warning.line = 0;
    for (size_t i = s->first_row; i < s->opening_count; i++)
        MO_TRY(take_line(sheet, &p, &s->opening[i], error));
    for (;;) {
        mo_line line;
        MO_TRY(mo_lines_next(s->lines, &line, error));
        if (!line.text)
            break;
        if (!take_plain_line(sheet, &p, &line))
            MO_TRY(take_line(sheet, &p, &line, error));
    }
    if (p.points_may_group && sheet->columns[p.point_column].has_integers &&
        s->mark == MO_ANY_DECIMAL && s->separator != ' ' && s->separator != ',')
        mo_describe(&sheet->warning, p.point_line,
                    "the point here is read as a decimal mark, but could separate thousands; "
                    "--decimal point confirms it");
    if (p.commas_may_group && s->mark == MO_ANY_DECIMAL && s->separator != ';')
        return MO_FAIL_AT(error, MO_EDATA, p.comma_line,
                          "a comma here could mark decimals or thousands; give --decimal comma, or "
                          "remove the thousands separators");
    return MO_OK;
}

size_t mo_sheet_line(const mo_sheet *sheet, size_t row)
{
    for (size_t i = sheet->gap_count; i-- > 0;)
        if (sheet->gaps[i].row <= row)
            return sheet->gaps[i].line + (row - sheet->gaps[i].row);
    return 0;
}
