/* Finds breaks as the roots of switches, and pulses by bounds over a step. */
#include "pde/timeline.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_HALVINGS = 40, EQUAL_STEPS = 64 };

#define MARGIN (256 * DBL_EPSILON) /* of the time: a root is known better than this */
#define HIDDEN_SHARE                                                                               \
    0.25 /* of a formula's range, that it may reach only between the ends of a step */

/* The size of a formula at the place `at` where its bounds say that it peaks. They may be far too
 * wide, but a value is not. */
static double find_peak(const mo_timeline *line, const mo_expression *formula, double *at)
{
    mo_interval box[MO_ARGUMENTS];
    memcpy(box, line->box, sizeof box);
    for (size_t v = MO_TIME + 1; v < MO_ARGUMENTS; v++)
        box[v] = (mo_interval){0, 0};
    for (size_t i = 0; i < (MO_TIME + 1) * (size_t)MOST_HALVINGS; i++) {
        const size_t v = i % (MO_TIME + 1);
        const mo_interval whole = box[v];
        box[v].high = at[v] = (whole.low + whole.high) / 2;
        const double lower = mo_magnitude(mo_expression_bounds(formula, box, 0));
        box[v] = (mo_interval){at[v], whole.high};
        if (lower > mo_magnitude(mo_expression_bounds(formula, box, 0)))
            box[v] = (mo_interval){whole.low, at[v]};
    }
    for (size_t v = 0; v < MO_TIME; v++) /* ties lead up to an edge, from within */
        at[v] = box[v].low;
    const double peak = fabs(mo_expression_at(formula, at));
    return isfinite(peak) ? peak : 0;
}

static bool watch(mo_timeline *line, const mo_graph *g, size_t node, size_t bend, bool whole)
{
    mo_watched *all = mo_grow(line->watched, &line->capacity, line->count + 1, sizeof *all);
    if (!all)
        return false;
    line->watched = all;
    mo_watched *w = &all[line->count++];
    *w = (mo_watched){.value = mo_graph_extract(g, node),
                      .bend = whole ? NULL : mo_graph_extract(g, bend)};
    if (!w->value || (!whole && !w->bend))
        return false;
    const mo_bounds b = mo_expression_bounds(w->value, line->box, 0);
    w->range = b.high - b.low;
    return true;
}

mo_status mo_timeline_add(mo_timeline *line, const mo_function *f, mo_effect effect,
                          mo_error *error)
{
    if (!mo_unsteady(f) || !f->formula)
        return MO_OK;
    const mo_variable_set time = mo_variable_bit(MO_TIME);
    MO_TRY(mo_switches_add(&line->breaks, f->formula,
                           (mo_switch_choice){.kinks = true, .needs = time, .allowed = time},
                           error));
    mo_graph g = {0};
    const size_t whole = mo_graph_import(&g, f->formula, NULL), count = g.count;
    bool made = !g.failed && watch(line, &g, whole, 0, true);
    if (made) {
        mo_watched *w = &line->watched[line->count - 1];
        w->effect = effect;
        line->size = fmax(line->size, find_peak(line, w->value, w->peak));
    }
    for (size_t i = 0; i < count && made && !g.failed; i++) {
        const mo_op op = g.nodes[i].op;
        if (g.nodes[i].uses == time && (mo_operations[op].name || op == MO_OP_DIVIDE))
            made = watch(line, &g, i, mo_graph_slope(&g, mo_graph_slope(&g, i, MO_TIME), MO_TIME),
                         false);
    }
    mo_graph_clear(&g);
    return made ? MO_OK : MO_NO_MEMORY(error);
}

void mo_timeline_clear(mo_timeline *line)
{
    mo_switches_clear(&line->breaks);
    for (size_t i = 0; i < line->count; i++) {
        free(line->watched[i].value);
        free(line->watched[i].bend);
    }
    free(line->watched);
}

double mo_timeline_noise(const mo_timeline *line, size_t field, double t, double dt,
                         double tolerance)
{
    double most = 0;
    for (size_t i = 0; i < line->count; i++) {
        const mo_watched *w = &line->watched[i];
        if (w->effect.gain == 0 || w->effect.field != field)
            continue;
        double at[MO_ARGUMENTS];
        memcpy(at, w->peak, sizeof at);
        at[MO_TIME] = t + dt;
        const double noise = MO_NOISE_MARGIN * mo_expression_noise(w->value, at);
        if (noise > tolerance * fabs(mo_expression_at(w->value, at)))
            most = fmax(most, noise * w->effect.gain * pow(dt, w->effect.power));
    }
    return most;
}

static double first_break(const mo_timeline *line, double from, double to)
{
    mo_interval box[MO_SWITCH_VARIABLES] = {[MO_TIME] = {from, to}};
    double first = INFINITY;
    for (size_t i = 0; i < line->breaks.count; i++) {
        first = fmin(first, mo_switch_root(&line->breaks.at[i], box, MO_TIME));
        box[MO_TIME].high = fmin(to, first);
    }
    return first;
}

mo_era mo_timeline_era(const mo_timeline *line, double t, double until)
{
    const double margin = t > 0 ? MARGIN * t : 1e-30 * line->box[MO_TIME].high,
                 next = first_break(line, t + margin, until * (1 + MARGIN));
    mo_era era = {.end = next < until * (1 - MARGIN) ? next : until,
                  .after_break = isfinite(first_break(line, t - margin, t + margin)),
                  .first = t};
    era.last = isfinite(next) ? era.end * (1 - 2 * MARGIN) : era.end;
    if (era.after_break)
        era.first = fmin(t + 2 * margin, (t + era.end) / 2);
    era.last = fmax(era.last, era.first);
    return era;
}

static mo_bounds bounds_during(const mo_timeline *line, const mo_expression *e, double from,
                               double to)
{
    mo_interval box[MO_ARGUMENTS];
    memcpy(box, line->box, sizeof box);
    box[MO_TIME] = (mo_interval){from, to};
    return mo_expression_bounds(e, box, 0);
}

static bool may_hide(const mo_timeline *line, const mo_watched *w, double from, double to)
{
    if (!isfinite(w->range))
        return false;
    if (w->bend) {
        const mo_bounds value = bounds_during(line, w->value, from, to);
        return value.high - value.low > HIDDEN_SHARE * w->range &&
               mo_magnitude(bounds_during(line, w->bend, from, to)) * (to - from) * (to - from) >
                   w->range;
    }
    const mo_bounds all = bounds_during(line, w->value, from, to),
                    start = bounds_during(line, w->value, from, from),
                    end = bounds_during(line, w->value, to, to);
    return fmax(all.high - fmax(start.high, end.high), fmin(start.low, end.low) - all.low) >
           HIDDEN_SHARE * w->range;
}

double mo_timeline_limit(const mo_timeline *line, const mo_era *era, double t, double dt)
{
    size_t halvings = 0;
    dt = fmin(dt, era->end - t);
    for (size_t i = 0; i < line->count; i++)
        for (; halvings < MOST_HALVINGS &&
               may_hide(line, &line->watched[i], mo_era_time(era, t), mo_era_time(era, t + dt));
             halvings++)
            dt /= 2;
    return dt;
}

double mo_era_step(const mo_era *era, double t, double dt)
{
    const double steps = ceil((era->end - t) / dt * (1 - 1e-9));
    return steps > EQUAL_STEPS ? dt : (era->end - t) / steps;
}
