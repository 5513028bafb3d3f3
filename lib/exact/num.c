#include "exact/num.h"

#include <float.h>

void mo_num_set(mo_num *r, const mo_num *a)
{
    if (r->exact && a->exact)
        mpq_set(r->q, a->q);
    else if (r->exact)
        mpfr_get_q(r->q, a->f);
    else if (a->exact)
        mpfr_set_q(r->f, a->q, MPFR_RNDN);
    else
        mpfr_set(r->f, a->f, MPFR_RNDN);
}

void mo_num_set_long(mo_num *r, long a)
{
    if (r->exact)
        mpq_set_si(r->q, a, 1);
    else
        mpfr_set_si(r->f, a, MPFR_RNDN);
}

void mo_num_set_double(mo_num *r, double a)
{
    if (r->exact)
        mpq_set_d(r->q, a);
    else
        mpfr_set_d(r->f, a, MPFR_RNDN);
}

void mo_num_neg(mo_num *r, const mo_num *a)
{
    if (r->exact)
        mpq_neg(r->q, a->q);
    else
        mpfr_neg(r->f, a->f, MPFR_RNDN);
}

#define BINARY(name)                                                                               \
    void mo_num_##name(mo_num *r, const mo_num *a, const mo_num *b)                                \
    {                                                                                              \
        if (r->exact)                                                                              \
            mpq_##name(r->q, a->q, b->q);                                                          \
        else                                                                                       \
            mpfr_##name(r->f, a->f, b->f, MPFR_RNDN);                                              \
    }

BINARY(add)
BINARY(sub)
BINARY(mul)
BINARY(div)

void mo_num_scale(mo_num *r, const mo_num *a, long numerator, long denominator)
{
    if (r->exact) {
        mpz_mul_si(mpq_numref(r->q), mpq_numref(a->q), numerator);
        mpz_mul_si(mpq_denref(r->q), mpq_denref(a->q), denominator);
        mpq_canonicalize(r->q);
        return;
    }
    mpfr_mul_si(r->f, a->f, numerator, MPFR_RNDN);
    if (denominator != 1)
        mpfr_div_si(r->f, r->f, denominator, MPFR_RNDN);
}

static void accumulate(mo_num *r, const mo_num *a, const mo_num *b,
                       void (*combine)(mo_num *, const mo_num *, const mo_num *))
{
    if (mo_num_sign(a) == 0 || mo_num_sign(b) == 0)
        return;
    mo_num product = {.exact = r->exact};
    mp_limb_t digits[16]; /* spares the usual precisions an allocation */
    const bool small = !r->exact && mpfr_get_prec(r->f) <= (long)MO_COUNT(digits) * GMP_NUMB_BITS;
    if (r->exact)
        mpq_init(product.q);
    else if (small)
        (mpfr_custom_init_set)(product.f, MPFR_ZERO_KIND, 0, mpfr_get_prec(r->f), digits);
    else
        mpfr_init2(product.f, mpfr_get_prec(r->f));
    mo_num_mul(&product, a, b);
    combine(r, r, &product);
    if (r->exact)
        mpq_clear(product.q);
    else if (!small)
        mpfr_clear(product.f);
}

void mo_num_add_product(mo_num *r, const mo_num *a, const mo_num *b)
{
    accumulate(r, a, b, mo_num_add);
}

void mo_num_sub_product(mo_num *r, const mo_num *a, const mo_num *b)
{
    accumulate(r, a, b, mo_num_sub);
}

int mo_num_sign(const mo_num *a)
{
    return a->exact ? mpq_sgn(a->q) : mpfr_sgn(a->f);
}

int mo_num_compare(const mo_num *a, const mo_num *b)
{
    return a->exact ? mpq_cmp(a->q, b->q) : mpfr_cmp(a->f, b->f);
}

double mo_num_double(const mo_num *a)
{
    MPFR_DECL_INIT(nearest, DBL_MANT_DIG); /* mpq_get_d would truncate */
    if (a->exact)
        mpfr_set_q(nearest, a->q, MPFR_RNDN);
    return mpfr_get_d(a->exact ? nearest : a->f, MPFR_RNDN) + 0.0; /* never -0 */
}

long double mo_num_long_double(const mo_num *a)
{
    MPFR_DECL_INIT(nearest, LDBL_MANT_DIG);
    if (a->exact)
        mpfr_set_q(nearest, a->q, MPFR_RNDN);
    return mpfr_get_ld(a->exact ? nearest : a->f, MPFR_RNDN);
}

long mo_num_log2(const mo_num *a)
{
    if (mo_num_sign(a) == 0)
        return MO_LOG2_ZERO;
    if (!a->exact)
        return mpfr_get_exp(a->f);
    return (long)mpz_sizeinbase(mpq_numref(a->q), 2) - (long)mpz_sizeinbase(mpq_denref(a->q), 2);
}

bool mo_num_negligible(const mo_num *a, long log2_scale)
{
    return mo_num_sign(a) == 0 ||
           (!a->exact && mo_num_log2(a) < log2_scale - mpfr_get_prec(a->f) / 2);
}
