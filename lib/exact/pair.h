/* A number as the sum of two doubles, after Dekker: about 104 bits, at a tenth of MPFR's cost, but
 * with only the range of a double. */
#ifndef MO_EXACT_PAIR_H
#define MO_EXACT_PAIR_H

#include "base.h"

#include <math.h>

typedef struct {
    double high, low; /* `high` is the nearest double to the sum */
} mo_pair;

/* Compiles a function that multiplies pairs both with the instruction for fma() and without. */
#if defined __x86_64__ && defined __GLIBC__ && !defined __clang__
#define MO_FUSED __attribute__((target_clones("fma", "default")))
#else
#define MO_FUSED
#endif

/* These three are exact. The second needs |a| >= |b|. */

MO_INLINE mo_pair mo_pair_of_sum(double a, double b)
{
    const double sum = a + b, of_b = sum - a;
    return (mo_pair){sum, (a - (sum - of_b)) + (b - of_b)};
}

MO_INLINE mo_pair mo_pair_of_ordered_sum(double a, double b)
{
    const double sum = a + b;
    return (mo_pair){sum, b - (sum - a)};
}

MO_INLINE mo_pair mo_pair_of_product(double a, double b)
{
    const double product = a * b;
    return (mo_pair){product, fma(a, b, -product)};
}

MO_INLINE mo_pair mo_pair_neg(mo_pair a)
{
    return (mo_pair){-a.high, -a.low};
}

/* The errors of sums are relative to their operands, not to their results. */
MO_INLINE mo_pair mo_pair_add(mo_pair a, mo_pair b)
{
    const mo_pair sum = mo_pair_of_sum(a.high, b.high);
    return mo_pair_of_ordered_sum(sum.high, sum.low + (a.low + b.low));
}

MO_INLINE mo_pair mo_pair_sub(mo_pair a, mo_pair b)
{
    return mo_pair_add(a, mo_pair_neg(b));
}

/* sum + a b, with its parts left overlapping until mo_pair_tidy. */
MO_INLINE mo_pair mo_pair_gather(mo_pair sum, mo_pair a, mo_pair b)
{
    const mo_pair product = mo_pair_of_product(a.high, b.high),
                  high = mo_pair_of_sum(sum.high, product.high);
    const double low = fma(a.high, b.low, fma(a.low, b.high, product.low));
    return (mo_pair){high.high, sum.low + (high.low + low)};
}

MO_INLINE mo_pair mo_pair_tidy(mo_pair a)
{
    return mo_pair_of_sum(a.high, a.low);
}

MO_INLINE mo_pair mo_pair_mul(mo_pair a, mo_pair b)
{
    const mo_pair product = mo_pair_of_product(a.high, b.high);
    return mo_pair_of_ordered_sum(product.high,
                                  fma(a.high, b.low, fma(a.low, b.high, product.low)));
}

MO_INLINE mo_pair mo_pair_div(mo_pair a, mo_pair b)
{
    const double quotient = a.high / b.high,
                 rest = fma(-quotient, b.high, a.high) + fma(-quotient, b.low, a.low);
    return mo_pair_of_ordered_sum(quotient, rest / b.high);
}

#endif
