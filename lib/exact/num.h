/* Numbers for coefficients: exact rationals, or binary floats of any precision.
 *
 * Numbers live in a pool, which fixes their kind and releases them all at once. An algorithm is
 * therefore written once, and is exact or fast according to the pool that it is given. The operands
 * of arithmetic must be of one kind; mo_num_set converts. Pools take memory from GMP's allocator,
 * and the library's limits on stencils and terms keep them small. */
#ifndef MO_EXACT_NUM_H
#define MO_EXACT_NUM_H

#include "base.h"

#include <gmp.h>
#include <mpfr.h>

typedef struct {
    bool exact;
    union {
        mpq_t q;
        mpfr_t f;
    };
} mo_num;

typedef struct mo_pool mo_pool;

enum { MO_EXACT = 0 }; /* the `bits` of a pool of rationals */

mo_pool *mo_pool_alloc(long bits);
void mo_pool_free(mo_pool *pool);
long mo_pool_bits(const mo_pool *pool);

/* Zeroed memory that lasts as long as the pool. */
void *mo_pool_take(mo_pool *pool, size_t count, size_t size);

mo_num *mo_nums(mo_pool *pool, size_t count); /* zeros */
mo_num *mo_nums_copy(mo_pool *pool, const mo_num *from, size_t count);
mo_num *mo_num_fraction(mo_pool *pool, long numerator, long denominator);

void mo_num_set(mo_num *r, const mo_num *a);
void mo_num_set_long(mo_num *r, long a);
void mo_num_set_double(mo_num *r, double a); /* a is finite */

void mo_num_neg(mo_num *r, const mo_num *a);
void mo_num_add(mo_num *r, const mo_num *a, const mo_num *b);
void mo_num_sub(mo_num *r, const mo_num *a, const mo_num *b);
void mo_num_mul(mo_num *r, const mo_num *a, const mo_num *b);
void mo_num_div(mo_num *r, const mo_num *a, const mo_num *b); /* b is not zero */
void mo_num_scale(mo_num *r, const mo_num *a, long numerator, long denominator);
void mo_num_add_product(mo_num *r, const mo_num *a, const mo_num *b); /* r += a b */
void mo_num_sub_product(mo_num *r, const mo_num *a, const mo_num *b); /* r -= a b */

int mo_num_sign(const mo_num *a);
int mo_num_compare(const mo_num *a, const mo_num *b);
double mo_num_double(const mo_num *a); /* the nearest */
long double mo_num_long_double(const mo_num *a);

/* log2 |a| to within 1 or 2; MO_LOG2_ZERO for zero. */
long mo_num_log2(const mo_num *a);
enum { MO_LOG2_ZERO = -(1 << 29) };

/* Whether `a` is zero, or just the rounding left by a sum of floats of size 2^log2_scale. The line
 * is drawn at half the precision, so give a pool twice the bits that a computation can lose. */
bool mo_num_negligible(const mo_num *a, long log2_scale);

/* Reads all of `text`, an integer, a decimal (1.5e-3, 1.5D-3) or a fraction (-205/72), exactly. */
bool mo_num_parse(mo_num *r, const char *text);

/* A fraction, or a decimal of `digits` significant digits, as text that lives in the pool. */
const char *mo_num_fraction_text(mo_pool *pool, const mo_num *a);
const char *mo_num_decimal_text(mo_pool *pool, const mo_num *a, int digits);

#endif
