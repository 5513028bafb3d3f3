/* A face with no data, for a smooth scheme.
 *
 * Left to itself, the closure would extrapolate the waves that enter there, and they would grow. So
 * what the face's own axis adds to the rate of those waves is taken away again, as in Thompson's
 * condition. What the other axes and the source add stays, so a flow that does not vary across the
 * face is not touched.
 *
 * That alone would forbid a pressure gradient, which a channel needs against friction and an
 * atmosphere against gravity, and the pressure would drift. So a gas also takes in the uniform
 * sound that keeps the mean of the entering sound steady, as far as the leaving sound shows such a
 * gradient. */
#include "pde/flow/faces/conditions.h"

#include "pde/flow/derivatives.h"
#include "pde/flow/shocks/limiters.h"
#include "pde/flow/totals.h"
#include "pde/flow/viscous.h"

#include <string.h>

/* How far the entering sound may exceed what the leaving sound shows. More than 1 amplifies echoes,
 * so that is only for a face opposite an inflow or an inlet, where it holds the pressure firmly. */
#define FED_ALLOWANCE 2.0
#define LEAST_SOUND 0.1

void mo_note_normal_rate(const mo_flow *f, size_t a, double sign, const double *rate)
{
    for (const mo_boundary *face = f->axes[a].faces; face < f->axes[a].faces + 2; face++) {
        for (size_t i = 0; face->here && mo_has_kind(face, MO_OUTFLOW) && i < face->lines; i++) {
            double now[MO_MAX_FIELDS] = {0}, *noted = face->normal_rate + i * f->fields;
            if (a > 0 || sign > 0) /* the first axis starts the rate */
                mo_flow_gather(f, rate, mo_face_node(f->grid, a, face->side, i), now);
            for (size_t k = 0; k < f->fields; k++)
                noted[k] = sign < 0 ? now[k] : now[k] - noted[k];
        }
    }
}

/* The part of the rate that comes from the state's variation across the face, and not from that of
 * the grid or of a speed. */
static void find_normal_rate(const mo_site *s, double *rate)
{
    const mo_flow *f = s->flow;
    const mo_law *law = &f->setup.law;
    double frozen[MO_MAX_FIELDS] = {0};
    if (law->divergence[0]) {
        frozen[0] = s->state[0] * law->divergence[s->face->axis][s->node];
    } else if (f->volume) {
        mo_batch probe = mo_site_probe(s, s->state);
        for (size_t c = 0; c < f->grid->rank; c++)
            probe.normal[c] = &s->face->widening[c][s->line];
        law->type->flux(law, &probe, frozen);
    }
    for (size_t k = 0; k < f->fields; k++)
        rate[k] =
            (s->face->normal_rate[s->line * f->fields + k] + frozen[k]) / mo_volume_at(f, s->node);
}

/* The waves of one site, among those of its batch. */
typedef struct {
    const mo_waves *all;
    size_t index;
} site_waves;

static double strength_of(const mo_flow *f, site_waves w, size_t wave, const double *v)
{
    double sum = 0;
    for (size_t k = 0; k < f->fields; k++)
        sum += w.all->left[wave][k][w.index] * v[k];
    return sum;
}

/* Sums over a face, by area, of rates of the entering sound. */
enum { AREA, SHOWN, DRIFT, BALANCE_SUMS };

/* A pressure gradient alone gives the two sound waves rates in proportion to their speeds. The
 * node's `normal_rate` is no longer needed, and becomes the entering wave. */
static void add_to_balance(const mo_site *s, site_waves w, size_t entering,
                           const double *normal_rate, double drift, double *sums)
{
    const mo_flow *f = s->flow;
    const size_t leaving = f->fields - 1 - entering;
    if (!(s->out * w.all->speed[leaving][w.index] > 0))
        return;
    const double weight = mo_flow_weight_across(f, s->face->axis, s->node) * s->area;
    sums[AREA] += weight;
    sums[SHOWN] += weight * strength_of(f, w, leaving, normal_rate) *
                   w.all->speed[entering][w.index] / w.all->speed[leaving][w.index];
    sums[DRIFT] += weight * drift;
    for (size_t k = 0; k < f->fields; k++)
        s->face->normal_rate[s->line * f->fields + k] = w.all->right[k][entering][w.index];
}

static void balance(const mo_flow *f, const mo_boundary *face, double *sums)
{
    const mo_boundary *opposite = &f->axes[face->axis].faces[1 - face->side];
    const bool fed = mo_has_kind(opposite, MO_INFLOW) || mo_has_kind(opposite, MO_INLET);
    mo_grid_reduce(f->grid, MO_SUM, sums, BALANCE_SUMS);
    if (!face->here || sums[AREA] == 0)
        return;
    const double sound =
        mo_minmod((fed ? FED_ALLOWANCE : 1) * sums[SHOWN], -sums[DRIFT]) / sums[AREA];
    for (size_t i = 0; i < face->lines; i++)
        for (size_t k = 0; face->kinds[i] == MO_OUTFLOW && k < f->fields; k++)
            face->values[k * face->lines + i] += sound * face->normal_rate[i * f->fields + k];
}

/* Where diffusion outruns a wave over one interval, the viscous condition is enough for it. */
static double part_to_remove(const mo_site *s, double inward_speed)
{
    const mo_flow *f = s->flow;
    const double spacing = f->grid->h[s->face->axis] * mo_volume_at(f, s->node) / s->area,
                 diffusivity = mo_diffusivity_at(f, s->node, s->state);
    if (diffusivity == 0)
        return 1;
    return fmax(0, fmin(1, inward_speed * spacing / diffusivity - 1));
}

/* Whatever leaves, be it sound at any angle or a vortex, gives the entering sound a rate that is a
 * share of what the other axes give it: from a half to all of it in still air, and from less in a
 * stream. Within those bounds the scheme's own rate is kept, and so there is no echo; below them
 * noise grows. `lag` is the speed of the entering sound over that of the fastest wave. A search for
 * a steady state needs only the upper bound. */
static double bound_sound(const mo_flow *f, double own, double from_other_axes, double lag)
{
    const double share = f->setup.end < 0 ? 1 : fmax(LEAST_SOUND, lag / 2),
                 least = share * from_other_axes;
    return least + mo_minmod(own - least, from_other_axes - least);
}

static void find_change(const mo_site *s, site_waves w, const double *rate, double *sums)
{
    const mo_flow *f = s->flow;
    const mo_law *law = &f->setup.law;
    double normal_rate[MO_MAX_FIELDS], whole_rate[MO_MAX_FIELDS], fastest = 0;
    find_normal_rate(s, normal_rate);
    for (size_t k = 0; k < f->fields; k++)
        s->face->normal_rate[s->line * f->fields + k] = 0;
    if (!w.all)
        return;
    mo_flow_gather(f, rate, s->node, whole_rate);
    for (size_t wave = 0; wave < f->fields; wave++)
        fastest = MO_MAX(fabs(w.all->speed[wave][w.index]), fastest);
    for (size_t wave = 0; wave < f->fields; wave++) {
        const double inward = -s->out * w.all->speed[wave][w.index];
        if (!(inward > 1e-10 * fastest))
            continue;
        double excess = strength_of(f, w, wave, normal_rate);
        if (law->gas && wave == (s->out > 0 ? 0 : f->fields - 1)) {
            const double whole = strength_of(f, w, wave, whole_rate),
                         sound = bound_sound(f, whole, whole - excess, inward / fastest);
            add_to_balance(s, w, wave, normal_rate, sound, sums);
            excess = whole - sound;
        } else {
            excess *= part_to_remove(s, inward / s->area);
        }
        for (size_t k = 0; k < f->fields; k++)
            s->face->values[k * s->face->lines + s->line] -=
                excess * w.all->right[k][wave][w.index];
    }
}

/* Adds the changes to the face's values, for a batch of lines from `first` on. A site that has no
 * full set of waves is left alone; if the batch has one, its sites are asked in turn. */
static void find_changes(const mo_flow *f, const mo_boundary *face, size_t first, double t,
                         const double *q, const double *rate, double *sums)
{
    const mo_law *law = &f->setup.law;
    const size_t count = MO_MIN(MO_SITE_BATCH, face->lines - first);
    mo_site sites[MO_SITE_BATCH];
    mo_sites_room room;
    mo_waves waves;
    mo_sites_at(f, face, first, count, t, q, sites);
    const mo_batch batch = mo_sites_batch(sites, count, &room);
    const bool all_have_waves = law->type->waves(law, &batch, &waves);
    for (size_t i = 0; i < count; i++) {
        if (sites[i].kind != MO_OUTFLOW)
            continue;
        site_waves w = {&waves, i};
        if (!all_have_waves) {
            const mo_batch probe = mo_site_probe(&sites[i], sites[i].state);
            w = (site_waves){law->type->waves(law, &probe, &waves) ? &waves : NULL, 0};
        }
        find_change(&sites[i], w, rate, sums);
    }
}

/* All changes are found before any is made, so that the two faces of a corner are treated alike. */
void mo_silence_outflows(const mo_flow *f, double t, const double *q, double *rate)
{
    MO_EACH_FACE(face, f) {
        if (!mo_has_kind(face, MO_OUTFLOW))
            continue;
        double sums[BALANCE_SUMS] = {0};
        memset(face->values, 0, f->fields * face->lines * sizeof *face->values);
        for (size_t first = 0; face->here && first < face->lines; first += MO_SITE_BATCH)
            find_changes(f, face, first, t, q, rate, sums);
        if (f->setup.law.gas)
            balance(f, face, sums);
    }
    MO_EACH_FACE(face, f)
        for (size_t k = 0; mo_has_kind(face, MO_OUTFLOW) && k < f->fields; k++)
            mo_flow_lift(f, face, 1 / mo_lift_at_face(f, face->axis),
                         face->values + k * face->lines, rate + k * f->grid->size);
}
