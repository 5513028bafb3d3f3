/* A step that is explicit, yet far longer than rk8's if the fast modes only decay. It is
 * Martin-Vaquero and Kleefeld's extrapolation of Chebyshev's method.
 *
 * With s stages, that method of order 1 multiplies a mode by T_s(w0 + w1 z)/T_s(w0), where z is the
 * step times its eigenvalue. That is small for z down to -0.4 s^2. The whole step is crossed in
 * 1, 2, ... 6 such parts, and the results are extrapolated to parts of no length. */
#include "pde/equation/equation.h"

#include <string.h>

enum { ORDER = MO_STIFF_ORDER };

/* T_s(w0) is the cosh of this. About 2 would be stable, but the fast modes would then lag behind
 * the slow ones that drive them, and force far shorter steps. */
#define DAMPING 5.0
#define MARGIN 1.1 /* by which the radius may grow within a step */

/* How far along the negative axis it is stable, over s^2. */
static double reach(void)
{
    return 2 * tanh(DAMPING) / DAMPING / MARGIN;
}

double mo_stiff_step_for(double stages, double radius)
{
    return reach() * stages * stages / radius;
}

/* Changes are kept apart from u, and each as a sum of moves, so that little is lost to rounding. */
typedef struct {
    const double *u, *rate;
    double *move, *change, *next;
    double kept, weight; /* the new move is kept move + weight rate */
} stage;

MO_CLONED static double advance(const void *data, size_t first, size_t count)
{
    const stage s = *(const stage *)data;
#pragma omp simd
    for (size_t i = first; i < first + count; i++) {
        s.move[i] = s.kept * s.move[i] + s.weight * s.rate[i];
        s.change[i] += s.move[i];
        s.next[i] = s.u[i] + s.change[i];
    }
    return 0;
}

/* Leaves the change over the whole step in s.change. Time is moved on as a field with the rate 1
 * would be. */
static void cross(mo_free_equation *e, const mo_era *era, double dt, size_t parts, size_t stages,
                  stage s)
{
    const double angle = DAMPING / (double)stages,
                 w1 = sinh(angle) / ((double)stages * tanh(DAMPING)), length = dt / (double)parts;
    double elapsed = 0, tick = 0, *rate = e->stages[1];
    memset(s.move, 0, e->size * sizeof *s.move);
    memset(s.change, 0, e->size * sizeof *s.change);
    for (size_t i = 0; i < parts * stages; i++) {
        const double j = (double)(i % stages), after = cosh((j + 1) * angle);
        if (i > 0)
            mo_equation_rate(e, mo_era_time(era, e->control.t + elapsed), s.next, rate);
        s.rate = i > 0 ? rate : e->stages[0];
        s.kept = j > 0 ? cosh((j - 1) * angle) / after : 0;
        s.weight = (j > 0 ? 2 : 1) * w1 * length * cosh(j * angle) / after;
        mo_for_blocks(e->size, true, advance, &s);
        tick = s.kept * tick + s.weight;
        elapsed += tick;
    }
}

/* The weight of the result of so many parts, among those of `fewest` to ORDER parts. */
static double extrapolation_weight(size_t parts, size_t fewest)
{
    double weight = parts >= fewest;
    for (size_t other = fewest; other <= ORDER; other++)
        if (other != parts)
            weight *= (double)parts / ((double)parts - (double)other);
    return weight;
}

void mo_stiff_step(mo_free_equation *e, const mo_era *era, double dt, double radius, double *error)
{
    const size_t stages = (size_t)ceil(sqrt(dt * radius / reach()));
    const stage s = {.u = e->u, .move = e->stages[2], .change = e->stages[3], .next = e->next};
    double *sum = e->stages[4];
    memset(sum, 0, e->size * sizeof *sum);
    memset(error, 0, e->size * sizeof *error);
    for (size_t parts = 1; parts <= ORDER; parts++) {
        const double weight = extrapolation_weight(parts, 1);
        cross(e, era, dt, parts, stages, s);
        mo_add_multiple(sum, weight, s.change, e->size);
        mo_add_multiple(error, weight - extrapolation_weight(parts, 2), s.change, e->size);
    }
    mo_combine(
        &(mo_combination){
            .out = e->next, .base = e->u, .count = 1, .weights = {1}, .vectors = {sum}},
        e->size);
}
