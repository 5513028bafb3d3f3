/* How precisely a number was written. */
#ifndef MO_EXACT_DIGITS_H
#define MO_EXACT_DIGITS_H

#include "base.h"

typedef struct {
    int significant; /* digits from the first that is not zero; 0 for zero */
    int last;        /* the power of ten of the last digit */
    bool decimal;    /* it has a point or an exponent, so is no integer or fraction */
} mo_digits;

/* Of a well-formed number that ends at `end`. */
mo_digits mo_digits_of(const char *text, const char *end);

/* Widens `column`, which starts as all zeros, to the longest and finest of its numbers. */
void mo_digits_merge(mo_digits *column, mo_digits number);

/* Half a unit in the last place that `value` can have had in this column. Printing drops trailing
 * zeros, and keeps either significant digits or decimal places: this allows for both. */
long double mo_digits_rounding(mo_digits column, long double value);

/* An integer or a decimal of the size that a double prints as: whole 10^digits.last. */
typedef struct {
    long whole;
    mo_digits digits;
} mo_short;

/* Whether all of `text` is one, of at most 17 digits whose last is within 10^-44 and 10^44. */
bool mo_short_parse(const char *text, mo_short *number);

#endif
