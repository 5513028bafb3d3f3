/* Integrates an interpolating spline in one pass, without finding its coefficients.
 *
 * With A the values of the B-splines at the points and w their integrals, the answer is
 *
 *     w' A^-1 y = (w' U^-1) (L^-1 y),    A = L U.
 *
 * Both factors come from forward sweeps, so only the last few rows are kept. A is totally positive,
 * and needs no pivoting (de Boor, A Practical Guide to Splines, chapter XIII). */
#include "sampled/interpolant.h"

enum { SPAN = MO_HIGHEST_INTERPOLANT + 1, KEPT = 8 };

typedef struct {
    mo_samples samples;
    ptrdiff_t n, degree;
} spline;

/* A row of U from its diagonal on, with its entries of L^-1 y and of w' U^-1. */
typedef struct {
    double entries[SPAN], value, weight;
} row;

/* The ends are repeated, and the points next to them are no knots. */
static double knot(const spline *s, ptrdiff_t i)
{
    ptrdiff_t point = i - (s->degree + 1) / 2;
    if (i <= s->degree)
        point = 0;
    if (i >= s->n)
        point = s->n - 1;
    return mo_sample(s->samples, point).x;
}

/* The values at x of the B-splines from number `first` on, by de Boor's recurrence. */
static void basis_at(const spline *s, ptrdiff_t first, double x, double *basis)
{
    double left[SPAN], right[SPAN];
    basis[0] = 1;
    for (ptrdiff_t k = 0; k < s->degree; k++) {
        left[k] = x - knot(s, first + s->degree - k);
        right[k] = knot(s, first + s->degree + k + 1) - x;
        double carried = 0;
        for (ptrdiff_t i = 0; i <= k; i++) {
            const double share = basis[i] / (right[i] + left[k - i]);
            basis[i] = carried + right[i] * share;
            carried = left[k - i] * share;
        }
        basis[k + 1] = carried;
    }
}

/* Finds row j from those before it. */
static void eliminate(const spline *s, ptrdiff_t j, row *rows)
{
    const ptrdiff_t degree = s->degree,
                    first = MO_MAX(0, MO_MIN(j - (degree - 1) / 2, s->n - 1 - degree));
    const mo_point point = mo_sample(s->samples, j);
    double basis[2 * SPAN] = {0};
    basis_at(s, first, point.x, basis);
    row r = {.value = point.y,
             .weight = (knot(s, j + degree + 1) - knot(s, j)) / (double)(degree + 1)};
    for (ptrdiff_t i = first; i < j; i++) {
        const row *above = &rows[i % KEPT];
        const double factor = basis[i - first] / above->entries[0];
        for (ptrdiff_t k = 1; k <= degree; k++)
            basis[i - first + k] -= factor * above->entries[k];
        r.value -= factor * above->value;
    }
    for (ptrdiff_t i = MO_MAX(0, j - degree); i < j; i++)
        r.weight -= rows[i % KEPT].weight * rows[i % KEPT].entries[j - i];
    for (ptrdiff_t k = 0; k <= degree; k++)
        r.entries[k] = basis[j - first + k];
    r.weight /= r.entries[0];
    rows[j % KEPT] = r;
}

double mo_interpolant_integral(mo_samples samples, int degree)
{
    const mo_abscissa *a = samples.abscissa;
    const spline s = {.samples = samples, .n = (ptrdiff_t)a->n, .degree = degree};
    row rows[KEPT];
    double sum = 0;
    for (ptrdiff_t j = 0; j < s.n; j++) {
        eliminate(&s, j, rows);
        sum += rows[j % KEPT].weight * rows[j % KEPT].value;
    }
    return a->x ? sum : sum * a->step;
}
