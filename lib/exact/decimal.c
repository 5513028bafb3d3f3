/* Numbers to and from text, without loss and whatever the locale. */
#include "exact/num.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_EXPONENT = 9999 };

/* Appends the digits at *text to the integer z, and returns how many there were. */
static long take_digits(mpz_t z, const char **text)
{
    long count = 0;
    for (; **text >= '0' && **text <= '9'; ++*text, count++) {
        mpz_mul_ui(z, z, 10);
        mpz_add_ui(z, z, (unsigned long)(**text - '0'));
    }
    return count;
}

/* Multiplies the integer q by 10^power. */
static void move_point(mpq_t q, long power)
{
    mpz_ui_pow_ui(mpq_denref(q), 10, (unsigned long)labs(power));
    if (power > 0) {
        mpz_mul(mpq_numref(q), mpq_numref(q), mpq_denref(q));
        mpz_set_ui(mpq_denref(q), 1);
    }
    mpq_canonicalize(q);
}

static bool parse_decimal(mpq_t q, const char **text)
{
    const char *c = *text;
    const bool negative = *c == '-';
    c += negative || *c == '+';
    long digits = take_digits(mpq_numref(q), &c), power = 0;
    if (*c == '.') {
        c++;
        power = -take_digits(mpq_numref(q), &c);
        digits -= power;
    }
    if (digits == 0)
        return false;
    if (*c && strchr("eEdD", *c)) {
        const char first = c[1 + (c[1] == '-' || c[1] == '+')];
        char *end;
        const long exponent = strtol(c + 1, &end, 10);
        if (first < '0' || first > '9' || exponent > MAX_EXPONENT || exponent < -MAX_EXPONENT)
            return false;
        power += exponent;
        c = end;
    }
    move_point(q, power);
    if (negative)
        mpq_neg(q, q);
    *text = c;
    return true;
}

bool mo_num_parse(mo_num *r, const char *text)
{
    mo_num value = {MO_RATIONAL};
    mpq_t divisor;
    mpq_inits(value.q, divisor, NULL);
    bool good = parse_decimal(value.q, &text);
    if (good && *text == '/') {
        text++;
        good = parse_decimal(divisor, &text) && mpq_sgn(divisor) != 0;
        if (good)
            mpq_div(value.q, value.q, divisor);
    }
    good = good && *text == '\0';
    if (good)
        mo_num_set(r, &value);
    mpq_clears(value.q, divisor, NULL);
    return good;
}

/* Powers of ten are exact in a double up to 22, and so in a pair up to 44. */
MO_FUSED static mo_pair times_power_of_ten(mo_pair a, int power)
{
    static const double tens[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                  1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                  1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    const mo_pair factor = mo_pair_of_product(tens[abs(power) / 2], tens[(abs(power) + 1) / 2]);
    return power < 0 ? mo_pair_div(a, factor) : mo_pair_mul(a, factor);
}

void mo_num_set_decimal(mo_num *r, long whole, int power)
{
    mo_num_set_long(r, whole);
    if (r->kind == MO_PAIR)
        r->p = times_power_of_ten(r->p, power);
    else
        move_point(r->q, power);
}

const char *mo_num_fraction_text(mo_pool *pool, const mo_num *a)
{
    mo_num value = {MO_RATIONAL};
    mpq_init(value.q);
    mo_num_set(&value, a);
    const size_t size =
        mpz_sizeinbase(mpq_numref(value.q), 10) + mpz_sizeinbase(mpq_denref(value.q), 10) + 3;
    const char *text = mpq_get_str(mo_pool_take(pool, size, 1), 10, value.q);
    mpq_clear(value.q);
    return text;
}

const char *mo_num_decimal_text(mo_pool *pool, const mo_num *a, int digits)
{
    if (mo_num_sign(a) == 0)
        return "0";
    mo_num value = {MO_FLOAT};
    mpfr_init2(value.f, 4L * digits + 64);
    mo_num_set(&value, a);
    const size_t size = (size_t)digits + 32;
    char *text = mo_pool_take(pool, size, 1);
    mpfr_snprintf(text, size, "%.*Rg", digits, value.f);
    mpfr_clear(value.f);
    char *comma = strchr(text, ',');
    if (comma)
        *comma = '.';
    return text;
}
