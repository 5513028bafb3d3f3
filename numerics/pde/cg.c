/* Hestenes and Stiefel's iteration, in few passes over memory. */
#include "pde/cg.h"

#include <math.h>
#include <string.h>

mo_cg mo_cg_make(size_t size, mo_store *store)
{
    return (mo_cg){.size = size,
                   .direction = mo_store_doubles(store, size),
                   .work = mo_store_doubles(store, size)};
}

/* Returns the residual's new norm. The direction's product is in `work`. */
static double lower_residual(const mo_cg *cg, double step, double *residual)
{
    double squares = 0;
    for (size_t first = 0; first < cg->size; first += MO_BLOCK) {
        const size_t count = MO_MIN(MO_BLOCK, cg->size - first);
        mo_add_multiple(residual + first, -step, cg->work + first, count);
        squares += mo_dot(residual + first, residual + first, count);
    }
    return sqrt(squares);
}

/* x takes the last step only now, while the direction is read anyway. */
static void turn(const mo_cg *cg, double last_step, double kept, double *x)
{
    const mo_combination next = {.out = cg->direction,
                                 .base = cg->work,
                                 .count = 1,
                                 .weights = {kept},
                                 .vectors = {cg->direction}};
    for (size_t first = 0; first < cg->size; first += MO_BLOCK) {
        const size_t count = MO_MIN(MO_BLOCK, cg->size - first);
        mo_add_multiple(x + first, last_step, cg->direction + first, count);
        mo_combine_part(&next, first, count);
    }
}

/* After a step in which the residual fell by `rate`, and which x is yet to take. */
static bool has_settled(const mo_cg *cg, double step, double rate, double tolerance,
                        const double *x)
{
    enum { MARGIN = 10 }; /* by which the next step is taken to exceed what that rate promises */
    const double change = fabs(step) * mo_largest(cg->direction, cg->size);
    return change * fmin(1, MARGIN * rate) <= tolerance * fmax(mo_largest(x, cg->size), change);
}

double mo_cg_solve(const mo_cg *cg, const mo_linear_system *system, double *b, double tolerance,
                   size_t products, double *x)
{
    const double first = sqrt(mo_dot(b, b, cg->size));
    double fallen = first == 0 ? 0 : 1, before = 1, step = 0;
    bool done = fallen <= tolerance;
    memset(x, 0, cg->size * sizeof *x);
    for (size_t i = 0; i < products && !done; i++) {
        double *preconditioned = i == 0 ? cg->direction : cg->work;
        system->precondition(system->data, b, preconditioned);
        const double now = mo_dot(b, preconditioned, cg->size);
        if (i > 0)
            turn(cg, step, now / before, x);
        system->multiply(system->data, cg->direction, cg->work);
        const double curvature = mo_dot(cg->direction, cg->work, cg->size);
        if (curvature == 0) /* nothing is left that the matrix can act on */
            return fallen;
        step = now / curvature;
        const double rate = lower_residual(cg, step, b) / first / fallen;
        fallen *= rate;
        done = isnan(fallen) ||
               (fallen <= tolerance && (!cg->settles || has_settled(cg, step, rate, tolerance, x)));
        before = now;
        if (system->report)
            system->report(system->data, fallen);
    }
    if (step != 0)
        mo_add_multiple(x, step, cg->direction, cg->size);
    return fallen;
}
