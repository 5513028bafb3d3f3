/* Sets up a flow, and takes its steps. */
#include "pde/flow/flow.h"

#include "pde/flow/faces/conditions.h"
#include "pde/flow/faces/sponge.h"
#include "pde/flow/failure.h"
#include "pde/flow/first_release/shocks.h"
#include "pde/flow/forcing.h"
#include "pde/flow/metrics.h"
#include "pde/flow/operators.h"
#include "pde/flow/rate.h"
#include "pde/flow/shocks/capture.h"
#include "pde/flow/shocks/symmetry.h"
#include "pde/flow/source.h"
#include "pde/flow/step_size.h"
#include "pde/flow/survey.h"
#include "pde/flow/vacuum.h"
#include "pde/flow/viscous.h"

#include <stdlib.h>
#include <string.h>

enum { STEPS_BETWEEN_LOOKS = 8, MOST_RETRIES = 5 };

#define GROWTH_BOUND 1e6

static mo_status allocate(mo_flow *f, mo_error *error)
{
    const mo_grid *g = f->grid;
    const size_t all = f->fields * g->size;
    size_t most_lines = 0;
    for (size_t a = 0; a < g->rank; a++) {
        f->axes[a].fineness = 1;
        most_lines = MO_MAX(most_lines, g->size / g->n[a]);
    }
    f->q = mo_store_doubles(&f->store, all);
    f->flux = mo_store_doubles(&f->store, all);
    f->other_flux = mo_store_doubles(&f->store, all);
    f->end_planes = mo_store_doubles(&f->store, MO_MAX_BLOCK * most_lines);
    f->stepper = mo_stepper_make(f->setup.method, all, &f->store);
    f->volume = g->mapped[0] ? mo_store_doubles(&f->store, g->size) : NULL;
    f->image_room = f->setup.shocks && g->team ? mo_store_doubles(&f->store, 2 * g->size) : NULL;
    f->saved = f->captures ? mo_store_doubles(&f->store, all) : NULL;
    return f->store.failed ? MO_NO_MEMORY(error) : MO_OK;
}

static mo_status sample_data(mo_flow *f, mo_error *error)
{
    const mo_flow_setup *s = &f->setup;
    const size_t size = f->grid->size;
    for (size_t k = 0; k < f->fields; k++) {
        MO_TRY(mo_function_sample(&s->init[k], f->grid, 0, "the initial value", f->q + k * size,
                                  error));
    }
    for (size_t node = 0; s->law.type->to_conserved && node < size; node++) {
        double state[MO_MAX_FIELDS];
        mo_flow_gather(f, f->q, node, state);
        s->law.type->to_conserved(&s->law, state);
        mo_flow_scatter(f, state, node, f->q);
    }
    return MO_OK;
}

/* Only a source or a boundary can make a solution grow that far by right. */
static double growth_bound(const mo_flow *f)
{
    double largest = mo_largest(f->q, f->fields * f->grid->size);
    mo_grid_reduce(f->grid, MO_LARGEST, &largest, 1);
    return mo_has_data(f) ? 1e100 : GROWTH_BOUND * largest;
}

static mo_status start(mo_flow *f, mo_flow_schemes *schemes, mo_error *error)
{
    const mo_flow_setup *s = &f->setup;
    if (s->method->form == MO_MACCORMACK && (mo_expects_shocks(s) || f->grid->mapped[0]))
        return MO_FAIL(error, MO_EINVAL,
                       "MacCormack's method works with neither WENO, nor the shock limiter, nor a "
                       "curved grid");
    for (size_t a = 0; mo_expects_shocks(s) && a < f->grid->rank; a++)
        if (f->grid->rows[a] && mo_grid_share(f->grid, a).thinnest < MO_SHOCK_HALO)
            return MO_FAIL(error, MO_EINVAL,
                           "capturing shocks needs %d planes of %c on each rank; use fewer ranks",
                           MO_SHOCK_HALO, (int)('x' + a));
    MO_TRY(allocate(f, error));
    MO_TRY(sample_data(f, error));
    MO_TRY(mo_source_make(f, error));
    MO_TRY(mo_viscosity_make(f, error));
    MO_TRY(mo_faces_make(f, error));
    MO_TRY(mo_flow_make_operators(f, schemes, error));
    if (f->ends == MO_STRONG_ENDS)
        MO_TRY(mo_check_strong_ends(f, error));
    for (mo_flow_axis *axis = f->axes; axis < f->axes + f->grid->rank; axis++)
        if (axis->closure)
            MO_TRY(mo_guard_make(axis->closure, &axis->guard, error));
    if (f->volume)
        MO_TRY(mo_flow_make_metrics(f, error));
    if (s->law.type->prepare)
        MO_TRY(s->law.type->prepare(f, error));
    if (f->captures) {
        MO_TRY(mo_capture_make(f, schemes, error));
        mo_leave_vacuum(f);
    } else if (mo_expects_shocks(s)) {
        MO_TRY(mo_old_shocks_make(f, error));
    }
    MO_TRY(mo_sponge_make(f, error));

    mo_flow_constrain(f);
    f->bound = growth_bound(f);
    MO_TRY(mo_flow_survey(f, error));
    MO_TRY(mo_forcing_make(f, error));
    mo_forcing_survey(f);
    mo_watch_for_trouble(f);
    return mo_flow_find_limits(f, schemes, error);
}

mo_status mo_flow_make(const mo_flow_setup *setup, mo_flow **flow, mo_error *error)
{
    mo_flow *f = *flow = calloc(1, sizeof *f);
    if (!f)
        return MO_NO_MEMORY(error);
    f->setup = *setup;
    f->grid = setup->law.grid;
    f->fields = setup->law.fields;
    f->captures = mo_expects_shocks(setup) && !setup->first_release;
    mo_flow_schemes schemes = {0};
    const mo_status status = start(f, &schemes, error);
    mo_flow_clear_schemes(&schemes);
    if (status != MO_OK) {
        mo_flow_free(f);
        *flow = NULL;
    }
    return status;
}

void mo_flow_free(mo_flow *f)
{
    if (!f)
        return;
    mo_flow_free_operators(f);
    mo_capture_free(f);
    mo_source_free(f);
    for (size_t k = 0; k < MO_MAX_FIELDS; k++)
        mo_tabulator_free(f->viscosity_formulas[k]);
    if (f->setup.law.type->release)
        f->setup.law.type->release(&f->setup.law);
    mo_store_clear(&f->store);
    free(f);
}

static void filter(mo_flow *f)
{
    const size_t size = f->grid->size;
    for (size_t k = 0; k < f->fields; k++) {
        double *from = f->q + k * size, *to = f->flux;
        for (size_t a = 0; a < f->grid->rank; a++) {
            mo_differentiate(&f->axes[a].filter, mo_is_odd(f, a, k), 1, from, to, false);
            double *done = to;
            to = from;
            from = done;
        }
        if (from == f->flux)
            mo_combine(&(mo_combination){to, from}, size);
    }
}

static mo_status try_step(mo_flow *f, double until, double longest, mo_error *error)
{
    const double left = until - f->t, steps = ceil(left / longest * (1 - 1e-9));
    if (!(f->t + left / steps > f->t) || !(left / mo_flow_nominal_step(f) < 1e12))
        return MO_FAIL(error, MO_ENUMERIC,
                       "at t = %g the step is so small that %.1g more would be needed", f->t,
                       steps);
    f->dt = steps <= 1 ? left : (f->t + left / steps) - f->t; /* exactly what t will gain */
    f->overstepped |=
        f->symptom.kind != MO_WIGGLES && f->dt * mo_flow_pace(f, true) > 1.01 * f->cfl_limit;
    mo_stepper_step(&f->stepper, mo_flow_rate, f, f->t, f->dt, f->q);
    f->t = steps <= 1 ? until : f->t + f->dt;
    f->steps++;
    if (f->setup.filter)
        filter(f);
    if (f->setup.shocks && f->captures)
        mo_keep_symmetric(f);
    mo_flow_constrain(f);
    const bool looks = f->steps % STEPS_BETWEEN_LOOKS == 0;
    if (f->setup.law.linear && !f->gradients && steps > 1 && !looks) /* its speeds never change */
        return MO_OK;
    MO_TRY(mo_flow_survey(f, error));
    if (looks)
        mo_watch_for_trouble(f);
    return MO_OK;
}

/* A state stays positive only if its waves are not much faster within a step than before it. After
 * a blast they can be, and then the step is taken again at half the length. */
mo_status mo_flow_step(mo_flow *f, double until, mo_error *error)
{
    double longest = fmin(mo_flow_step_size(f, until), until - f->t);
    const size_t bytes = f->fields * f->grid->size * sizeof *f->q;
    const double t = f->t;
    if (f->saved)
        memcpy(f->saved, f->q, bytes);
    if (!f->saved || f->setup.dt > 0 || f->setup.force)
        return try_step(f, until, longest, error);
    for (size_t retries = 0;; retries++, longest /= 2) {
        const mo_status status = try_step(f, until, longest, error);
        if (status != MO_ENUMERIC || f->t == t || retries == MOST_RETRIES)
            return status;
        memcpy(f->q, f->saved, bytes);
        f->t = t;
        f->steps--;
    }
}

void mo_flow_primitives(const mo_flow *f, size_t node, double *values)
{
    mo_flow_gather(f, f->q, node, values);
    if (f->setup.law.type->to_primitive)
        f->setup.law.type->to_primitive(&f->setup.law, values);
}
