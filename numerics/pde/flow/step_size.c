/* Chooses a flow's step from its speeds, its faces and its data. */
#include "pde/flow/step_size.h"

#include "pde/flow/forcing.h"
#include "pde/flow/survey.h"

#define SAFETY 0.7 /* the default step, as a part of the limit */
#define FACE_MARGIN                                                                                \
    1.5 /* on what the faces add to the pace, since corners can exceed the models                  \
         */

/* Limiters keep a solution monotone up to a CFL number of about 0.4. A method that is a mean of
 * Euler's steps keeps it positive if those are within 1/4, and this leaves room for speeds to grow.
 */
#define SHOCK_CFL 0.4
#define POSITIVE_CFL (1.0 / 6)

static double default_cfl(const mo_flow *f)
{
    const double stable = f->cfl_limit > 0 ? SAFETY * f->cfl_limit : 0.5;
    if (!f->captures)
        return fmin(stable, f->old_shocks ? SHOCK_CFL : 5);
    const double positive = POSITIVE_CFL * f->setup.method->ssp;
    return fmin(stable, f->setup.law.positive_count > 0 && positive > 0
                            ? positive
                            : fmax(SHOCK_CFL, positive));
}

static bool is_driven(const mo_flow *f)
{
    return (mo_has_data(f) || f->setup.law.unsteady) && !f->setup.law.linear;
}

/* Waves that a source or a boundary will start cannot be seen in a state at rest, so unless the
 * speeds are constant the first steps start short, and each may be four times the last. */
double mo_flow_nominal_step(const mo_flow *f)
{
    const mo_flow_setup *s = &f->setup;
    if (s->dt > 0)
        return s->dt;
    const double cfl = s->cfl > 0 ? s->cfl : default_cfl(f),
                 pace = mo_flow_pace(f, s->cfl == 0 && !s->first_release),
                 at_unit_speed = cfl * f->grid->h[0], dt = pace > 0 ? cfl / pace : at_unit_speed;
    return is_driven(f) && f->steps < 10 ? fmin(dt, ldexp(at_unit_speed, 2 * (int)f->steps - 6))
                                         : dt;
}

/* A step that was given, and is stable in the interior, is cut into as many parts as the faces and
 * the source need. */
static double stable_step(mo_flow *f)
{
    const mo_flow_setup *s = &f->setup;
    const double dt = mo_flow_nominal_step(f);
    if (s->force || (s->dt == 0 && s->cfl == 0) || f->cfl_limit == 0)
        return dt;
    const double plain = mo_flow_pace(f, false), excess = mo_flow_pace(f, true) - plain,
                 parts = excess > 1e-9 * plain
                             ? ceil(dt * (plain + FACE_MARGIN * excess) / f->cfl_limit)
                             : 1;
    f->substeps = fmin(fmax(parts, f->substeps), 1e9);
    return dt / parts;
}

double mo_flow_step_size(mo_flow *f, double until)
{
    const double shorten = f->setup.shorten > 0 ? f->setup.shorten : 1;
    if (f->setup.first_release)
        return mo_flow_nominal_step(f) / shorten;
    mo_forcing_survey(f);
    double dt = stable_step(f);
    if (f->setup.dt == 0) {
        const double whole = fmin(dt, until - f->t), followed = mo_forcing_step(f, whole);
        dt = followed < whole ? followed : dt;
    }
    mo_flow_look_ahead(f, fmin(f->t + dt, until));
    return fmin(dt, stable_step(f)) / shorten;
}
