/* The two canonical steppers. Each forms G, solves B w = G, and turns the quotient w into the new
 * layer; the table of methods says what G, B and w are. */
#include "pde/diffusion/march.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SOLVE_TOLERANCE 1e-13
#define GROWTH_BOUND 1e100

enum { MOST_ITERATIONS = 100000 };

static const mo_form *regularizer(const mo_march *s)
{
    const mo_medium *m = s->setup.medium;
    return mo_uses_regularizer(s->setup.scheme.method, m) ? &m->a0 : &m->a;
}

static bool is_one_line(const mo_medium *m, const mo_form *form)
{
    return m->grid->rank == 1 && !m->setup.inside &&
           (form == &m->a0 || (m->fields == 1 && !m->setup.op));
}

static void solve_factorized(mo_march *s, const mo_form *form, double shift, double weight,
                             const mo_combination *then)
{
    mo_factorized *b = &s->factorized;
    if (b->form != form || b->shift != shift || b->weight != weight || s->setup.medium->unsteady) {
        b->form = form;
        mo_factorized_set(b, shift, weight);
    }
    mo_factorized_solve(b, s->w, then);
}

/* B = E + weight form + extra. */
static mo_status solve_whole(mo_march *s, const mo_form *form, double weight, const mo_form *extra,
                             mo_error *error)
{
    if (!extra && is_one_line(s->setup.medium, form)) {
        solve_factorized(s, form, 1, weight, NULL);
        return MO_OK;
    }
    return mo_iterative_solve(
        &(mo_iterative){form, 1, weight, extra, MO_CG, SOLVE_TOLERANCE, MOST_ITERATIONS, s->work},
        s->w, error);
}

static void add_mass(const mo_march *s, double factor, const double *y, double *out)
{
    if (s->setup.scheme.mass != 0)
        mo_form_apply(&s->mass, factor, y, out, true);
}

/* With the mass operator M: (M + c R_1) w_1 = G, and (M + c R_a) w_a = M w_(a-1). An M that varies
 * does not commute with those factors, so then M + c R is solved whole. */
static mo_status solve_with_mass(mo_march *s, double weight, mo_error *error)
{
    const mo_medium *m = s->setup.medium;
    if (s->setup.beta)
        return solve_whole(s, &m->a0, weight, &s->mass, error);
    for (size_t a = 0; a < m->grid->rank; a++) {
        if (a > 0) {
            memcpy(s->work, s->w, m->size * sizeof *s->w);
            add_mass(s, 1, s->work, s->w);
            mo_medium_put_fixed(m, NULL, s->w);
        }
        mo_form one_axis = m->a0;
        for (size_t i = 0; i < one_axis.count; i++)
            one_axis.parts[i].constant = one_axis.parts[i].is.a == a ? weight : 0;
        MO_TRY(solve_whole(s, &m->a0, s->setup.scheme.mass, &one_axis, error));
    }
    return MO_OK;
}

/* Solves for w, and forms `next` from it. */
static mo_status solve(mo_march *s, mo_shape shape, double weight, const mo_combination *next,
                       mo_error *error)
{
    const mo_medium *m = s->setup.medium;
    const bool turned = shape == MO_ALTERNATING && s->steps % 2;
    mo_triangle half = {regularizer(s), 1, weight, 0.5,
                        turned ? ~s->setup.reversed : s->setup.reversed};
    switch (shape) {
    case MO_IDENTITY:
        break;
    case MO_DIAGONAL:
        mo_combine(&(mo_combination){s->w, NULL, 1, {1 / (1 + weight * s->diagonal)}, {s->w}},
                   m->size);
        break;
    case MO_WHOLE:
        MO_TRY(solve_whole(s, regularizer(s), weight, NULL, error));
        break;
    case MO_TRIANGLES:
        mo_triangle_solve(&half, s->w);
        half.reversed = ~half.reversed;
        mo_triangle_solve(&half, s->w);
        break;
    case MO_TRIANGLE:
    case MO_ALTERNATING:
        mo_triangle_solve(&half, s->w);
        break;
    case MO_FACTORED:
        solve_factorized(s, &m->a0, 1, weight, next);
        return MO_OK;
    case MO_MASS_FIRST: /* each factor gains half of E/rank + beta A0_a */
        solve_factorized(s, &m->a0, 1 + 0.5 / (double)m->grid->rank,
                         weight + s->setup.scheme.mass / 2, next);
        return MO_OK;
    case MO_MASS_SECOND:
        MO_TRY(solve_with_mass(s, weight, error));
        break;
    }
    mo_combine(next, m->size);
    return MO_OK;
}

/* w = factor r(t). */
static mo_status residual(mo_march *s, double factor, double t, mo_error *error)
{
    mo_medium *m = s->setup.medium;
    const mo_layered_scheme *scheme = &s->setup.scheme;
    if (m->unsteady)
        MO_TRY(mo_medium_update(m, t, error));
    if (mo_unsteady(s->setup.beta))
        MO_TRY(mo_mass_update(s, t, error));
    if (s->setup.guard && regularizer(s) == &m->a0 &&
        scheme->sigma < scheme->method->floor * m->c2 * (1 - 1e-12))
        return MO_FAIL(error, MO_ENUMERIC,
                       "at t = %g, k has outgrown the bound that sigma was chosen for; give a "
                       "--sigma above %g",
                       t, scheme->method->floor * m->c2);
    return mo_medium_residual(m, factor, t, s->y, s->w, error);
}

/* The new layer is of_y y + of_before before + of_w w. */
typedef struct {
    double of_y, of_before, of_w;
} recombination;

/* At the fixed nodes, w is whatever gives the data at the new time. */
static mo_status fix_w(mo_march *s, recombination r, double t, mo_error *error)
{
    const mo_medium *m = s->setup.medium;
    if (!s->still)
        MO_TRY(mo_medium_fixed_values(m, t, s->fixed, error));
    for (size_t k = 0; k < m->fields; k++) {
        for (size_t i = 0; i < m->fixed_count; i++) {
            const size_t at = k * m->grid->size + m->fixed[i];
            const double rest = r.of_y * s->y[at] + (s->before ? r.of_before * s->before[at] : 0);
            s->w[at] = (s->fixed[k * m->fixed_count + i] - rest) / r.of_w;
        }
    }
    return MO_OK;
}

/* With three layers, the new one replaces the oldest. */
static mo_combination next_layer(const mo_march *s, recombination r)
{
    mo_combination next = {s->before ? s->before : s->y, r.of_y == 1 ? s->y : NULL};
    mo_combination_add(&next, r.of_y == 1 ? 0 : r.of_y, s->y);
    mo_combination_add(&next, r.of_before, s->before);
    mo_combination_add(&next, r.of_w, s->w);
    return next;
}

static void adopt(mo_march *s, double *layer)
{
    mo_medium_put_fixed(s->setup.medium, s->fixed, layer);
    if (s->before) {
        s->before = s->y;
        s->y = layer;
    }
}

/* From G in w to the layer at time t. */
static mo_status complete(mo_march *s, mo_shape shape, double weight, recombination r, double t,
                          mo_error *error)
{
    const mo_combination next = next_layer(s, r);
    MO_TRY(fix_w(s, r, t, error));
    MO_TRY(solve(s, shape, weight, &next, error));
    adopt(s, next.out);
    return MO_OK;
}

/* B yt = r, with the data at the middle of the step. */
static mo_status two_layers(mo_march *s, mo_shape shape, double factor, double tau, mo_error *error)
{
    const recombination r = {.of_y = 1, .of_w = tau};
    MO_TRY(residual(s, 1, s->t + tau / 2, error));
    return complete(s, shape, factor * tau * s->setup.scheme.sigma, r, s->t + tau, error);
}

/* Crank and Nicolson's step, to start three layers. */
static mo_status central_step(mo_march *s, double tau, mo_error *error)
{
    const mo_medium *m = s->setup.medium;
    const recombination r = {.of_y = 1, .of_w = tau};
    const mo_combination next = next_layer(s, r);
    MO_TRY(residual(s, 1, s->t + tau / 2, error));
    MO_TRY(fix_w(s, r, s->t + tau, error));
    MO_TRY(solve_whole(s, &m->a, tau / 2, s->setup.scheme.mass != 0 ? &s->mass : NULL, error));
    mo_combine(&next, m->size);
    adopt(s, next.out);
    return MO_OK;
}

static mo_status three_layers(mo_march *s, double tau, mo_error *error)
{
    const mo_layered_scheme *scheme = &s->setup.scheme;
    const mo_layered_method *method = scheme->method;
    MO_TRY(residual(s, mo_monomial_at(method->of_r, tau), s->t, error));

    /* `before` holds y - ym from here on. */
    const double of_yb = mo_monomial_at(method->of_yb, tau) / tau,
                 of_r_yb = mo_monomial_at(method->of_r_yb, tau) / tau;
    const size_t size = s->setup.medium->size;
    mo_combine(&(mo_combination){s->before, s->y, 1, {-1}, {s->before}}, size);
    if (of_yb != 0)
        mo_combine(&(mo_combination){s->w, s->w, 1, {of_yb}, {s->before}}, size);
    add_mass(s, of_yb, s->before, s->w);
    if (of_r_yb != 0)
        mo_form_apply(regularizer(s), of_r_yb * scheme->sigma_back, s->before, s->w, true);

    const recombination ways[] = {[MO_YT] = {.of_y = 1, .of_w = tau},
                                  [MO_YC] = {.of_y = 1, .of_before = -1, .of_w = 2 * tau},
                                  [MO_YTT] = {.of_y = 1, .of_before = 1, .of_w = tau * tau}};
    return complete(s, method->shape, mo_monomial_at(method->c, tau) * scheme->sigma,
                    ways[method->quotient], s->t + tau, error);
}

/* `slope` asks for the derivative in time. */
static mo_status sample(const mo_march *s, const mo_function *f, double t, bool slope,
                        const char *what, double *y, mo_error *error)
{
    const mo_medium *m = s->setup.medium;
    for (size_t i = 0; i < m->size; i++) {
        const size_t node = i % m->grid->size;
        double at[MO_ARGUMENTS] = {0};
        if (slope)
            mo_grid_point(m->grid, node, t, at);
        if (!f || m->kinds[node] == MO_UNUSED)
            y[i] = 0;
        else if (slope)
            y[i] =
                mo_function_slope(&f[i / m->grid->size], at, MO_TIME, 1, s->setup.scheme.tau / 8);
        else
            y[i] = mo_function_at(&f[i / m->grid->size], m->grid, node, t);
        if (!isfinite(y[i]))
            return MO_FAIL(error, MO_EDATA, "%s is not finite at %s", what,
                           mo_grid_place(m->grid, node).text);
    }
    return MO_OK;
}

/* y1 = y0 + tau v0 + tau^2 w/2, where B w = r(0). Anything simpler is of first order. After a
 * change of step, v0 is the last quotient plus half the last step times w. */
static mo_status start_wave(mo_march *s, double tau, mo_error *error)
{
    const mo_march_setup *setup = &s->setup;
    const double last = s->last_tau;
    const recombination r = {.of_y = 1, .of_before = tau, .of_w = tau * (tau + last) / 2};
    const bool derived = !setup->rate && setup->solution;
    if (s->steps > 0)
        mo_combine(&(mo_combination){s->before, NULL, 2, {1 / last, -1 / last}, {s->y, s->before}},
                   setup->medium->size);
    else
        MO_TRY(sample(s, derived ? setup->solution : setup->rate, 0, derived, "the initial rate",
                      s->before, error));
    MO_TRY(residual(s, 1, s->t, error));
    return complete(s, setup->scheme.method->shape, tau * tau * setup->scheme.sigma, r, s->t + tau,
                    error);
}

/* A factored scheme starts with the two-layer one at twice its sigma, which has the
 * same factors. */
static mo_status start_heat(mo_march *s, double tau, mo_error *error)
{
    const mo_shape shape = s->setup.scheme.method->shape;
    if (shape == MO_FACTORED)
        return two_layers(s, shape, 2, tau, error);
    if (shape < MO_MASS_FIRST || !s->setup.solution)
        return central_step(s, tau, error);
    memcpy(s->before, s->y, s->setup.medium->size * sizeof *s->y);
    return sample(s, s->setup.solution, s->t + tau, false, "the exact solution", s->y, error);
}

/* A step that is a little short, as after a resumed run has been fitted to its end, is kept. */
static double count_steps(const mo_march *s, double left)
{
    const double tau = s->setup.scheme.tau, kept = round(left / s->last_tau);
    const bool keeps = s->last_tau > tau / 2 && s->last_tau <= tau && kept >= 1 &&
                       fabs(left / kept - s->last_tau) <= 1e-7 * s->last_tau;
    return keeps ? kept : ceil(left / tau * (1 - 1e-9));
}

mo_status mo_march_step(mo_march *s, double until, mo_error *error)
{
    const mo_layered_method *method = s->setup.scheme.method;
    const double left = until - s->t, steps = count_steps(s, left);
    if (!(steps < 1e12))
        return MO_FAIL(error, MO_EINVAL, "the step is so small that %.1g would be needed", steps);
    const bool same = fabs(left / steps - s->last_tau) <= 1e-7 * s->last_tau;
    const double tau = same ? s->last_tau : left / steps;
    if (method->layers == 2)
        MO_TRY(two_layers(s, method->shape, 1, tau, error));
    else if (same)
        MO_TRY(three_layers(s, tau, error));
    else
        MO_TRY(method->equation == MO_WAVE ? start_wave(s, tau, error) : start_heat(s, tau, error));
    s->last_tau = tau;
    s->t = until - (steps - 1) * tau;
    if ((++s->steps % 16 == 0 || steps <= 1) &&
        !(mo_largest(s->y, s->setup.medium->size) < s->bound))
        return MO_FAIL(error, MO_ENUMERIC,
                       "the solution has blown up by t = %g; the step or sigma is unstable", s->t);
    return MO_OK;
}

static mo_status check(const mo_march *s, mo_error *error)
{
    const mo_medium *m = s->setup.medium;
    const mo_layered_scheme *scheme = &s->setup.scheme;
    const bool for_mass = scheme->method->shape >= MO_MASS_FIRST;
    if (for_mass != (scheme->mass > 0))
        return MO_FAIL(error, MO_EINVAL,
                       "--mass goes with the methods mass1 and mass2, and they with it");
    if (m->setup.inside && scheme->method->shape >= MO_FACTORED)
        return MO_FAIL(error, MO_EINVAL,
                       "%s needs the whole box; use an explicit, triangular or weighted method",
                       scheme->method->name);
    if (for_mass && (m->regularizer == MO_SEPARABLE || m->has_robin))
        return MO_FAIL(error, MO_EINVAL,
                       "--mass needs the Laplacian regularizer, and Dirichlet or periodic faces");
    for (int i = 0; (for_mass || m->setup.op) && i < 3; i++) {
        MO_TRY(mo_medium_fixed_values(m, i * 3.7 * scheme->tau, s->fixed, error));
        if (mo_largest(s->fixed, m->fields * m->fixed_count) >
            1e-10 * fmax(mo_largest(s->y, m->size), 1e-3))
            return MO_FAIL(error, MO_EDATA, "%s needs boundary values of zero",
                           for_mass ? "--mass" : "a high-order scheme");
    }
    return MO_OK;
}

static mo_status start(mo_march *s, mo_error *error)
{
    const mo_medium *m = s->setup.medium;
    const mo_layered_method *method = s->setup.scheme.method;
    s->y = mo_store_doubles(&s->store, m->size);
    s->w = mo_store_doubles(&s->store, m->size);
    s->fixed = mo_store_doubles(&s->store, m->fields * m->fixed_count);
    s->before = method->layers == 3 ? mo_store_doubles(&s->store, m->size) : NULL;
    if (method->shape == MO_WHOLE || method->shape == MO_DIAGONAL || method->shape >= MO_MASS_FIRST)
        s->work = mo_store_doubles(&s->store, MO_ITERATIVE_ARRAYS * m->size);
    const mo_kernel *kernel;
    MO_TRY(mo_kernel_choose(&kernel, error));
    s->factorized = mo_factorized_make(&m->a0, kernel, &s->store);
    mo_mass_make(s);
    if (s->store.failed)
        return MO_NO_MEMORY(error);
    MO_TRY(mo_mass_update(s, 0, error));
    s->diagonal = method->shape == MO_DIAGONAL ? mo_form_row_sum(&m->a0) / 4 : 0;
    MO_TRY(sample(s, s->setup.init, 0, false, "the initial value", s->y, error));
    MO_TRY(check(s, error));
    MO_TRY(mo_medium_fixed_values(m, 0, s->fixed, error));
    mo_medium_put_fixed(m, s->fixed, s->y);

    bool driven = m->setup.source || method->equation == MO_WAVE;
    s->still = true;
    for (size_t i = 0; i < (2 * m->grid->rank + 1) * m->fields; i++) {
        const size_t face = i / m->fields;
        const mo_function *g =
            face < 2 * m->grid->rank ? m->setup.faces[face / 2][face % 2].g : m->setup.outside;
        s->still &= !g || !mo_unsteady(&g[i % m->fields]);
        driven |= g != NULL;
    }
    s->bound = driven ? GROWTH_BOUND : 1e10 * mo_largest(s->y, m->size) + DBL_MIN;
    return MO_OK;
}

mo_status mo_march_make(const mo_march_setup *setup, mo_march **march, mo_error *error)
{
    mo_march *s = *march = calloc(1, sizeof *s);
    if (!s)
        return MO_NO_MEMORY(error);
    s->setup = *setup;
    const mo_status status = start(s, error);
    if (status != MO_OK) {
        mo_march_free(s);
        *march = NULL;
    }
    return status;
}

void mo_march_free(mo_march *s)
{
    if (s)
        mo_store_clear(&s->store);
    free(s);
}
