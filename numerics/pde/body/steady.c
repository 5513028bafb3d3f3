/* Newton's method with a search along each step. A linear problem takes one step, or a second to
 * mend what GMRES has lost to rounding. */
#include "pde/body/steady.h"

#include "pde/body/newton.h"

#include <string.h>

enum { MOST_STEPS = 200, MOST_HALVINGS = 50, MOST_DAMPINGS = 8, MOST_PRODUCTS = 600 };

#define NEWTON_TOLERANCE 1e-4 /* of the linear solves of a nonlinear problem */
#define GMRES_REACH 1e-13     /* what one solve can be trusted to gain */
#define REFINEMENT 0.03       /* what a further one is asked to */
#define SMALL_CHANGE 1e-5     /* of u: then the next would be rounding */
#define ROUNDING_CHANGE 1e-8  /* of u: a residual that this does not lower is rounding */
#define NEAR_EDGE 0.01        /* of a spacing */

typedef struct {
    mo_body *body;
    mo_steady_solve *solve;
    mo_implicit newton;
    double *u, *trial;
    double first, norm; /* of the residual */
} solver;

static void report(void *data, double fallen)
{
    const solver *s = data;
    mo_steady_solve *solve = s->solve;
    solve->iterations++;
    solve->reached = fallen * s->norm / s->first;
    if (solve->report)
        solve->report(solve->data, solve->iterations, solve->reached);
}

static mo_status measure(solver *s, double damping, const double *u, double *norm, mo_error *error)
{
    MO_TRY(mo_implicit_measure(&s->newton, (mo_stage){.sigma = damping}, u, error));
    *norm = sqrt(mo_dot(s->newton.residual, s->newton.residual, s->body->size));
    return MO_OK;
}

static void fill_free(const mo_body *b, double value, double *u)
{
    for (size_t node = 0; node < b->grid.size; node++)
        u[node] = b->kinds[node] == MO_FREE ? value : u[node];
}

static bool conducts(const mo_body *b)
{
    bool all = true;
    for (size_t i = 0; i < b->problem.part_count; i++)
        if (b->k[i].options.demand == MO_POSITIVE)
            all &= mo_largest(b->k[i].values, b->grid.size) > 0;
    return all;
}

/* The mean of the fixed values; or 1 if there are none, or if the formulas need it. */
static void guess(mo_body *b, double *u)
{
    const size_t size = b->grid.size;
    for (size_t k = 0; k < b->fields; k++) {
        double sum = 0;
        for (size_t i = 0; i < b->held_count; i++)
            sum += u[k * size + b->held[i]];
        fill_free(b, b->fixed_count ? sum / (double)b->fixed_count : 1, u + k * size);
    }
    if (mo_body_update(b, 0, u, NULL) == MO_OK && conducts(b))
        return;
    for (size_t k = 0; k < b->fields; k++)
        fill_free(b, 1, u + k * size);
}

/* A node very near a Dirichlet edge starts with its data. Else its residual would dwarf the rest.
 */
static void settle_edge(const mo_body *b, double *u)
{
    for (const mo_patch *patch = b->patches; patch < b->patches + b->patch_count; patch++) {
        const mo_places *p = &patch->places;
        if (p->face != MO_EDGE || patch->fixes || b->problem.faces[MO_EDGE].kind != MO_DIRICHLET)
            continue;
        for (size_t i = 0; i < p->count * b->fields; i++) {
            const size_t k = i / p->count, site = i % p->count, node = p->nodes[site];
            const mo_body_term *flux = &patch->flux[k];
            const bool near = p->distance[site] * p->scale[site] < NEAR_EDGE * b->volume[node];
            if (near && flux->slopes[k] && flux->slopes[k][site] < 0)
                u[k * b->grid.size + node] = flux->arrays[MO_FIRST_FIELD + k][site] -
                                             flux->values[site] / flux->slopes[k][site];
        }
    }
}

/* With no value fixed anywhere, what goes in must come out, to the accuracy of the grid. */
static mo_status check_balance(const solver *s, double gross, mo_error *error)
{
    const mo_body *b = s->body;
    double coarseness = 0;
    for (size_t a = 0; a < b->grid.rank; a++) {
        const bool exact = b->grid.periodic[a] && !b->problem.map && !b->mask && !b->high &&
                           b->source->rough.count == 0;
        coarseness += exact ? 1e-8 : 4 / pow((double)b->grid.intervals[a], 2);
    }
    for (size_t k = 0; k < b->fields; k++)
        if (fabs(s->newton.imbalance[k]) * s->newton.volume > fmin(coarseness, 0.1) * gross)
            return MO_FAIL(error, MO_EDATA,
                           "there is no solution: with no fixed face the source and the boundary "
                           "fluxes must have a mean of zero, but it is %g",
                           s->newton.imbalance[k]);
    return MO_OK;
}

/* Takes as much of the change as lowers the residual, and returns that share or 0. */
static double search(solver *s)
{
    const size_t size = s->body->size;
    for (int halvings = 0; halvings < (s->body->nonlinear ? MOST_HALVINGS : 1); halvings++) {
        const double share = ldexp(1, -halvings);
        double norm;
        mo_combine(&(mo_combination){s->trial, s->u, 1, {share}, {s->newton.change}}, size);
        if (measure(s, 0, s->trial, &norm, NULL) == MO_OK && norm < s->norm) {
            memcpy(s->u, s->trial, size * sizeof *s->u);
            s->norm = norm;
            return share;
        }
    }
    return 0;
}

/* A sigma at which the mass begins to count beside the smoothest mode. */
static double least_damping(const solver *s)
{
    const mo_body *b = s->body;
    const mo_network network = mo_body_network(b, 0, s->newton.links[0]);
    mo_network_diagonal(&network, s->trial);
    return mo_largest(s->trial, b->grid.size) / mo_largest(b->volume, b->grid.size) /
           pow((double)mo_problem_fineness(&b->problem), 2);
}

static mo_status give_up(const solver *s, mo_error *error)
{
    if (s->body->nonlinear)
        return MO_FAIL(
            error, MO_ENUMERIC,
            "Newton's method leaves %.2g of the first residual; there may be no solution, "
            "or it may need a nearer start from --init",
            s->norm / s->first);
    return MO_FAIL(error, MO_ENUMERIC,
                   "the residual is still %.2g of the first after %zu iterations",
                   s->norm / s->first, s->solve->iterations);
}

static mo_status iterate(solver *s, mo_error *error)
{
    mo_steady_solve *solve = s->solve;
    const mo_body *b = s->body;
    for (size_t dampings = 0; solve->newton_steps < MOST_STEPS && solve->iterations < solve->most &&
                              dampings <= MOST_DAMPINGS;) {
        const double wanted = solve->tolerance * s->first / s->norm,
                     tolerance = b->nonlinear ? NEWTON_TOLERANCE : fmax(wanted, GMRES_REACH);
        double fallen;
        if (solve->newton_steps++ > 0) {
            const double damping = dampings ? least_damping(s) * pow(10, (double)dampings - 1) : 0;
            MO_TRY(measure(s, damping, s->u, &s->norm, error));
        }
        MO_TRY(mo_implicit_step(&s->newton, tolerance,
                                MO_MIN(solve->most - solve->iterations, MOST_PRODUCTS), &fallen,
                                error));
        if (!b->nonlinear && s->newton.symmetric && fallen <= wanted) {
            mo_add_multiple(s->u, 1, s->newton.change, b->size);
            return MO_OK;
        }
        const double before = s->norm, change = mo_largest(s->newton.change, b->size),
                     share = search(s), size = mo_largest(s->u, b->size);
        solve->reached = s->norm / s->first;
        const bool small = !b->nonlinear || (dampings == 0 && change <= SMALL_CHANGE * size),
                   rounding = dampings == 0 && fallen <= tolerance &&
                              change <= ROUNDING_CHANGE * size && s->norm > before / 4;
        if ((solve->reached <= solve->tolerance && small) || rounding || s->norm == 0)
            return MO_OK;
        if (!b->nonlinear && s->norm > 0.9 * before)
            break;
        dampings = share > 0 ? 0 : dampings + 1;
    }
    return give_up(s, error);
}

/* A small residual may hide an error where k is small. Conjugate gradients see to that themselves;
 * after GMRES, short solves follow until one leaves an error within the tolerance. */
static mo_status refine(solver *s, mo_error *error)
{
    mo_steady_solve *solve = s->solve;
    const size_t size = s->body->size;
    bool settled = s->body->nonlinear || s->newton.symmetric;
    while (!settled && solve->reached > GMRES_REACH && solve->iterations < solve->most) {
        double fallen;
        MO_TRY(measure(s, 0, s->u, &s->norm, error));
        MO_TRY(mo_implicit_step(&s->newton, REFINEMENT,
                                MO_MIN(solve->most - solve->iterations, MOST_PRODUCTS), &fallen,
                                error));
        const double before = s->norm, left = REFINEMENT * mo_largest(s->newton.change, size);
        search(s);
        solve->reached = s->norm / s->first;
        settled = s->norm > before / 4 || left <= solve->tolerance * mo_largest(s->u, size);
    }
    return MO_OK;
}

static mo_status solve_with(solver *s, mo_error *error)
{
    mo_body *b = s->body;
    MO_TRY(mo_implicit_make(b, &s->newton, error));
    s->newton.report = report;
    s->newton.data = s;
    if (!(s->trial = mo_store_doubles(&s->newton.store, b->size)))
        return MO_NO_MEMORY(error);
    MO_TRY(mo_body_start(b, false, s->u, error));
    if (b->nonlinear && !b->problem.init)
        guess(b, s->u);
    MO_TRY(mo_check_definite(&b->problem, b->kinds, s->u, error));
    if (b->problem.inside) {
        MO_TRY(mo_body_update(b, 0, s->u, error));
        settle_edge(b, s->u);
    }
    MO_TRY(measure(s, 0, s->u, &s->first, error));
    s->norm = s->first;
    s->solve->floats = s->newton.floats[0];
    if (s->solve->report)
        s->solve->report(s->solve->data, 0, s->first > 0);
    double gross = 0;
    for (size_t i = 0; s->newton.volume > 0 && i < b->size; i++)
        gross += fabs(s->newton.residual[i]);
    if (s->first > 0) {
        MO_TRY(iterate(s, error));
        MO_TRY(refine(s, error));
    }
    return check_balance(s, gross, error);
}

mo_status mo_body_solve(mo_body *body, mo_steady_solve *solve, double *u, mo_error *error)
{
    solver s = {.body = body, .solve = solve, .u = u};
    const mo_status status = solve_with(&s, error);
    mo_implicit_clear(&s.newton);
    return status;
}
