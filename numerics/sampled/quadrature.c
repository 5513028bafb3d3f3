/* Integrates sampled data by a rule of given order, and sums the parts. */
#include "sampled/quadrature.h"

#include <math.h>
#include <stdlib.h>

enum { USUAL_CLOSURE = 12, INTERVALS_PER_THREAD = 1 << 14, TOP_MODES = 3 };

#define COARSE                                                                                     \
    0.4 /* an error of this share of the integral shows that the orders do not converge */
#define COARSE_MARGIN 1.4 /* standard deviations */

static const mo_probe probe = {.integral = true};

typedef struct {
    double sum, lost;
} accumulator;

/* Neumaier's compensated sum. */
static double accumulate(accumulator *a, double x)
{
    const double sum = a->sum + x;
    a->lost += fabs(a->sum) >= fabs(x) ? a->sum - sum + x : x - sum + a->sum;
    a->sum = sum;
    return sum + a->lost;
}

double mo_total(const double *pieces, size_t count)
{
    accumulator a = {0, 0};
    for (size_t j = 0; j < count; j++)
        accumulate(&a, pieces[j]);
    return a.sum + a.lost;
}

void mo_running_sums(double *pieces, size_t count)
{
    accumulator a = {0, 0};
    double sum = 0;
    for (size_t j = 0; j < count; j++) {
        const double piece = pieces[j];
        pieces[j] = sum;
        sum = accumulate(&a, piece);
    }
    pieces[count] = sum;
}

size_t mo_intervals(const mo_abscissa *a)
{
    return a->n - (a->ends[0] != MO_PERIODIC);
}

/* On a wild grid a polynomial can swing far outside its data. Returns the most points, up to
 * `count`, whose mean over the interval stays near their values. */
static size_t tame_count(const mo_newton *f, size_t count)
{
    double low = f->y[0], high = f->y[0];
    size_t tame = 2;
    for (size_t m = 2; m <= count; m++) {
        low = MO_MIN(low, f->y[m - 1]);
        high = MO_MAX(high, f->y[m - 1]);
        const bool balanced = m % 2 == 0 || m == count;
        if (balanced &&
            fabs(f->value[m] / f->basis[0] - (low + high) / 2) <= (high - low) + 1e-9 * fabs(high))
            tame = m;
    }
    return tame;
}

static double piece(mo_samples s, mo_widths widths, size_t j, size_t *lowered)
{
    mo_newton f;
    mo_newton_fit(&f, s, probe, (ptrdiff_t)j,
                  mo_points_near(s.abscissa, probe, widths, (ptrdiff_t)j));
    const size_t count = s.abscissa->x ? tame_count(&f, f.count) : f.count;
    *lowered += count < f.count;
    return f.value[count];
}

/* Returns on how many intervals the order had to be lowered. */
static size_t integrate_at_orders(mo_samples s, mo_orders orders, double *pieces)
{
    const mo_widths widths = mo_orders_widths(orders, probe);
    const size_t count = mo_intervals(s.abscissa);
    size_t lowered = 0;
    if (count <= INTERVALS_PER_THREAD) {
        for (size_t j = 0; j < count; j++)
            pieces[j] = piece(s, widths, j, &lowered);
        return lowered;
    }
#pragma omp parallel for reduction(+ : lowered)
    for (size_t j = 0; j < count; j++)
        pieces[j] = piece(s, widths, j, &lowered);
    return lowered;
}

/* The trapezoid rule on a period is wrong only by aliases, which the highest modes bound. */
static double aliasing(mo_samples s)
{
    const size_t n = s.abscissa->n;
    double largest = 0;
    for (size_t k = n / 2; k > 0 && k + TOP_MODES > n / 2 && 3 * k > n; k--) {
        long double complex sum = 0;
        for (size_t j = 0; j < n; j++)
            sum += s.y[j * s.stride] *
                   cexp(I * (double)(2 * MO_PI * (long double)(j * k % n) / (long double)n));
        largest = fmax(largest, (double)cabsl(sum));
    }
    return 2 * largest * fabs(s.abscissa->step);
}

void mo_limit_error(mo_samples s, mo_integral *integral)
{
    if (integral->error <= integral->size / 2)
        return;
    const mo_abscissa *a = s.abscissa;
    double lower = 0, upper = 0;
    for (size_t j = 0; j < mo_intervals(a); j++) {
        const double width = mo_abscissa_at(a, (double)j + 1) - mo_abscissa_at(a, (double)j);
        const double left = width * s.y[j * s.stride];
        const double right = width * s.y[(j + 1) % a->n * s.stride];
        lower += MO_MIN(left, right);
        upper += MO_MAX(left, right);
    }
    const double bracket = fmax(fabs(integral->value - lower), fabs(integral->value - upper));
    integral->error = fmin(integral->error, fmax(bracket, integral->noise));
}

/* In a table of one sign that is too coarse for the orders to converge, their differences overstate
 * the error, and a peak passes for noise. The part of each interval then lies anywhere between its
 * two rectangles, independently of the others. That gives a tighter estimate, but one that is blind
 * to a peak between two rows. */
static void tighten_for_coarse_table(mo_samples s, mo_integral *integral)
{
    const mo_abscissa *a = s.abscissa;
    const double size = fabs(integral->value);
    if (!(integral->error > COARSE * size) || size == 0)
        return;
    double trapezoids = 0, variance = 0; /* in units of the integral */
    for (size_t j = 0; j < mo_intervals(a); j++) {
        const double width = mo_abscissa_at(a, (double)j + 1) - mo_abscissa_at(a, (double)j),
                     left = width * s.y[j * s.stride] / integral->value,
                     right = width * s.y[(j + 1) % a->n * s.stride] / integral->value;
        if (left < 0 || right < 0)
            return;
        trapezoids += (left + right) / 2;
        variance += (right - left) * (right - left) / 12;
    }
    const double share = hypot(COARSE_MARGIN * sqrt(variance), trapezoids - 1);
    integral->unresolved = integral->error > size / 2;
    integral->error = fmin(integral->error, size * fmax(share, COARSE));
}

/* What was given, and otherwise what the data allow. */
static mo_orders complete(const mo_abscissa *a, mo_orders given, mo_orders chosen)
{
    mo_orders orders = given.order ? given : chosen;
    for (size_t side = 0; side < 2; side++) {
        int *closure = &orders.closure[side];
        *closure = given.closure[side] ? given.closure[side] : MO_MIN(orders.order, USUAL_CLOSURE);
        if (a->ends[side] == MO_POLYNOMIAL)
            *closure = (int)MO_MIN((size_t)MO_MAX(*closure, 2), a->n);
    }
    return orders;
}

mo_status mo_integrate(mo_samples s, mo_orders given, double *pieces, mo_integral *integral,
                       mo_error *error)
{
    const mo_abscissa *a = s.abscissa;
    if (mo_intervals(a) == 0)
        return MO_FAIL(error, MO_EDATA, "an integral needs at least 2 rows");
    if (given.order % 2)
        return MO_FAIL(error, MO_EINVAL, "a central rule has an even order, not %d", given.order);
    MO_TRY(mo_integrate_adaptively(s, pieces, integral, error));
    MO_TRY(mo_try_logarithm(s, pieces, integral, error));
    mo_limit_error(s, integral);
    if (a->ends[0] == MO_PERIODIC && !a->x && a->n > 2)
        integral->error = fmin(integral->error, fmax(2 * aliasing(s), integral->noise));
    tighten_for_coarse_table(s, integral);
    if (!given.order && !given.closure[0] && !given.closure[1])
        return MO_OK;

    integral->rule = MO_CORRECTED_RULE;
    integral->orders = complete(a, given, integral->orders);
    integral->lowered = integrate_at_orders(s, integral->orders, pieces);
    const double value = mo_total(pieces, mo_intervals(a));
    integral->error += fabs(value - integral->value);
    integral->value = value;
    return MO_OK;
}
