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
        w[j] = y = __builtin_fma(
            -m[j], y, (a * (u[j + 1] - u[j - 1]) + b * (u[j + 2] - u[j - 2])) * pivot[j]);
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

void differentiate_modes(double *modes, size_t n)
{
    const double step = 2 * 3.14159265358979323846 / (double)n / (double)n;
    for (int k = 0; k <= (int)n / 2; k++, modes += 2) {
        const double re = modes[0];
        modes[0] = -step * k * modes[1];
        modes[1] = step * k * re;
    }
}

#define INLINE static inline __attribute__((always_inline))

/* The sweeps for one line, or for a pencil of them in vector registers. With `u`, the right side is
 * formed as the forward sweep needs it. */
typedef double pencil
    __attribute__((vector_size(PENCIL / 2 * sizeof(double)), aligned(sizeof(double))));

/* NOLINTBEGIN(bugprone-macro-parentheses): `type` is a type */
#define DEFINE_SOLVE(name, type, parts)                                                            \
    INLINE void name(const banded *b, const type *restrict u, type *restrict w,                    \
                     const size_t sides, const size_t pairs, bool close)                           \
    {                                                                                              \
        const size_t n = b->n;                                                                     \
        type last[parts] = {0}, older[parts] = {0}, ends[4][parts];                                \
        for (size_t j = 0; j < n; j++) {                                                           \
            for (size_t c = 0; c < (parts); c++) {                                                 \
                type right = pairs ? (type){0} : w[j];                                             \
                for (size_t k = 1; k <= pairs; k++)                                                \
                    right += b->a[k - 1] * (u[(j + k < n ? j + k : j + k - n) * (parts) + c] -     \
                                            u[(j >= k ? j - k : j + n - k) * (parts) + c]);        \
                right *= b->pivot[j];                                                              \
                if (sides > 1)                                                                     \
                    right -= b->lower[1][j] * older[c];                                            \
                older[c] = last[c];                                                                \
                w[j * (parts) + c] = last[c] = right - b->lower[0][j] * last[c];                   \
            }                                                                                      \
        }                                                                                          \
        for (size_t j = n; j-- > 0;) {                                                             \
            for (size_t c = 0; c < (parts); c++) {                                                 \
                type right = w[j * (parts) + c];                                                   \
                if (sides > 1)                                                                     \
                    right -= b->upper[1][j] * older[c];                                            \
                older[c] = last[c];                                                                \
                w[j * (parts) + c] = last[c] = right - b->upper[0][j] * last[c];                   \
            }                                                                                      \
        }                                                                                          \
        for (size_t k = 0; k < 2 * sides; k++)                                                     \
            for (size_t c = 0; c < (parts); c++)                                                   \
                ends[k][c] = w[(k < sides ? k : n - 2 * sides + k) * (parts) + c];                 \
        for (size_t j = 0; j < (close ? n : 0); j++)                                               \
            for (size_t c = 0; c < (parts); c++)                                                   \
                for (size_t k = 0; k < 2 * sides; k++)                                             \
                    w[j * (parts) + c] -= b->spikes[k][j] * ends[k][c];                            \
    }

/* NOLINTEND(bugprone-macro-parentheses) */
DEFINE_SOLVE(solve_line, double, 1)
DEFINE_SOLVE(solve_pencil, pencil, 2)

#define SOLVE(name, u, w)                                                                          \
    (b->pairs == 1   ? name(b, u, w, 1, 1, b->periodic)                                            \
     : b->sides == 1 ? name(b, u, w, 1, 2, b->periodic)                                            \
     : b->pairs == 2 ? name(b, u, w, 2, 2, b->periodic)                                            \
                     : name(b, u, w, 2, 3, b->periodic))

void banded_line(const banded *b, const double *restrict u, double *restrict w)
{
    SOLVE(solve_line, u, w);
}

void banded_pencil(const banded *b, const double *restrict u, double *restrict w)
{
    SOLVE(solve_pencil, (const pencil *)u, (pencil *)w);
}

banded banded_make(int order, size_t n, bool periodic)
{
    static const double table[4][5] = {{1.0 / 4, 0, 3.0 / 4},
                                       {1.0 / 3, 0, 7.0 / 9, 1.0 / 36},
                                       {4.0 / 9, 1.0 / 36, 20.0 / 27, 25.0 / 216},
                                       {0.5, 0.05, 17.0 / 24, 101.0 / 600, 1.0 / 600}};
    const double *c = table[order / 2 - 2];
    const size_t sides = (size_t)order / 4;
    banded b = {n,
                sides,
                (size_t)order / 2 - sides,
                periodic,
                {c[2], c[3], c[4]},
                doubles(n),
                {doubles(n), doubles(n)},
                {doubles(n), doubles(n)},
                {doubles(n), doubles(n), doubles(n), doubles(n)}};
    for (size_t j = 0; j < n; j++) {
        const double l2 = j > 1 ? c[1] : 0,
                     l1 = j > 0 ? c[0] - (j > 1 ? l2 * b.upper[0][j - 2] : 0) : 0;
        b.pivot[j] =
            1 / (1 - (j > 0 ? l1 * b.upper[0][j - 1] : 0) - (j > 1 ? l2 * b.upper[1][j - 2] : 0));
        b.lower[0][j] = l1 * b.pivot[j];
        b.lower[1][j] = l2 * b.pivot[j];
        b.upper[0][j] = j + 1 < n ? (c[0] - (j > 0 ? l1 * b.upper[1][j - 1] : 0)) * b.pivot[j] : 0;
        b.upper[1][j] = j + 2 < n ? c[1] * b.pivot[j] : 0;
    }

    /* Spike k is the plain solution for the corner entries of column ends[k], times (1 + their
     * ends)^-1. */
    size_t ends[4];
    for (size_t k = 0; k < 2 * sides; k++) {
        ends[k] = k < sides ? k : n - 2 * sides + k;
        for (size_t d = 1; d <= sides; d++)
            if (k < sides ? d > k : ends[k] + d >= n)
                b.spikes[k][k < sides ? n + k - d : ends[k] + d - n] = c[d - 1];
        solve_line(&b, NULL, b.spikes[k], 2, 0, false);
    }
    double m[4][4];
    for (size_t i = 0; i < 4 * sides * sides; i++)
        m[i / (2 * sides)][i % (2 * sides)] =
            (i / (2 * sides) == i % (2 * sides)) + b.spikes[i % (2 * sides)][ends[i / (2 * sides)]];
    for (size_t k = 0; k < 2 * sides; k++) {
        for (size_t turn = 0; turn < 2 * sides; turn++) {
            const size_t other = (k + turn) % (2 * sides);
            const double factor = turn ? m[k][other] : 1 - 1 / m[k][k];
            for (size_t i = 0; i < 2 * sides; i++)
                m[i][other] -= factor * m[i][k];
            for (size_t j = 0; j < n; j++) {
                const double value = b.spikes[other][j] - factor * b.spikes[k][j];
                b.spikes[other][j] = value * value < 1e-60 ? 0 : value;
            }
        }
    }
    return b;
}

void banded_clear(banded *b)
{
    double *const all[] = {b->pivot,     b->lower[0],  b->lower[1],  b->upper[0], b->upper[1],
                           b->spikes[0], b->spikes[1], b->spikes[2], b->spikes[3]};
    for (size_t i = 0; i < sizeof all / sizeof *all; i++)
        free(all[i]);
}

void heun_step(const banded *b, double cfl, double *restrict u, double *restrict work)
{
    double *restrict w = work, *restrict stage = work + b->n;
    banded_line(b, u, w);
    for (size_t j = 0; j < b->n; j++)
        stage[j] = u[j] - cfl * w[j];
    banded_line(b, stage, w);
    for (size_t j = 0; j < b->n; j++)
        u[j] = (u[j] + stage[j] - cfl * w[j]) / 2;
}

void lapack_heat_factors(size_t n, double ratio, double *d, double *e)
{
    const int count = (int)n - 1;
    int info;
    for (int i = 0; i < count; i++) {
        d[i] = 1 + ratio;
        e[i] = -ratio / 2;
    }
    dpttrf_(&count, d, e, &info);
}

void lapack_heat_step(size_t n, double ratio, const double *d, const double *e, double *restrict y,
                      double *restrict w)
{
    const size_t row = n + 1;
    const int count = (int)n - 1, one = 1;
    int info;
    double column[n];
    for (size_t i = 1; i < n; i++) {
        for (size_t at = i * row + 1; at < i * row + n; at++)
            w[at] = ratio * (y[at - 1] + y[at + 1] + y[at - row] + y[at + row] - 4 * y[at]);
        dpttrs_(&count, &one, d, e, w + i * row + 1, &count, &info);
    }
    for (size_t j = 1; j < n; j++) {
        for (size_t i = 1; i < n; i++)
            column[i - 1] = w[i * row + j];
        dpttrs_(&count, &one, d, e, column, &count, &info);
        for (size_t i = 1; i < n; i++)
            y[i * row + j] += column[i - 1];
    }
}
