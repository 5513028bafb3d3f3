/* The usual ways to apply c6 on a periodic line: w_(j-1)/3 + w_j + w_(j+1)/3 = right side. Both keep
 * their factors, and close the period by the Sherman-Morrison formula. */
#ifndef BENCH_BASELINES_H
#define BENCH_BASELINES_H

#include <stddef.h>

typedef struct {
    size_t n;
    double h;
    double *inverse_pivot, *multiplier; /* Thomas */
    double *d, *e;                      /* LAPACK */
    double *spike;
} tridiagonal;

tridiagonal tridiagonal_make(size_t n, double h);
void tridiagonal_clear(tridiagonal *t);

void thomas_c6(const tridiagonal *t, const double *restrict u, double *restrict w);
void lapack_c6(const tridiagonal *t, const double *restrict u, double *restrict w);

#endif
