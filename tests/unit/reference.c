#include "reference.h"

#include "apply/kernel.h"
#include "design/family.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { RING = 1024 }; /* the responses of the random operators die out within half of this */

static uint64_t state;

void seed(uint64_t value)
{
    state = value;
}

size_t random_below(size_t limit)
{
    state = state * 6364136223846793005U + 1442695040888963407U;
    return (size_t)(state >> 33) % limit;
}

static int random_between(int low, int high)
{
    return low + (int)random_below((size_t)high - (size_t)low + 1);
}

double *random_values(size_t count)
{
    double *values = mo_doubles(count);
    for (size_t i = 0; i < count; i++)
        values[i] = (double)random_below(2000001) / 1e6 - 1;
    return values;
}

void use_instruction_set(size_t turn)
{
    static const char *const sets[] = {"none", "avx2", "avx512"};
    const mo_kernel *kernel;
    setenv("MO_SIMD", sets[turn % MO_COUNT(sets)], 1);
    if (mo_kernel_choose(&kernel, NULL) != MO_OK)
        unsetenv("MO_SIMD");
}

mo_operator *named(const char *name)
{
    mo_operator *op;
    assert_int_equal(mo_operator_named(name, &op, NULL), MO_OK);
    return op;
}

mo_operator *from_text(const char *text)
{
    FILE *stream = fmemopen((void *)text, strlen(text), "r");
    mo_operator *op;
    mo_error error;
    if (mo_operator_read(stream, &op, &error) != MO_OK)
        fail_msg("%s in\n%s", error.message, text);
    fclose(stream);
    return op;
}

mo_operator *wide_multioperator(size_t order)
{
    mo_pool *pool = mo_pool_alloc(MO_EXACT);
    mo_operator *op;
    assert_int_equal(mo_family_spread(mo_family_find("cud3"), MO_CHEBYSHEV, order - 2,
                                      mo_num_fraction(pool, -3, 1), mo_num_fraction(pool, 11, 4),
                                      MO_FLOATS, &op, NULL),
                     MO_OK);
    mo_pool_free(pool);
    return op;
}

/* The left side is diagonally dominant, and the right side is completed to a first derivative. */
static mo_operator *random_ratio(void)
{
    int lhs[7] = {0}, rhs[7] = {0}, moment = 0, sum = 0;
    for (int k = random_between(0, 3), last = random_between(4, 6); k <= last; k++) {
        lhs[k] = k == 3 ? 100 : random_between(-13, 13);
        rhs[k] = random_between(-50, 50);
        moment += lhs[k] - (k - 3) * rhs[k];
        sum += rhs[k];
    }
    rhs[4] += moment;
    rhs[3] -= sum + moment;
    char text[256] = "#: format=1 target=d1\n";
    for (int k = 0; k < 7; k++)
        snprintf(text + strlen(text), 32, "%d %d %d\n", k - 3, lhs[k], rhs[k]);
    return from_text(text);
}

static mo_operator *random_multioperator(void)
{
    static const struct {
        const char *name;
        int low, high; /* hundredths */
    } ranges[] = {{"cud3", 10, 120},     {"cud3a", 40, 300},    {"cud5", 80, 900},
                  {"cud5m", 10, 90},     {"central1", -20, 22}, {"central2", -20, 22},
                  {"sweep-d1", -30, 100}};
    const size_t pick = random_below(MO_COUNT(ranges));
    const int low = ranges[pick].low, high = ranges[pick].high, quarter = (high - low) / 4;
    mo_pool *pool = mo_pool_alloc(MO_EXACT);
    const mo_num *smin = mo_num_fraction(pool, low + random_between(0, quarter), 100),
                 *smax = mo_num_fraction(pool, high - random_between(0, quarter), 100);
    mo_operator *op;
    assert_int_equal(mo_family_spread(mo_family_find(ranges[pick].name), MO_CHEBYSHEV,
                                      2 + random_below(5), smin, smax, MO_FLOATS, &op, NULL),
                     MO_OK);
    mo_pool_free(pool);
    return op;
}

mo_operator *random_operator(void)
{
    static const char *const names[] = {"e2",  "e12", "c4",  "c6",  "c10", "c16",
                                        "l57", "l59", "c32", "pc4", "pc12"};
    const size_t kind = random_below(3);
    return kind == 0   ? named(names[random_below(MO_COUNT(names))])
           : kind == 1 ? random_ratio()
                       : random_multioperator();
}

static long double complex value_at(mo_poly p, const long double complex *roots, size_t n, size_t k)
{
    long double complex sum = 0;
    for (size_t i = 0; i < p.count; i++) {
        const size_t power = (size_t)((long)(n * MO_MAX_SPAN + i) + p.low);
        sum += mo_num_long_double(&p.c[i]) * roots[power * k % n];
    }
    return sum;
}

/* response[d] is the weight of u(j + d) in w(j), on a ring of n points. */
static void find_response(const mo_operator *op, size_t n, long double *response)
{
    long double complex roots[RING];
    for (size_t k = 0; k < n; k++)
        roots[k] = cexpl(2 * MO_PI * I * (long double)k / (long double)n);
    for (size_t k = 0; k < n; k++) {
        long double complex symbol = 0;
        for (const mo_term *t = op->terms; t < op->terms + op->count; t++)
            symbol += mo_num_long_double(t->gamma) * value_at(t->rhs, roots, n, k) /
                      value_at(t->lhs, roots, n, k);
        for (size_t d = 0; d < n; d++)
            response[d] += creall(symbol * conjl(roots[d * k % n])) / (long double)n;
    }
}

double *reference_apply(const mo_operator *op, const double *u, size_t n)
{
    const size_t ring = MO_MIN(n, RING);
    long double response[RING] = {0};
    find_response(op, ring, response);
    double *w = mo_doubles(n);
    for (size_t j = 0; j < n; j++) {
        long double sum = 0;
        for (size_t d = 0; d < ring; d++) {
            const size_t at = d < ring / 2 ? j + d : j + d + n - ring;
            sum += response[d] * u[at < n ? at : at - n];
        }
        w[j] = (double)sum;
    }
    return w;
}

double *apply_line_by_line(const mo_operator *op, mo_axis axis, const mo_end ends[2],
                           const double *u)
{
    double *w = mo_doubles(mo_axis_size(axis)), *line = mo_doubles(axis.n),
           *result = mo_doubles(axis.n);
    mo_plan *one;
    assert_int_equal(mo_plan_make(op, (mo_axis){1, axis.n, 1}, 1, ends, 1, &one, NULL), MO_OK);
    for (size_t i = 0; i < axis.outer * axis.inner; i++) {
        const size_t start = mo_line_start(axis, i);
        for (size_t j = 0; j < axis.n; j++)
            line[j] = u[start + j * axis.inner];
        mo_plan_apply(one, line, result);
        for (size_t j = 0; j < axis.n; j++)
            w[start + j * axis.inner] = result[j];
    }
    mo_plan_free(one);
    free(line);
    free(result);
    return w;
}

void assert_close(const double *got, const double *expected, size_t count, double tolerance)
{
    for (size_t i = 0; i < count; i++)
        if (!(fabs(got[i] - expected[i]) <= tolerance))
            fail_msg("value %zu of %zu is %.17g, not %.17g within %g", i, count, got[i],
                     expected[i], tolerance);
}

double rounding_of(const mo_operator *op)
{
    return 1e-13 * mo_operator_gain(op);
}
