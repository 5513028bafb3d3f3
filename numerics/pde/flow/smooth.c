/* The split fluxes along each axis, and the faces that go with them. */
#include "pde/flow/smooth.h"

#include "pde/flow/derivatives.h"
#include "pde/flow/faces/conditions.h"
#include "pde/flow/unfolded.h"
#include "pde/flow/viscous.h"

/* What is made of the flux F, in the flow's `flux` and `other_flux`. */
typedef enum {
    PLAIN, /* F */
    SPLIT, /* F + C q and F - C q */
    BESIDE /* F and C q */
} flux_form;

typedef struct {
    const mo_flow *flow;
    size_t axis;
    double t;
    const double *q;
    flux_form form;
} flux_job;

MO_CLONED static void split_flux(flux_form form, double *restrict flux, double *restrict other,
                                 const double *restrict q, double c, const double *restrict area,
                                 size_t count)
{
    if (area) {
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            other[i] = c * area[i] * q[i];
    } else {
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            other[i] = c * q[i];
    }
    if (form == BESIDE)
        return;
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        const double whole = flux[i];
        flux[i] = whole + other[i];
        other[i] = whole - other[i];
    }
}

static double flux_in_block(const void *data, size_t first, size_t count)
{
    const flux_job *job = data;
    const mo_flow *f = job->flow;
    const mo_flow_axis *axis = &f->axes[job->axis];
    const mo_batch batch = mo_flow_batch(f, job->axis, job->t, job->q, first, count);
    f->setup.law.type->flux(&f->setup.law, &batch, f->flux + first);
    if (f->gradients)
        mo_viscous_subtract(f, &batch, f->flux + first);
    const double *areas = mo_splitting_areas(f, job->axis);
    for (size_t k = 0, at = first; job->form != PLAIN && k < f->fields; k++, at += batch.stride)
        split_flux(job->form, f->flux + at, f->other_flux + at, job->q + at, axis->damping,
                   areas ? areas + first : NULL, count);
    return 0;
}

/* The terms of one field's rate; the first replaces it, and the others add. */
typedef struct {
    double *rate;
    bool begun;
} sum;

static void add_term(sum *s, const mo_derivative *d, bool odd, double factor, const double *u)
{
    if (factor != 0 || !s->begun)
        mo_differentiate(d, odd, factor, u, s->rate, s->begun);
    s->begun = true;
}

/* The operator that alone acts on the flux, or NULL if the flux is split. */
static const mo_derivative *single_operator(const mo_flow *f, size_t a, size_t stage)
{
    const bool alternates = f->setup.method->form == MO_MACCORMACK;
    if (f->central)
        return &f->axes[a].split[MO_PLUS];
    return alternates ? &f->axes[a].split[stage == 0 ? MO_MINUS : MO_PLUS] : NULL;
}

/* A constant speed needs no flux, and if C is that speed, only the upwind operator. */
static void add_linear_axis(const mo_flow *f, size_t a, size_t stage, const double *q, double *rate)
{
    const mo_flow_axis *axis = &f->axes[a];
    const mo_derivative *single = single_operator(f, a, stage);
    const double speed = f->setup.law.constant_speed[a], c = copysign(axis->damping, speed);
    sum s = {rate, a > 0};
    if (single) {
        add_term(&s, single, false, -speed, q);
        return;
    }
    add_term(&s, &axis->split[signbit(speed) ? MO_MINUS : MO_PLUS], false, -(speed + c) / 2, q);
    add_term(&s, &axis->split[signbit(speed) ? MO_PLUS : MO_MINUS], false, -(speed - c) / 2, q);
}

/* On a curved grid C varies with the area, and a uniform flow would feel that. */
MO_CLONED static void spare_uniform_flow(double *restrict rate, const double *restrict q, double c,
                                         const double *restrict area_dissipation, size_t size)
{
#pragma omp simd
    for (size_t i = 0; i < size; i++)
        rate[i] += c * area_dissipation[i] * q[i];
}

/* In a mirror F and q have opposite parities, so there they cannot be added before the operator. */
void mo_add_smooth_axis(const mo_flow *f, size_t a, size_t stage, double t, const double *q,
                        double *rate)
{
    const mo_flow_axis *axis = &f->axes[a];
    const mo_derivative *single = single_operator(f, a, stage);
    const bool dissipates = !single || axis->damper.by_parity[0];
    flux_job job = {f, a, t, q, dissipates ? BESIDE : PLAIN};
    if (!single && !axis->has_mirror)
        job.form = SPLIT;
    if (axis->unfolded)
        job.form = PLAIN;
    mo_for_blocks(f->grid->size, f->setup.law.type->threaded, flux_in_block, &job);

    for (size_t k = 0, at = 0; k < f->fields; k++, at += f->grid->size) {
        sum s = {rate + at, a > 0};
        const bool odd = mo_is_odd(f, a, k);
        const double *flux = f->flux + at, *other = f->other_flux + at;
        if (axis->unfolded) {
            mo_unfolded_apply(f, a, odd, flux, q + at, s.rate, s.begun);
        } else if (single) {
            add_term(&s, single, !odd, -1, flux);
        } else {
            add_term(&s, &axis->split[MO_PLUS], !odd, -0.5, flux);
            add_term(&s, &axis->split[MO_MINUS], !odd, -0.5, job.form == SPLIT ? other : flux);
        }
        if (job.form == BESIDE)
            mo_flow_dissipate(f, a, odd, -1, other, s.rate);
        if (dissipates && mo_splitting_areas(f, a))
            spare_uniform_flow(s.rate, q + at, axis->damping, axis->area_dissipation,
                               f->grid->size);
    }
}

void mo_set_smooth_rate(mo_flow *f, size_t stage, double t, const double *q, double *rate)
{
    for (size_t a = 0; a < f->grid->rank; a++) {
        const mo_flow_axis *axis = &f->axes[a];
        mo_note_normal_rate(f, a, -1, rate);
        if (f->setup.law.linear && !axis->has_mirror && !f->gradients)
            add_linear_axis(f, a, stage, q, rate);
        else
            mo_add_smooth_axis(f, a, stage, t, q, rate);
        if (axis->closure)
            mo_impose_weakly(f, a, t, q, rate);
        if (axis->closure && f->setup.law.gas)
            mo_guard_ends(f, a, q, rate);
        mo_note_normal_rate(f, a, 1, rate);
    }
}
