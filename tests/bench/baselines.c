#include "baselines.h"

#include <stdlib.h>

void dpttrf_(const int *n, double *d, double *e, int *info);
void dpttrs_(const int *n, const int *columns, const double *d, const double *e, double *b,
             const int *leading, int *info);

static const double side = 1.0 / 3;

static double *doubles(size_t n)
{
    double *array = calloc(n, sizeof *array);
    if (!array)
        abort();
    return array;
}

static void lapack_solve(const tridiagonal *t, double *w)
{
    const int n = (int)t->n, one = 1;
    int info;
    dpttrs_(&n, &one, t->d, t->e, w, &n, &info);
}

/* The periodic matrix is a plain one plus side v v', where v is 1 at both ends. */
tridiagonal tridiagonal_make(size_t n, double h)
{
    const tridiagonal t = {n, h, doubles(n), doubles(n), doubles(n), doubles(n), doubles(n)};
    for (size_t j = 0; j < n; j++) {
        t.d[j] = j == 0 || j == n - 1 ? 1 - side : 1;
        t.e[j] = side;
        t.inverse_pivot[j] = 1 / (t.d[j] - (j ? side * t.multiplier[j - 1] : 0));
        t.multiplier[j] = side * t.inverse_pivot[j];
    }
    const int count = (int)n;
    int info;
    dpttrf_(&count, t.d, t.e, &info);
    t.spike[0] = t.spike[n - 1] = side;
    lapack_solve(&t, t.spike);
    const double scale = 1 / (1 + t.spike[0] + t.spike[n - 1]);
    for (size_t j = 0; j < n; j++) /* denormals would slow the baselines unfairly */
        t.spike[j] = t.spike[j] * t.spike[j] < 1e-60 ? 0 : t.spike[j] * scale;
    return t;
}

void tridiagonal_clear(tridiagonal *t)
{
    free(t->inverse_pivot);
    free(t->multiplier);
    free(t->d);
    free(t->e);
    free(t->spike);
}

static inline double wrapped_side(const tridiagonal *t, const double *u, size_t j)
{
    const size_t n = t->n;
    return (7.0 / 9 * (u[(j + 1) % n] - u[(j + n - 1) % n]) +
            1.0 / 36 * (u[(j + 2) % n] - u[(j + n - 2) % n])) /
           t->h;
}

static void close_period(const tridiagonal *t, double *restrict w)
{
    const double ends = w[0] + w[t->n - 1], *restrict spike = t->spike;
    for (size_t j = 0; j < t->n; j++)
        w[j] -= ends * spike[j];
}

/* The right side is fused into the forward sweep, and each sweep has one multiply-add in its chain
 * of dependence. */
void thomas_c6(const tridiagonal *t, const double *restrict u, double *restrict w)
{
    const size_t n = t->n;
    const double a = 7.0 / 9 / t->h, b = 1.0 / 36 / t->h;
    const double *restrict pivot = t->inverse_pivot, *restrict m = t->multiplier;
    double y = 0;
    for (size_t j = 0; j < 2; j++)
        w[j] = y = wrapped_side(t, u, j) * pivot[j] - m[j] * y;
    for (size_t j = 2; j < n - 2; j++)
        w[j] = y = __builtin_fma(-m[j], y,
                                 (a * (u[j + 1] - u[j - 1]) + b * (u[j + 2] - u[j - 2])) * pivot[j]);
    for (size_t j = n - 2; j < n; j++)
        w[j] = y = wrapped_side(t, u, j) * pivot[j] - m[j] * y;
    for (size_t j = n - 1; j-- > 0;)
        w[j] = y = w[j] - m[j] * y;
    close_period(t, w);
}

void lapack_c6(const tridiagonal *t, const double *restrict u, double *restrict w)
{
    const size_t n = t->n;
    const double a = 7.0 / 9 / t->h, b = 1.0 / 36 / t->h;
    for (size_t j = 2; j < n - 2; j++)
        w[j] = a * (u[j + 1] - u[j - 1]) + b * (u[j + 2] - u[j - 2]);
    for (size_t j = 0; j < 2; j++) {
        w[j] = wrapped_side(t, u, j);
        w[n - 1 - j] = wrapped_side(t, u, n - 1 - j);
    }
    lapack_solve(t, w);
    close_period(t, w);
}
