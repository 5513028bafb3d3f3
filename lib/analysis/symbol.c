#include "analysis/symbol.h"

#include "analysis/isolate.h"

#include <math.h>

/* The coefficient of v^n in a(t) b(-t) at t = i v, less the factor i if n is odd. */
static long double on_circle(mo_poly a, mo_poly b, size_t n, mo_num *sum)
{
    mo_num_set_long(sum, 0);
    long size = MO_LOG2_ZERO;
    for (size_t k = n < a.count ? 0 : n + 1 - a.count; k <= n && k < b.count; k++) {
        (k % 2 ? mo_num_sub_product : mo_num_add_product)(sum, &a.c[n - k], &b.c[k]);
        size = MO_MAX(size, mo_num_log2(sum));
    }
    if (mo_num_negligible(sum, size - mo_pool_bits(a.pool) / 4))
        return 0;
    return n / 2 % 2 ? -mo_num_long_double(sum) : mo_num_long_double(sum);
}

static void make(mo_symbol *symbol, const mo_operator *op, const mo_term *terms)
{
    const size_t degree = mo_operator_span(op);
    mo_pool *pool = mo_pool_alloc(120 + 2 * (long)degree + 2L * ilogb(mo_operator_gain(op) + 1));
    mo_poly top = mo_poly_zeros(pool, 0, 1), bottom = mo_poly_one(pool);
    mo_num *scale = mo_nums(pool, 1);
    for (size_t i = 0; i < op->count; i++) {
        const mo_term term = mo_term_copy(pool, &terms[i]);
        mo_poly q = mo_poly_cayley(term.lhs);
        mo_num_div(scale, bottom.c, q.c); /* keeps bottom(0) = 1, and so all in range */
        q = mo_poly_scale(q, scale);
        mo_num_mul(scale, scale, term.gamma);
        const mo_poly p = mo_poly_scale(mo_poly_cayley(term.rhs), scale);
        top = mo_poly_add(mo_poly_mul(top, q), mo_poly_mul(p, bottom));
        bottom = mo_poly_mul(bottom, q);
    }

    const size_t first_real = terms == op->ideal ? (size_t)op->accuracy.real_power / 2 : 0;
    symbol->op = op;
    symbol->degree = degree;
    for (size_t k = 0; k <= degree; k++) {
        symbol->re[k] = k < first_real ? 0 : on_circle(top, bottom, 2 * k, scale);
        symbol->im[k] = on_circle(top, bottom, 2 * k + 1, scale);
        symbol->denominator[k] = on_circle(bottom, bottom, 2 * k, scale);
    }
    mo_pool_free(pool);
}

void mo_symbol_make(mo_symbol *symbol, const mo_operator *op)
{
    make(symbol, op, mo_operator_terms(op));
}

void mo_symbol_make_ideal(mo_symbol *symbol, const mo_operator *op)
{
    make(symbol, op, op->ideal);
}

typedef struct {
    long double value, slope;
} jet;

static jet horner(const long double *c, size_t count, long double x, bool reversed)
{
    jet r = {0, 0};
    for (size_t k = 0; k < count; k++)
        r = (jet){r.value * x + c[reversed ? k : count - 1 - k], r.slope * x + r.value};
    return r;
}

/* Past pi/2 the same formulas hold with cot for tan and the coefficients reversed. */
long double complex mo_symbol_at(const mo_symbol *symbol, long double angle,
                                 long double complex *slope)
{
    const bool far = angle > 0.5L;
    const long double v = tanl(MO_PI / 2 * (far ? 1 - angle : angle)), x = v * v;
    const jet re = horner(symbol->re, symbol->degree + 1, x, far),
              im = horner(symbol->im, symbol->degree, x, far),
              d = horner(symbol->denominator, symbol->degree + 1, x, far);
    const long double complex value = re.value / d.value + I * (v * im.value / d.value);
    if (slope) {
        const long double complex by_v =
            2 * v * (re.slope - value * d.slope) + I * (im.value + 2 * x * im.slope);
        *slope = by_v / d.value * (far ? -1 - x : 1 + x) / 2;
    }
    return value;
}

/* d/dv of v^e P(x)/D(x), with x = v^2, has the numerator sum((2j + e - 2k) P_j D_k x^(j+k)). */
size_t mo_symbol_turns(const mo_symbol *symbol, mo_part part, long double angles[MO_MAX_TURNS])
{
    const size_t d = symbol->degree;
    const long double *p = part == MO_REAL_PART ? symbol->re : symbol->im;
    long double numerator[2 * d + 1];
    for (size_t n = 0; n <= 2 * d; n++) {
        long double sum = 0;
        for (size_t j = n > d ? n - d : 0; j <= MO_MIN(n, d); j++)
            sum += (long double)(4 * (long)j - 2 * (long)n + (part == MO_IMAGINARY_PART)) * p[j] *
                   symbol->denominator[n - j];
        numerator[n] = sum;
    }
    const size_t count = mo_positive_roots(numerator, 2 * d, angles + 1, 2 * d);
    for (size_t i = 1; i <= count; i++)
        angles[i] = atanl(sqrtl(angles[i])) * 2 / MO_PI;
    angles[0] = 0;
    angles[count + 1] = 1;
    return count + 2;
}
