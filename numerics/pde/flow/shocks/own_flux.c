/* Applies the scheme's operators for face values to the split fluxes. */
#include "pde/flow/shocks/own_flux.h"

mo_status mo_tile_plans_make(const mo_flow *f, size_t a, const mo_flow_schemes *schemes,
                             mo_tile_plans *plans, mo_error *error)
{
    const mo_end open[2] = {f->polynomial, f->polynomial};
    const size_t n = f->grid->n[a];
    for (size_t wide = 0; wide < 2; wide++) {
        const size_t lanes = wide ? MO_MAX_LANES : 1;
        const mo_share lines = {.axis = {1, n, lanes}, .whole = n, .thinnest = n};
        for (size_t way = MO_PLUS; mo_has_tiles_of(f->grid, a, lanes) && way <= MO_MINUS; way++)
            MO_TRY(mo_flow_make_derivative(f, a, &lines, schemes->face_flux[way], open,
                                           &plans->by_width[wide][way], error));
    }
    return MO_OK;
}

void mo_tile_plans_clear(mo_tile_plans *plans)
{
    for (size_t wide = 0; wide < 2; wide++)
        for (size_t way = MO_PLUS; way <= MO_MINUS; way++)
            mo_derivative_clear(&plans->by_width[wide][way]);
}

/* One field, in a tile or on the grid. */
typedef struct {
    const mo_sweep *sweep;
    const mo_derivative *ways;
    size_t field, size;
    const double *q, *flux, *face_area; /* the last is NULL on a straight grid */
    double *scratch, *own[2];
} field_job;

MO_CLONED static void split(const field_job *job, double c)
{
    const double *q = job->q, *flux = job->flux;
    double *restrict sum = job->scratch;
    const size_t size = job->size;
#pragma omp simd
    for (size_t i = 0; i < size; i++)
        sum[i] = flux[i] + c * q[i];
}

MO_CLONED static void multiply(double *restrict values, const double *factors, size_t size)
{
#pragma omp simd
    for (size_t i = 0; i < size; i++)
        values[i] *= factors[i];
}

/* F and q can be added first unless a mirror gives them opposite parities, or C varies with the
 * area. */
static void find_both_ways(const field_job *job)
{
    const mo_flow *f = job->sweep->flow;
    const mo_flow_axis *axis = &f->axes[job->sweep->axis];
    const bool odd = mo_is_odd(f, job->sweep->axis, job->field);
    for (size_t way = MO_PLUS; way <= MO_MINUS; way++) {
        const mo_derivative *d = &job->ways[f->central ? MO_PLUS : way];
        const double c = way == MO_PLUS ? axis->damping : -axis->damping;
        double *own = job->own[way];
        if (!axis->has_mirror && !job->face_area) {
            split(job, c);
            mo_differentiate(d, false, 0.5, job->scratch, own, false);
            continue;
        }
        mo_differentiate(d, odd, c / 2, job->q, own, false);
        if (job->face_area)
            multiply(own, job->face_area, job->size);
        mo_differentiate(d, !odd, 0.5, job->flux, own, true);
    }
}

void mo_own_flux_of_tile(const mo_shock_tile *t, const mo_tile_plans *plans)
{
    for (size_t k = 0; k < t->fields; k++)
        find_both_ways(&(field_job){
            .sweep = t->sweep,
            .ways = plans->by_width[t->lanes > 1],
            .field = k,
            .size = (size_t)(t->n * t->lanes),
            .q = mo_tile_array(t, MO_STATE, k),
            .flux = mo_tile_array(t, MO_FLUX, k),
            .face_area = t->parts[MO_FACE_AREA],
            .scratch = t->spare[0],
            .own = {mo_tile_array(t, MO_FORWARD_FLUX, k), mo_tile_array(t, MO_BACKWARD_FLUX, k)}});
}

void mo_own_flux_of_grid(const mo_sweep *s, double *const own[2])
{
    const mo_flow *f = s->flow;
    for (size_t k = 0, at = 0; k < f->fields; k++, at += f->grid->size)
        find_both_ways(&(field_job){.sweep = s,
                                    .ways = f->axes[s->axis].face_flux,
                                    .field = k,
                                    .size = f->grid->size,
                                    .q = s->parts[MO_STATE] + at,
                                    .flux = s->parts[MO_FLUX] + at,
                                    .face_area = s->parts[MO_FACE_AREA],
                                    .scratch = f->other_flux,
                                    .own = {own[MO_PLUS] + at, own[MO_MINUS] + at}});
}
