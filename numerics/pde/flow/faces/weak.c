/* Imposes every kind of face through its flux. With the stable closure, the scheme takes from the
 * box just the flux F_0 of the face's own node. Adding the lift of F_0 - F* makes that F*, the flux
 * that the face should have. Corners need no care, and data need no derivative in time. */
#include "pde/flow/faces/conditions.h"

#include "pde/flow/derivatives.h"
#include "pde/flow/faces/riemann.h"
#include "pde/flow/viscous.h"

static void add_viscous_defect(const mo_site *s)
{
    double own[MO_MAX_FIELDS], through[MO_MAX_FIELDS];
    mo_viscous_flux_at(s, own, through);
    for (size_t k = 0; k < s->flow->fields; k++)
        s->face->values[k * s->face->lines + s->line] -= own[k] - through[k];
}

/* Stores F_0 - F* in the face's values, for a batch of lines from `first` on. */
static void find_defects(const mo_flow *f, const mo_boundary *face, size_t first, double t,
                         const double *q)
{
    const size_t count = MO_MIN(MO_SITE_BATCH, face->lines - first);
    mo_site sites[MO_SITE_BATCH];
    double own[MO_MAX_FIELDS * MO_SITE_BATCH], through[MO_SITE_BATCH * MO_MAX_FIELDS];
    mo_sites_at(f, face, first, count, t, q, sites);
    mo_sites_room room;
    const mo_batch batch = mo_sites_batch(sites, count, &room);
    f->setup.law.type->flux(&f->setup.law, &batch, own);
    mo_fluxes_through(sites, count, through);
    for (size_t k = 0; k < f->fields; k++)
        for (size_t i = 0; i < count; i++)
            face->values[k * face->lines + first + i] =
                own[k * MO_SITE_BATCH + i] - through[i * f->fields + k];
    for (size_t i = 0; f->gradients && i < count; i++)
        add_viscous_defect(&sites[i]);
}

void mo_impose_weakly(mo_flow *f, size_t a, double t, const double *q, double *rate)
{
    for (const mo_boundary *face = f->axes[a].faces; face < f->axes[a].faces + 2; face++) {
        const bool keeps_own_flux = face->present == 1U << MO_OUTFLOW && !f->gradients;
        if (!face->open || keeps_own_flux)
            continue;
        if (!face->here)
            memset(face->values, 0, f->fields * face->lines * sizeof *face->values);
        for (size_t first = 0; face->here && first < face->lines; first += MO_SITE_BATCH)
            find_defects(f, face, first, t, q);
        for (size_t k = 0; k < f->fields; k++)
            mo_flow_lift(f, face, (face->side ? 1 : -1) / f->grid->h[a],
                         face->values + k * face->lines, rate + k * f->grid->size);
    }
}
