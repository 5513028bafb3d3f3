/* Runge-Kutta steps for u and u_t, in Nystrom's form, which stores only the accelerations. Fixed
 * nodes are marched too, with g_tt, since data that are put in at the stages cost order. */
#include "pde/body/wave.h"

#include "pde/body/high/high.h"
#include "pde/rk8.h"

#include <stdlib.h>
#include <string.h>

enum { STEPS_BETWEEN_LIMITS = 20 };

void mo_wave_show(mo_wave *w)
{
    const mo_body *b = w->body;
    if (w->shown == w->u)
        return;
    memcpy(w->shown, w->u, b->size * sizeof *w->u);
    for (size_t k = 0; k < b->fields; k++)
        mo_high_to_even(b, w->shown + k * b->grid.size);
}

static mo_status prepare(mo_wave *w, mo_body *b, mo_step_wishes wishes, mo_error *error)
{
    const mo_integrator *m = w->method = mo_integrator_find("rk8");
    double **const arrays[] = {&w->u, &w->rate, &w->stage, &w->spare, &w->inverse_mass};
    for (size_t i = 0; i < MO_COUNT(arrays); i++)
        *arrays[i] = mo_store_doubles(&w->store, b->size);
    w->shown = b->high ? mo_store_doubles(&w->store, b->size) : w->u;
    for (size_t i = 0; i < m->stages; i++) {
        w->accelerations[i] = mo_store_doubles(&w->store, b->size);
        for (size_t j = 0; j < i; j++)
            for (size_t k = j + 1; k < i; k++)
                w->twice[i][j] += m->a[i][k] * m->a[k][j];
    }
    if (w->store.failed)
        return MO_NO_MEMORY(error);
    w->estimates = wishes.tolerance > 0 || b->unsteady || b->nonlinear;
    for (size_t k = 0; k < b->fields; k++)
        w->estimates |= b->source[k].uses_fields;
    w->body = b;
    MO_TRY(mo_body_start_clock(b, wishes, w->u, &w->control, error));
    MO_TRY(mo_body_start(b, true, w->rate, error));
    mo_wave_find_masses(w);
    mo_wave_show(w);
    return MO_OK;
}

mo_status mo_wave_make(mo_body *body, mo_step_wishes wishes, mo_wave **wave, mo_error *error)
{
    mo_wave *w = *wave = calloc(1, sizeof *w);
    const mo_status status = w ? prepare(w, body, wishes, error) : MO_NO_MEMORY(error);
    if (status != MO_OK) {
        mo_wave_free(w);
        *wave = NULL;
    }
    return status;
}

void mo_wave_free(mo_wave *w)
{
    if (!w)
        return;
    mo_control_clear(&w->control);
    mo_store_clear(&w->store);
    free(w);
}

/* The drag needs u_t at the stage, but only on its own patches. */
static void add_drag(const mo_wave *w, size_t stage, double dt, double *force)
{
    const mo_body *b = w->body;
    for (const mo_patch *patch = b->patches; patch < b->patches + b->patch_count; patch++) {
        for (size_t k = 0; k < b->fields; k++) {
            for (size_t i = 0; patch->drag[k].values && i < patch->places.count; i++) {
                const size_t at = k * b->grid.size + patch->places.nodes[i];
                double rate = w->rate[at];
                for (size_t j = 0; j < stage; j++)
                    rate += dt * w->method->a[stage][j] * w->accelerations[j][at];
                force[at] -= patch->drag[k].values[i] * rate;
            }
        }
    }
}

MO_CLONED static void scale(double *out, const double *factors, size_t size)
{
#pragma omp simd
    for (size_t i = 0; i < size; i++)
        out[i] *= factors[i];
}

static mo_status run_stages(mo_wave *w, const mo_era *era, double dt, mo_error *error)
{
    mo_body *b = w->body;
    for (size_t i = 0; i < w->method->stages; i++) {
        mo_combination sum = {.out = w->stage, .base = w->u};
        double share = 0, *out = w->accelerations[i];
        for (size_t j = 0; j < i; j++) {
            share += w->method->a[i][j];
            mo_combination_add(&sum, dt * dt * w->twice[i][j], w->accelerations[j]);
        }
        mo_combination_add(&sum, share * dt, w->rate);
        mo_combine(&sum, b->size);
        const double t = mo_era_time(era, w->control.t + share * dt);
        MO_TRY(mo_body_update(b, t, w->stage, error));
        mo_body_force(b, w->stage, out);
        add_drag(w, i, dt, out);
        if (b->changeable)
            mo_wave_find_masses(w);
        scale(out, w->inverse_mass, b->size);
        MO_TRY(mo_body_fix(b, t, 2, out, error));
    }
    return MO_OK;
}

/* What these weights of the stages add to u_t, or to u. */
static mo_combination weighted(const mo_wave *w, const double *weights, double dt, bool to_u)
{
    mo_combination sum = {0};
    for (size_t j = 0; j < w->method->stages; j++) {
        double weight = to_u ? 0 : weights[j];
        for (size_t i = j + 1; i < w->method->stages && to_u; i++)
            weight += dt * weights[i] * w->method->a[i][j];
        mo_combination_add(&sum, dt * weight, w->accelerations[j]);
    }
    return sum;
}

/* That of u, or of dt u_t if it is larger, over what is allowed. */
static double estimate(mo_wave *w, const double *weights, double dt, const double *allowed)
{
    const mo_body *b = w->body;
    double most = 0;
    for (int to_u = 0; to_u < 2; to_u++) {
        mo_combination sum = weighted(w, weights, dt, to_u);
        sum.out = w->spare;
        mo_combine(&sum, b->size);
        for (size_t k = 0; k < b->fields; k++)
            most = fmax(most, mo_largest(w->spare + k * b->grid.size, b->grid.size) *
                                  (to_u ? 1 : dt) / allowed[k]);
    }
    return most;
}

/* Leaves the new u in `stage`, and returns its error over what is allowed. */
static double finish_try(mo_wave *w, double dt, mo_interval *ranges)
{
    const mo_body *b = w->body;
    mo_combination sum = weighted(w, w->method->b, dt, true);
    sum.out = w->stage;
    sum.base = w->u;
    mo_combination_add(&sum, dt, w->rate);
    mo_combine(&sum, b->size);
    double allowed[MO_MAX_COUPLED];
    for (size_t k = 0; k < b->fields; k++)
        allowed[k] =
            mo_control_allowed(&w->control, dt, k, w->stage + k * b->grid.size, &ranges[k]) +
            mo_body_noise(b, &w->control, k, dt * dt, w->accelerations[0] + k * b->grid.size);
    if (!isfinite(mo_largest(w->stage, b->size)))
        return INFINITY;
    if (!w->estimates)
        return 0;
    const mo_rk8_differences weights = mo_rk8_weights(w->method);
    return mo_rk8_error(estimate(w, weights.fine, dt, allowed),
                        estimate(w, weights.rough, dt, allowed));
}

static mo_status put_data(mo_wave *w, double t, mo_error *error)
{
    MO_TRY(mo_body_fix(w->body, t, 0, w->u, error));
    return mo_body_fix(w->body, t, 1, w->rate, error);
}

static mo_status accept(mo_wave *w, const mo_era *era, double dt, const mo_interval *ranges,
                        mo_error *error)
{
    mo_control *c = &w->control;
    memcpy(w->u, w->stage, w->body->size * sizeof *w->u);
    mo_combination sum = weighted(w, w->method->b, dt, false);
    sum.base = sum.out = w->rate;
    mo_combine(&sum, w->body->size);
    mo_control_accept(c, era, dt, ranges);
    MO_TRY(put_data(w, mo_era_time(era, c->t), error));
    mo_wave_show(w);
    return MO_OK;
}

mo_status mo_wave_step(mo_wave *w, double until, mo_error *error)
{
    mo_control *c = &w->control;
    mo_step_memory *memory = &c->memory;
    const mo_era era = mo_timeline_era(&c->timeline, c->t, until);
    MO_TRY(put_data(w, era.first, error));
    if (memory->stable_dt == 0 ||
        (w->body->changeable && (era.after_break || c->steps % STEPS_BETWEEN_LIMITS == 0))) {
        MO_TRY(mo_body_update(w->body, era.first, w->u, error));
        mo_wave_find_masses(w);
        memory->stable_dt = fmin(mo_wave_stable_step(w), w->body->problem.until);
    }
    if (memory->wanted_dt == 0)
        memory->wanted_dt = memory->stable_dt;
    for (mo_error cause;;) {
        const double dt = mo_control_fit(c, &era, fmin(memory->wanted_dt, memory->stable_dt));
        mo_interval ranges[MO_MAX_COUPLED];
        const bool refused = run_stages(w, &era, dt, &cause) != MO_OK;
        const double excess = refused ? INFINITY : finish_try(w, dt, ranges),
                     growth = mo_rk8_growth(excess);
        if (excess <= 1) {
            memory->wanted_dt = w->estimates ? growth * dt : memory->stable_dt;
            return accept(w, &era, dt, ranges, error);
        }
        memory->wanted_dt = growth * dt;
        if (mo_control_stalls(c, memory->wanted_dt))
            return mo_control_give_up(c, refused ? &cause : NULL, error);
    }
}
