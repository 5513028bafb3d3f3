/* The usual ways to do what the library does. All keep their factors, and are compiled for this
 * processor. */
#ifndef BENCH_BASELINES_H
#define BENCH_BASELINES_H

#include <stdbool.h>
#include <stddef.h>

/* c6 on a periodic line, which the Sherman-Morrison formula closes. */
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

/* Multiplies the n/2 + 1 modes of a real transform by i alpha / n. */
void differentiate_modes(double *modes, size_t n);

/* cN for N = 4 to 10, by LU factors of its one or two side diagonals. A period is closed by the
 * spikes of the Woodbury formula; a bounded line has one-sided first rows, which cost nothing
 * extra. */
typedef struct {
    size_t n, sides, pairs;
    bool periodic;
    double a[3];
    double *pivot, *lower[2], *upper[2], *spikes[4];
} banded;

enum { PENCIL = 16 };

banded banded_make(int order, size_t n, bool periodic);
void banded_clear(banded *b);
void banded_line(const banded *b, const double *restrict u, double *restrict w);
void banded_pencil(const banded *b, const double *restrict u,
                   double *restrict w); /* u[n][PENCIL] */

/* A step of Heun's method for u_t + u_x = 0; `work` has 2 n values. */
void heun_step(const banded *b, double cfl, double *restrict u, double *restrict work);

/* A step of the factored scheme for u_t = lap u on (n + 1)^2 nodes, line by line with dpttrs. */
void lapack_heat_step(size_t n, double ratio, const double *d, const double *e, double *restrict y,
                      double *restrict w);
void lapack_heat_factors(size_t n, double ratio, double *d, double *e);

#endif
