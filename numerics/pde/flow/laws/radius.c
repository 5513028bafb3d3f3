/* The traces of a matrix's powers give its characteristic polynomial, by Newton's identities. The
 * roots are all real if Hermite's matrix of those traces is not negative. Laguerre's iteration then
 * closes in on the two outermost from outside, with order 3.
 *
 * The matrix is first shifted by its mean eigenvalue and scaled by their deviation, so that a fast
 * stream does not cost digits. */
#include "pde/flow/laws/radius.h"

enum { LAGUERRE_STEPS = 3, MOST = MO_MAX_FIELDS, LANES = MO_JACOBIAN_LANES };

#define NOT_REAL 1e-7    /* a pivot of Hermite's matrix that is this negative */
#define LEAST_PIVOT 1e-8 /* stands for the zero of a repeated root */

#define UNROLLED _Pragma("GCC unroll 4")

/* sums[p] is the trace of a^p, for p = 0 to m. */
MO_INLINE void find_traces(const size_t m, mo_few a[MOST][MOST], mo_few *sums)
{
    mo_few powers[2][MOST][MOST];
    mo_few(*last)[MOST] = a;
    sums[0] = (mo_few){0} + (double)m;
    sums[1] = (mo_few){0};
    UNROLLED
    for (size_t p = 2; p <= m; p++) {
        mo_few(*next)[MOST] = p % 2 ? powers[p / 2 % 2] : last;
        sums[p] = (mo_few){0};
        UNROLLED
        for (size_t j = 0; j < m; j++) {
            UNROLLED
            for (size_t k = 0; k < m; k++) {
                mo_few entry = p % 2 ? (mo_few){0} : last[j][k];
                UNROLLED
                for (size_t i = 0; i < m; i++)
                    if (p % 2)
                        entry += last[j][i] * a[i][k];
                next[j][k] = entry;
                sums[p] += entry * last[k][j];
            }
        }
        last = next;
    }
}

/* Gives the polynomial x^m + c[1] x^(m-1) + ..., and the traces up to that of power 2m - 2. */
MO_INLINE void find_polynomial(const size_t m, mo_few *sums, mo_few *c)
{
    UNROLLED
    for (size_t p = 1; p <= m; p++) {
        c[p] = sums[p];
        UNROLLED
        for (size_t i = 1; i < p; i++)
            c[p] += c[i] * sums[p - i];
        c[p] *= -1 / (double)p;
    }
    UNROLLED
    for (size_t p = m + 1; p + 2 <= 2 * m; p++) {
        sums[p] = (mo_few){0};
        UNROLLED
        for (size_t i = 2; i <= m; i++)
            sums[p] -= c[i] * sums[p - i];
    }
}

/* Adds nan to `mark` where a pivot is negative. */
MO_INLINE void check_real(const size_t m, const mo_few *sums, mo_few *mark)
{
    mo_few h[MOST][MOST];
    UNROLLED
    for (size_t j = 0; j < m; j++) {
        UNROLLED
        for (size_t k = j; k < m; k++)
            h[j][k] = sums[j + k];
    }
    UNROLLED
    for (size_t p = 0; p < m; p++) {
        double pivots[LANES];
        memcpy(pivots, &h[p][p], sizeof pivots);
#pragma omp simd
        for (size_t i = 0; i < LANES; i++)
            pivots[i] = pivots[i] < -NOT_REAL ? NAN : MO_MAX(pivots[i], LEAST_PIVOT);
        memcpy(&h[p][p], pivots, sizeof pivots);
        *mark += 0 * h[p][p];
        const mo_few inverse = p < 2 ? (mo_few){0} + 1 / (double)m : 1 / h[p][p];
        UNROLLED
        for (size_t j = p + 1; j < m; j++) {
            UNROLLED
            for (size_t k = j; k < m; k++)
                h[j][k] -= h[p][j] * inverse * h[p][k];
        }
    }
}

/* No root lies further out than sqrt(m - 1) deviations. `side` is 1 or -1. */
MO_INLINE void find_outermost(const size_t m, const mo_few *c, const double side, mo_few *root)
{
    const double n = (double)m;
    mo_few x = (mo_few){0} + sqrt(n - 1) * (m > 2 ? 1.001 : 1);
    for (size_t step = 0; step < (m > 2 ? LAGUERRE_STEPS : 0); step++) {
        mo_few value = x, slope = (mo_few){0} + 1, half_bend = {0};
        UNROLLED
        for (size_t p = 2; p <= m; p++) {
            half_bend = half_bend * x + slope;
            slope = slope * x + value;
            value = value * x + (p % 2 ? side : 1) * c[p];
        }
        mo_few spread = (n - 1) * ((n - 1) * slope * slope - 2 * n * value * half_bend);
        mo_take_roots(&spread, 1e-12);
        x -= n * value / (slope + spread);
    }
    *root = side * x;
}

MO_INLINE void find_radii(const size_t m, mo_jacobians matrices, size_t first, double *radii)
{
    mo_few a[MOST][MOST], mean = {0}, sums[2 * MOST] = {{0}}, c[MOST + 1], ends[2];
    UNROLLED
    for (size_t j = 0; j < m; j++) {
        UNROLLED
        for (size_t k = 0; k < m; k++)
            memcpy(&a[j][k], matrices[j * m + k] + first, sizeof(mo_few));
        mean += a[j][j] * (1 / (double)m);
    }
    UNROLLED
    for (size_t j = 0; j < m; j++)
        a[j][j] -= mean;
    find_traces(m, a, sums);
    mo_few deviation = sums[2] * (1 / (double)m);
    mo_take_roots(&deviation, -INFINITY);
    const mo_few inverse = 1 / deviation;
    mo_few scale = inverse;
    UNROLLED
    for (size_t p = 2; p <= m; p++)
        sums[p] *= scale *= inverse;
    find_polynomial(m, sums, c);
    check_real(m, sums, &mean);
    find_outermost(m, c, 1, &ends[0]);
    find_outermost(m, c, -1, &ends[1]);
    double high[LANES], low[LANES];
    ends[0] = mean + deviation * ends[0];
    ends[1] = -(mean + deviation * ends[1]);
    memcpy(high, &ends[0], sizeof high);
    memcpy(low, &ends[1], sizeof low);
#pragma omp simd
    for (size_t i = 0; i < LANES; i++)
        radii[first + i] = MO_MAX(high[i], low[i]);
}

/* The usual sizes are compiled by themselves, and so stay in registers. */
MO_CLONED void mo_real_radii(size_t m, mo_jacobians matrices, size_t count, double *radii)
{
    for (size_t first = 0; first < count; first += LANES) {
        if (m == 2)
            find_radii(2, matrices, first, radii);
        else if (m == 3)
            find_radii(3, matrices, first, radii);
        else if (m == 4)
            find_radii(4, matrices, first, radii);
        else
            find_radii(m, matrices, first, radii);
    }
}
