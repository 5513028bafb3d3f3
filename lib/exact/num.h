/* Numbers for coefficients: exact rationals, binary floats of any precision, or pairs of doubles.
 *
 * Numbers live in a pool, which fixes their kind and releases them all at once. An algorithm is
 * therefore written once, and is exact or fast according to the pool that it is given. The operands
 * of arithmetic must be of one kind; mo_num_set converts. Pools take memory from GMP's allocator,
 * and the library's limits on stencils and terms keep them small. */
#ifndef MO_EXACT_NUM_H
#define MO_EXACT_NUM_H

#include "exact/pair.h"

#include <gmp.h>
#include <mpfr.h>
#include <stdint.h>
#include <string.h>

typedef enum { MO_PAIR, MO_FLOAT, MO_RATIONAL } mo_num_kind;

typedef struct {
    mo_num_kind kind;
    union {
        mpq_t q;
        mpfr_t f;
        mo_pair p;
    };
} mo_num;

typedef struct mo_pool mo_pool;

/* The `bits` of a pool of rationals, and of one of pairs. Pairs serve for a first try, which is
 * made again in floats if mo_num_doubtful objects to any step that decides something. */
enum { MO_EXACT = 0, MO_PAIRS = 104 };

mo_pool *mo_pool_alloc(long bits);
void mo_pool_free(mo_pool *pool);
long mo_pool_bits(const mo_pool *pool);

/* Zeroed memory that lasts as long as the pool. */
void *mo_pool_take(mo_pool *pool, size_t count, size_t size);

mo_num *mo_nums(mo_pool *pool, size_t count); /* zeros */
mo_num *mo_nums_copy(mo_pool *pool, const mo_num *from, size_t count);
mo_num *mo_num_fraction(mo_pool *pool, long numerator, long denominator);

void mo_num_convert(mo_num *r, const mo_num *a); /* all of mo_num_set but a pair from a pair */

static inline void mo_num_set(mo_num *r, const mo_num *a)
{
    if (r->kind == MO_PAIR && a->kind == MO_PAIR)
        r->p = a->p;
    else
        mo_num_convert(r, a);
}

void mo_num_set_long(mo_num *r, long a);
void mo_num_set_double(mo_num *r, double a);       /* a is finite */
void mo_num_set_size(mo_num *r, long double size); /* roughly; r is no rational */

void mo_num_neg(mo_num *r, const mo_num *a);
void mo_num_add(mo_num *r, const mo_num *a, const mo_num *b);
void mo_num_sub(mo_num *r, const mo_num *a, const mo_num *b);
void mo_num_mul(mo_num *r, const mo_num *a, const mo_num *b);
void mo_num_div(mo_num *r, const mo_num *a, const mo_num *b); /* b is not zero */
void mo_num_scale(mo_num *r, const mo_num *a, long numerator, long denominator);

/* r += sum(a[k] b[k step]) over k < count, and likewise r -= that. r is none of the operands. */
void mo_num_add_dot(mo_num *r, const mo_num *a, const mo_num *b, ptrdiff_t step, size_t count);
void mo_num_sub_dot(mo_num *r, const mo_num *a, const mo_num *b, ptrdiff_t step, size_t count);

static inline void mo_num_add_product(mo_num *r, const mo_num *a, const mo_num *b)
{
    mo_num_add_dot(r, a, b, 1, 1);
}

static inline void mo_num_sub_product(mo_num *r, const mo_num *a, const mo_num *b)
{
    mo_num_sub_dot(r, a, b, 1, 1);
}

static inline int mo_num_sign(const mo_num *a)
{
    if (a->kind == MO_PAIR)
        return (a->p.high > 0) - (a->p.high < 0);
    return a->kind == MO_RATIONAL ? mpq_sgn(a->q) : mpfr_sgn(a->f);
}

int mo_num_compare(const mo_num *a, const mo_num *b);
double mo_num_double(const mo_num *a); /* the nearest */
long double mo_num_long_double(const mo_num *a);

enum { MO_LOG2_ZERO = -(1 << 29) };

/* log2 |a| to within 1 or 2; MO_LOG2_ZERO for zero. */
static inline long mo_num_log2(const mo_num *a)
{
    if (a->kind == MO_PAIR) {
        uint64_t bits;
        memcpy(&bits, &a->p.high, sizeof bits);
        return bits << 1 ? (long)(bits << 1 >> 53) - 1022 : MO_LOG2_ZERO;
    }
    if (mo_num_sign(a) == 0)
        return MO_LOG2_ZERO;
    if (a->kind == MO_FLOAT)
        return mpfr_get_exp(a->f);
    return (long)mpz_sizeinbase(mpq_numref(a->q), 2) - (long)mpz_sizeinbase(mpq_denref(a->q), 2);
}

/* Whether `a` is zero, or just the rounding left by a sum of floats of size 2^log2_scale. The line
 * is drawn at half the precision, so give a pool twice the bits that a computation can lose. */
bool mo_num_negligible(const mo_num *a, long log2_scale);

/* Whether `a` is a pair that nears overflow, or that such a sum has left with more than `most_lost`
 * bits cancelled, though not so many that it is plainly zero. */
bool mo_num_doubtful(const mo_num *a, long log2_scale, long most_lost);

/* Reads all of `text`, an integer, a decimal (1.5e-3, 1.5D-3) or a fraction (-205/72), exactly. */
bool mo_num_parse(mo_num *r, const char *text);

/* r = whole 10^power, for a rational, or for a pair if |power| <= 44. */
void mo_num_set_decimal(mo_num *r, long whole, int power);

/* A fraction, or a decimal of `digits` significant digits, as text that lives in the pool. */
const char *mo_num_fraction_text(mo_pool *pool, const mo_num *a);
const char *mo_num_decimal_text(mo_pool *pool, const mo_num *a, int digits);

#endif
