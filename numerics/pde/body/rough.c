/* Finds jumps, kinks and narrow peaks by bounds over boxes of sites, which cannot miss one.
 *
 * Samples of a peak that the grid resolves sum to its integral better than a mixture of samples and
 * means would. So a smooth formula is averaged only if it is steep, and then wherever it bends. */
#include "pde/body/rough.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

enum { AXIS_LAYERS = 24, LEAST_NOISE = 8 /* sites */ };
enum {
    SAMPLES_IN_ALL = 1 << 21,
    MOST_SAMPLES = 1 << 14
}; /* of a grain; the errors of many cells cancel */

#define UNRESOLVED 1e-4 /* of the range */
#define ROUNDING 1e-9
#define SLIGHT_BEND 0.01 /* of the range, across a cell */

typedef struct {
    mo_rough *rough;
    mo_interval box[MO_CELL_VARIABLES];
    bool failed;
} search;

MO_CLONED static double sampled_range(const mo_places *p, const double *samples)
{
    mo_interval all = {INFINITY, -INFINITY};
    for (size_t first = 0; first < p->count; first += MO_BLOCK) {
        const size_t count = MO_MIN(MO_BLOCK, p->count - first);
        double unscaled[MO_BLOCK]; /* nan where a site is left out */
        if (p->scale) {
            const double *scale = p->scale + first;
#pragma omp simd
            for (size_t i = 0; i < count; i++)
                unscaled[i] = samples[first + i] / scale[i];
        }
        const mo_interval part = mo_range(p->scale ? unscaled : samples + first, count);
        all = (mo_interval){fmin(all.low, part.low), fmax(all.high, part.high)};
    }
    return all.high > all.low ? all.high - all.low : 0;
}

static double bend_over(search *s, const mo_extent_of_sites *extent)
{
    double bend = 0;
    memcpy(s->box, extent->spans, sizeof extent->spans);
    for (size_t a = 0; a < MO_DIMENSIONS; a++) {
        const mo_expression *second = s->rough->integrand.bends[a];
        if (second && extent->spacing[a] > 0)
            bend = fmax(bend, mo_magnitude(mo_expression_bounds(second, s->box, 0)) *
                                  extent->spacing[a] * extent->spacing[a]);
    }
    return bend;
}

/* The range of the samples, or that within a box if the samples have missed something there. */
static double range_near(const mo_rough *r, const mo_interval *box)
{
    const mo_bounds b = mo_expression_bounds(r->integrand.formula, box, 0);
    return isfinite(b.high - b.low) ? fmax(r->range, b.high - b.low) : r->range;
}

static bool is_left_out(const mo_places *p, const mo_extent_of_sites *extent)
{
    return extent->single && p->scale && p->scale[extent->site] == 0;
}

/* Bounds are far too wide near a point like the middle of sin(x)/x, so values must bear them out:
 * the mean is far from the sample, or from what one rule for the whole cell gives. */
static bool is_truly_steep(const search *s, size_t site)
{
    const mo_rough *r = s->rough;
    mo_cell cell = mo_cell_of(r->places, site, false);
    for (size_t v = MO_TIME; v < MO_CELL_VARIABLES; v++)
        cell.at[v] = (s->box[v].low + s->box[v].high) / 2;
    cell.harmonic = r->how.harmonic ? r->places->along : MO_CELL_AXES;
    cell.most_bend = INFINITY;
    const double plain = mo_mean_over(&r->integrand, &cell).mean;
    cell.most_bend = range_near(r, s->box) + DBL_MIN;
    const double mean = mo_mean_over(&r->integrand, &cell).mean;
    mo_interval box[MO_CELL_VARIABLES];
    mo_cell_box(&cell, box);
    for (size_t a = 0; a < MO_CELL_AXES; a++) /* on a face, the node is not in the middle */
        cell.at[a] = cell.counts[a] == 1 ? (box[a].low + box[a].high) / 2 : cell.at[a];
    const double sample = mo_expression_at(r->integrand.formula, cell.at),
                 scale = fmax(r->range, ROUNDING * fabs(mean));
    return fabs(mean - sample) > r->how.patience * scale / 32 ||
           fabs(mean - plain) > UNRESOLVED * scale;
}

static bool look_for_steep(void *data, const mo_site_box *box, const mo_extent_of_sites *extent)
{
    (void)box;
    search *s = data;
    mo_rough *r = s->rough;
    if (r->steep || is_left_out(r->places, extent))
        return false;
    const double bend = bend_over(s, extent);
    if (extent->single && bend > r->how.patience * range_near(r, s->box))
        r->steep = is_truly_steep(s, extent->site);
    return bend > r->how.patience * r->range;
}

static bool is_near_axis(const mo_rough *r, const mo_site_box *box)
{
    const mo_places *p = r->places;
    bool near = false;
    for (size_t a = 0; a < p->grid->rank; a++) {
        if (a == p->along || a == p->face / 2 || !(r->integrand.uses & mo_variable_bit(a)))
            continue;
        near |= r->how.axes >> 2 * a & 1 && box->low[a] < AXIS_LAYERS;
        near |= r->how.axes >> (2 * a + 1) & 1 && box->high[a] + AXIS_LAYERS >= p->grid->n[a];
    }
    return near;
}

static bool collect(void *data, const mo_site_box *box, const mo_extent_of_sites *extent)
{
    search *s = data;
    mo_rough *r = s->rough;
    if (s->failed || is_left_out(r->places, extent))
        return false;
    const mo_switches own = {.at = r->integrand.switches.at, .count = r->integrand.own_switches};
    bool rough =
        is_near_axis(r, box) || (r->steep && bend_over(s, extent) > SLIGHT_BEND * r->range);
    memcpy(s->box, extent->spans, sizeof extent->spans);
    if (extent->single && !rough) {
        const mo_cell cell = mo_cell_of(r->places, extent->site, r->how.hat);
        mo_interval whole[MO_CELL_VARIABLES];
        mo_cell_box(&cell, whole);
        memcpy(s->box, whole, sizeof extent->spans);
    }
    rough = rough || mo_switches_turning(&own, s->box) > 0;
    if (!rough || !extent->single)
        return rough;
    size_t *sites = mo_grow(r->sites, &r->capacity, r->count + 1, sizeof *sites);
    s->failed = !sites;
    if (sites) {
        r->sites = sites;
        sites[r->count++] = extent->site;
    }
    return false;
}

static bool is_everywhere(const mo_rough *r)
{
    return r->count > LEAST_NOISE && 2 * r->count > r->places->count;
}

mo_status mo_rough_find(mo_rough *r, const mo_interval box[MO_CELL_VARIABLES],
                        const double *samples, mo_error *error)
{
    search s = {.rough = r};
    memcpy(s.box, box, sizeof s.box);
    r->count = 0;
    r->steep = false;
    mo_search_sites(r->places, collect, &s);
    const bool bends = r->integrand.bends[0] || r->integrand.bends[1] || r->integrand.bends[2];
    if (bends && !is_everywhere(r)) {
        r->range = sampled_range(r->places, samples);
        mo_search_sites(r->places, look_for_steep, &s);
    }
    if (r->steep) {
        r->count = 0;
        mo_search_sites(r->places, collect, &s);
    }
    if (r->how.keeps_noise && is_everywhere(r))
        r->count = 0;
    return s.failed ? MO_NO_MEMORY(error) : MO_OK;
}

double mo_rough_mean(const mo_rough *r, size_t site, const double *variables)
{
    mo_cell cell = mo_cell_of(r->places, site, r->how.hat);
    memcpy(cell.at + MO_TIME, variables + MO_TIME, (MO_CELL_VARIABLES - MO_TIME) * sizeof *cell.at);
    if (r->how.harmonic)
        cell.harmonic = r->places->along;
    cell.samples = MO_MIN(SAMPLES_IN_ALL / (r->count + 1), MOST_SAMPLES);
    if (r->steep) {
        mo_interval box[MO_CELL_VARIABLES];
        mo_cell_box(&cell, box);
        cell.most_bend = range_near(r, box);
    }
    return mo_mean_over(&r->integrand, &cell).mean;
}

void mo_rough_clear(mo_rough *r)
{
    mo_integrand_clear(&r->integrand);
    free(r->sites);
}
