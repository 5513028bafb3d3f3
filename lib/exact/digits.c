#include "exact/digits.h"

#include <math.h>
#include <stdlib.h>

mo_digits mo_digits_of(const char *text, const char *end)
{
    mo_digits digits = {0};
    for (const char *c = text; c < end; c++) {
        if (*c >= '0' && *c <= '9') {
            digits.significant += digits.significant > 0 || *c != '0';
            digits.last -= digits.decimal;
        } else if (*c == '.' || *c == ',') {
            digits.decimal = true;
        } else if (*c == '/') {
            return (mo_digits){0};
        } else if ((*c | ' ') == 'e' || (*c | ' ') == 'd') {
            const long exponent = strtol(c + 1, NULL, 10);
            digits.last += (int)MO_MAX(MO_MIN(exponent, 99999), -99999);
            digits.decimal = true;
            break;
        }
    }
    return digits;
}

void mo_digits_merge(mo_digits *column, mo_digits number)
{
    if (number.significant == 0)
        return;
    column->last = column->significant ? MO_MIN(column->last, number.last) : number.last;
    column->significant = MO_MAX(column->significant, number.significant);
    column->decimal |= number.decimal;
}

long double mo_digits_rounding(mo_digits column, long double value)
{
    const int first = value == 0 ? column.last : (int)floorl(log10l(fabsl(value)) + 1e-15L);
    return powl(10, MO_MAX(column.last, first + 1 - column.significant)) / 2;
}
