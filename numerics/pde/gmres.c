/* Restarted GMRES, with modified Gram-Schmidt and Givens's rotations. GSL's needs a stored matrix.
 */
#include "pde/gmres.h"

#include <gsl/gsl_cblas.h>
#include <math.h>
#include <string.h>

double mo_gmres_dot(const mo_gmres *g, const double *u, const double *v)
{
    double sum = mo_dot(u, v, g->size);
    if (g->team)
        g->team->reduce(g->team, MO_SUM, &sum, 1);
    return sum;
}

static double normalise(const mo_gmres *g, double *v)
{
    const size_t size = g->size;
    const double length = sqrt(mo_gmres_dot(g, v, v));
    mo_combine_part(&(mo_combination){v, NULL, 1, {length > 0 ? 1 / length : 0}, {v}}, 0, size);
    return length;
}

mo_gmres mo_gmres_make(size_t size, size_t most, mo_store *store)
{
    return (mo_gmres){.size = size,
                      .most = most,
                      .basis = mo_store_doubles(store, (most + 1) * size),
                      .triangle = mo_store_doubles(store, (most + 3) * (most + 1)),
                      .work = mo_store_doubles(store, 2 * size)};
}

/* The first vector of the basis holds the residual. Adds the best correction from up to `most`
 * products to x, and returns their count. */
static size_t run_cycle(const mo_gmres *g, const mo_linear_system *system, double first,
                        double tolerance, size_t most, double *x, double *residual)
{
    const size_t n = g->size, pitch = g->most + 1;
    double *right = g->triangle + g->most * pitch, *cosines = right + pitch,
           *sines = cosines + pitch;
    size_t j = 0;
    for (right[0] = normalise(g, g->basis); j < most && fabs(right[j]) > tolerance * first; j++) {
        double *next = g->basis + (j + 1) * n, *column = g->triangle + j * pitch;
        system->precondition(system->data, next - n, g->work);
        system->multiply(system->data, g->work, next);
        for (size_t i = 0; i <= j; i++) {
            column[i] = mo_gmres_dot(g, next, g->basis + i * n);
            mo_add_multiple(next, -column[i], g->basis + i * n, n);
        }
        column[j + 1] = normalise(g, next);
        for (size_t i = 0; i < j; i++)
            cblas_drot(1, &column[i], 1, &column[i + 1], 1, cosines[i], sines[i]);
        cblas_drotg(&column[j], &column[j + 1], &cosines[j], &sines[j]);
        right[j + 1] = 0;
        cblas_drot(1, &right[j], 1, &right[j + 1], 1, cosines[j], sines[j]);
        if (system->report)
            system->report(system->data, fabs(right[j + 1]) / first);
    }
    *residual = fabs(right[j]);
    cblas_dtrsv(CblasColMajor, CblasUpper, CblasNoTrans, CblasNonUnit, (int)j, g->triangle,
                (int)pitch, right, 1);
    memset(g->work, 0, n * sizeof *g->work);
    for (size_t i = 0; i < j; i++)
        mo_add_multiple(g->work, right[i], g->basis + i * n, n);
    system->precondition(system->data, g->work, g->work + n);
    mo_add_multiple(x, 1, g->work + n, n);
    return j;
}

double mo_gmres_solve(const mo_gmres *g, const mo_linear_system *system, const double *b,
                      double tolerance, size_t products, double *x)
{
    const size_t n = g->size;
    const double first = sqrt(mo_gmres_dot(g, b, b));
    double residual = first;
    memset(x, 0, n * sizeof *x);
    memcpy(g->basis, b, n * sizeof *b);
    while (residual > tolerance * first) {
        const size_t used =
            run_cycle(g, system, first, tolerance, MO_MIN(g->most, products), x, &residual);
        products -= used;
        if (products == 0 || used < g->most)
            break;
        system->multiply(system->data, x, g->basis);
        mo_combine_part(&(mo_combination){g->basis, b, 1, {-1}, {g->basis}}, 0, n);
    }
    return first > 0 ? residual / first : 0;
}
