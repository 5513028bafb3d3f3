/* Laurent polynomials, and truncated power series, over the numbers of a pool.
 *
 * A polynomial is a small value that is passed by copy. No function here changes its operands:
 * the result is new, in the pool of the first one. */
#ifndef MO_EXACT_POLY_H
#define MO_EXACT_POLY_H

#include "exact/num.h"

typedef struct {
    mo_pool *pool;
    int low;      /* the power that c[0] multiplies */
    size_t count; /* 0 for the zero polynomial */
    mo_num *c;
} mo_poly;

static inline int mo_poly_high(mo_poly p)
{
    return p.low + (int)p.count - 1;
}

static inline mo_poly mo_poly_zeros(mo_pool *pool, int low, size_t count)
{
    return (mo_poly){pool, low, count, mo_nums(pool, count)};
}

mo_poly mo_poly_integers(mo_pool *pool, int low, size_t count, const long *c);
mo_poly mo_poly_constant(mo_pool *pool, const mo_num *c);
mo_poly mo_poly_one(mo_pool *pool);
mo_poly mo_poly_copy(mo_pool *pool, mo_poly p);

/* The coefficients of the powers from `low` to `high`, padded with zeros. */
mo_poly mo_poly_window(mo_poly p, int low, int high);

/* p without the zeros at its ends; it shares the coefficients. */
static inline mo_poly mo_poly_trim(mo_poly p)
{
    while (p.count > 0 && mo_num_sign(&p.c[p.count - 1]) == 0)
        p.count--;
    for (; p.count > 0 && mo_num_sign(p.c) == 0; p.count--) {
        p.c++;
        p.low++;
    }
    return p;
}

/* x^by p(x), likewise. */
static inline mo_poly mo_poly_shift(mo_poly p, int by)
{
    p.low += by;
    return p;
}

mo_poly mo_poly_add(mo_poly a, mo_poly b); /* a sum that cancels to rounding is zero */
mo_poly mo_poly_sub(mo_poly a, mo_poly b);
mo_poly mo_poly_mul(mo_poly a, mo_poly b);
mo_poly mo_poly_neg(mo_poly p);
mo_poly mo_poly_scale(mo_poly p, const mo_num *factor);
mo_poly mo_poly_reverse(mo_poly p); /* p(1/x) */
mo_num *mo_poly_sum(mo_poly p);     /* p(1) */

/* (1 - t)^(count - 1) x^-low p(x) at x = (1 + t)/(1 - t): a polynomial in t. */
mo_poly mo_poly_cayley(mo_poly p);

/* A series is a polynomial with low = 0. These give its first `count` coefficients. */
mo_poly mo_series_mul(mo_poly a, mo_poly b, size_t count);
mo_poly mo_series_div(mo_poly a, mo_poly b, size_t count); /* b(0) is not zero */
mo_poly mo_series_exp(mo_poly a, size_t count);            /* a(0) is zero */
mo_poly mo_series_of_shift(mo_poly p, size_t count);       /* p(exp(z)), for any polynomial */

#endif
