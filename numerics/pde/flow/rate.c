/* Sums the rate of a flow: the fluxes, the faces, and the source. */
#include "pde/flow/rate.h"

#include "pde/flow/faces/conditions.h"
#include "pde/flow/faces/sponge.h"
#include "pde/flow/first_release/shocks.h"
#include "pde/flow/shocks/capture.h"
#include "pde/flow/smooth.h"
#include "pde/flow/source.h"
#include "pde/flow/viscous.h"

MO_CLONED static void divide_by_volume(double *restrict rate, const double *restrict volume,
                                       size_t size)
{
#pragma omp simd
    for (size_t i = 0; i < size; i++)
        rate[i] /= volume[i];
}

MO_CLONED static void add_product(double *restrict rate, const double *u, const double *v,
                                  size_t size)
{
#pragma omp simd
    for (size_t i = 0; i < size; i++)
        rate[i] += u[i] * v[i];
}

void mo_flow_rate(void *flow, size_t stage, double t, const double *q, double *rate)
{
    mo_flow *f = flow;
    const mo_law *law = &f->setup.law;
    const size_t size = f->grid->size;
    if (law->type->begin)
        law->type->begin(f, t);
    mo_faces_update(f, t);
    if (f->gradients)
        mo_viscous_begin(f, t, q);
    if (f->captures)
        mo_flow_capture(f, t, q, rate);
    else if (f->setup.op)
        mo_set_smooth_rate(f, stage, t, q, rate);
    else
        memset(rate, 0, f->fields * size * sizeof *rate);
    if (f->old_shocks)
        mo_old_shocks_add(f, t, q, rate);
    for (size_t a = 0; law->divergence[0] && a < f->grid->rank; a++)
        add_product(rate, q, law->divergence[a], size);

    for (size_t k = 0; k < f->fields; k++) {
        if (f->volume)
            divide_by_volume(rate + k * size, f->volume, size);
        for (size_t a = 0; a < f->grid->rank && f->axes[a].diffusion.by_parity[0]; a++)
            mo_differentiate(&f->axes[a].diffusion, mo_is_odd(f, a, k), f->viscosity[k],
                             q + k * size, rate + k * size, true);
    }
    if (f->source)
        mo_source_add(f, t, q, rate);
    if (f->sponge)
        mo_sponge_add(f, t, q, rate);
    if (f->ends == MO_WEAK_ENDS || (f->ends == MO_STRONG_ENDS && !f->setup.first_release))
        mo_silence_outflows(f, t, q, rate);
    if (f->ends == MO_STRONG_ENDS)
        mo_impose_on_rate(f, t, q, rate);
    mo_constrain_mirrors(f, rate);
}

void mo_flow_constrain(mo_flow *f)
{
    if (f->ends == MO_STRONG_ENDS)
        mo_impose_on_state(f);
    mo_constrain_mirrors(f, f->q);
}
