/* The first release's fluxes along one line, wave by wave. */
#include "pde/flow/first_release/line.h"

#include "pde/flow/shocks/limiters.h"

enum { REACH = MO_OLD_GHOSTS - 4, POINTS = 5 }; /* faces within REACH of a jump are limited */

/* At a jump the fourth difference exceeds these parts of the variation and of the field's size. */
#define ABRUPT 0.4
#define SLIGHT 1e-4

static void mark_jumps(const mo_old_line *l)
{
    memset(l->near_jump - 1, 0, (size_t)(l->n + 1) * sizeof *l->near_jump);
    for (size_t k = 0; k < l->flow->fields; k++) {
        for (ptrdiff_t i = -1 - REACH; i <= l->n + REACH; i++) {
            const double *v = l->parts[MO_OLD_STATE][k] + i, a = v[-1] - v[-2], b = v[0] - v[-1],
                         c = v[1] - v[0], d = v[2] - v[1], fourth = fabs(d - 3 * c + 3 * b - a);
            if (fourth <= SLIGHT * l->sizes[k] ||
                fourth <= ABRUPT * (fabs(a) + fabs(b) + fabs(c) + fabs(d)))
                continue;
            const ptrdiff_t last = MO_MIN(i + REACH, l->n - 1);
            for (ptrdiff_t face = MO_MAX(i - REACH - 1, -1); face <= last; face++)
                l->near_jump[face] = 1;
        }
    }
}

static double curvature_between(double here, double there)
{
    return mo_minmod(mo_minmod(4 * here - there, 4 * there - here), mo_minmod(here, there));
}

/* Suresh and Huynh's bounds on a value between v[2] and v[3]. */
static double clip_to_monotone(double value, const double v[POINTS])
{
    const double before = v[0] - 2 * v[1] + v[2], here = v[1] - 2 * v[2] + v[3],
                 after = v[2] - 2 * v[3] + v[4], steepest = v[2] + 2 * (v[2] - v[1]),
                 median = (v[2] + v[3] - curvature_between(here, after)) / 2,
                 curved = v[2] + (v[2] - v[1]) / 2 + 4.0 / 3 * curvature_between(before, here),
                 low = mo_max(mo_min(mo_min(v[2], v[3]), median),
                              mo_min(mo_min(v[2], steepest), curved)),
                 high = mo_min(mo_max(mo_max(v[2], v[3]), median),
                               mo_max(mo_max(v[2], steepest), curved));
    return mo_min(mo_max(value, low), high);
}

/* Those of the mean state, at the place of the node before the face. */
static void find_waves(const mo_old_line *l, ptrdiff_t face, mo_waves *w)
{
    const mo_flow *f = l->flow;
    double mean[MO_MAX_FIELDS];
    for (size_t k = 0; k < f->fields; k++)
        mean[k] = (l->parts[MO_OLD_STATE][k][face] + l->parts[MO_OLD_STATE][k][face + 1]) / 2;
    const ptrdiff_t before_first = f->grid->periodic[l->axis] ? l->n - 1 : 0;
    const size_t node =
        l->start + (size_t)(face < 0 ? before_first : face) * f->grid->stride[l->axis];
    const mo_batch probe = mo_flow_probe(f, l->axis, l->t, mean, node);
    if (f->fields > 1)
        f->setup.law.type->waves(&f->setup.law, &probe, w);
    else
        mo_fields_as_waves(w, 1, 0, 0);
}

static double wave_in(const mo_old_line *l, const mo_waves *w, size_t wave, mo_old_part part,
                      ptrdiff_t i)
{
    double sum = 0;
    for (size_t k = 0; k < l->flow->fields; k++)
        sum += w->left[wave][k][0] * l->parts[part][k][i];
    return sum;
}

/* `way` is 1 or -1. */
static double change_of_wave(const mo_old_line *l, const mo_waves *w, size_t wave, ptrdiff_t way,
                             ptrdiff_t face)
{
    const double c = (double)way * l->flow->axes[l->axis].damping;
    double v[POINTS];
    for (ptrdiff_t s = 0; s < POINTS; s++) {
        const ptrdiff_t i = face + (way < 0) + way * (s - POINTS / 2);
        v[s] = (wave_in(l, w, wave, MO_OLD_FLUX, i) + c * wave_in(l, w, wave, MO_OLD_STATE, i)) / 2;
    }
    const mo_rises rises = {v[1] - v[0], v[2] - v[1], v[3] - v[2], v[4] - v[3]};
    const double weno = v[2] + mo_weno5(MO_WENO5_EPSILON, rises);
    if (!l->flow->setup.op)
        return weno;
    const double own = wave_in(l, w, wave, way > 0 ? MO_OLD_FORWARD : MO_OLD_BACKWARD, face);
    return (l->violent && l->near_jump[face] != 0 ? weno : clip_to_monotone(own, v)) - own;
}

void mo_old_find_changes(const mo_old_line *l)
{
    const size_t fields = l->flow->fields;
    const bool everywhere = !l->flow->setup.op || l->violent;
    if (l->flow->setup.op)
        mark_jumps(l);
    for (ptrdiff_t face = -1; face < l->n; face++) {
        for (size_t k = 0; k < fields; k++)
            l->changes[k][face] = 0;
        if (!everywhere && l->near_jump[face] == 0)
            continue;
        mo_waves w;
        find_waves(l, face, &w);
        for (size_t wave = 0; wave < fields; wave++) {
            const double strength =
                change_of_wave(l, &w, wave, 1, face) + change_of_wave(l, &w, wave, -1, face);
            for (size_t k = 0; k < fields; k++)
                l->changes[k][face] += w.right[k][wave][0] * strength;
        }
    }
}
