/* Differentiates an array along an axis, by Newton's series at each point. */
#include "sampled/adaptive.h"

#include "sampled/quiet.h"
#include "sampled/series.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum {
    PATCHES_PER_THREAD = 32,
    LINES_JUDGED = 12,
    PATCHES_JUDGED = 24,
    PARTS = 16,
    HIGHEST_QUIET_ORDER = 10
};

#define TRUNCATION_MARGIN 4.0 /* an error is so many times the estimate of its truncation */
#define NOISE_MARGIN 3.0      /* plus so many standard deviations of its noise */
#define BY_CHANCE 6.0   /* standard deviations by which two formulas may differ through noise */
#define BIAS_WEIGHT 2.0 /* of the bias of a wider formula, beside the noise that it saves */
#define MISTAKEN 0.1    /* the share of an estimate of truncation that may in truth be noise */

typedef struct {
    double value, truncation, noise;
    int order;
    bool at_noise;
} estimate;

/* What a thread needs. On an even grid the gain of noise is the same for all stencils of one shape,
 * so the last is kept. */
typedef struct {
    mo_patch patch;
    mo_functional functional;
    mo_quiet_slopes quiet;
    int derivative;
    bool judging;
    double factor; /* from the units of the patch */
    struct {
        int count;
        double offset, gain;
    } last;
} workspace;

static double noise_of(workspace *w, const mo_question *q, const mo_answer *a)
{
    const mo_patch *p = &w->patch;
    const double own = p->noise[0][a->points[0]], far = p->noise[0][a->points[a->count - 1]],
                 offset = q->centre - a->points[a->count - 1];
    const bool alike = p->even && own > 0 && far < 2 * own && own < 2 * far;
    if (alike && a->count == w->last.count && offset == w->last.offset)
        return w->last.gain * own;
    const double noise = mo_patch_evaluate(p, &w->functional, q->x, a->points, a->count).noise;
    if (alike) {
        w->last.count = a->count;
        w->last.offset = offset;
        w->last.gain = noise / own;
    }
    return noise;
}

/* The simplest formula, from points that are further apart. */
typedef struct {
    mo_noisy_value result;
    double reach; /* the mean distance of its points; 0 if it has no room */
    bool centred;
} thinned;

static thinned thin(const workspace *w, const mo_question *q, int count, int stride)
{
    const int length = (count - 1) * stride;
    if (length > q->room.high - q->room.low)
        return (thinned){.reach = 0};
    const int centred = (int)floor(q->centre - length / 2.0 + 0.5),
              first = MO_MAX(q->room.low, MO_MIN(centred, q->room.high - length));
    thinned t = {.centred = first + length / 2.0 == q->centre};
    int points[MO_MAX_TERMS_IN_SERIES];
    for (int i = 0; i < count; i++) {
        points[i] = first + i * stride;
        t.reach += fabs(w->patch.x[points[i]] - q->x) / count;
    }
    t.result = mo_patch_evaluate(&w->patch, &w->functional, q->x, points, count);
    return t;
}

/* If noise swamps even the simplest formula for a higher derivative, every other point does better.
 * That is the stencil of the first derivative, taken again. Every fourth point shows its bias. */
static void widen(const workspace *w, const mo_question *q, estimate *e)
{
    const int d = w->derivative;
    const bool central = e->order == 2 && d % 2 == 0 && q->centre == floor(q->centre);
    const int count = central ? d + 1 : d + e->order;
    const double scatter = e->noise + MISTAKEN * e->truncation;
    const thinned second = thin(w, q, count, 2);
    const double change = second.result.value - e->value;
    if (second.reach == 0 || !(fabs(change) < BY_CHANCE * scatter))
        return;
    const thinned fourth = thin(w, q, count, 4);
    double bias = fabs(change) / 3;
    if (fourth.reach > second.reach) {
        const double growth = fourth.reach / second.reach;
        bias = fabs(fourth.result.value - second.result.value) /
               fmax(1.5, (fourth.centred ? growth * growth : growth) - 1);
    }
    const double ratio = BIAS_WEIGHT * bias / scatter, share = 1 / (1 + ratio * ratio);
    e->value += share * change;
    e->noise += share * (second.result.noise - e->noise);
    e->truncation += share * (bias - e->truncation / 2);
}

/* A result of high order may have taken noise, or a small jump, for signal. The simplest formula
 * from every other point replaces it, if that lies well within its error. */
static void steady(const workspace *w, const mo_question *q, estimate *e)
{
    const thinned wide = thin(w, q, w->derivative + 1, 2);
    const double change = wide.result.value - e->value,
                 tolerance = e->truncation + NOISE_MARGIN * e->noise;
    if (wide.reach == 0 || !(tolerance > 0))
        return;
    const double ratio = change / tolerance;
    e->value += change / (1 + (ratio * ratio) * (ratio * ratio));
}

static estimate estimate_within(workspace *w, mo_question *q, mo_entries from)
{
    mo_patch *p = &w->patch;
    const int d = w->derivative, reach = d + MO_SPARE_POINTS;
    q->room = mo_patch_unbroken(p, from, reach);
    if (q->room.high - q->room.low < MO_MAX(d, 1))
        q->room = (mo_entries){.low = MO_MAX(0, from.low - reach),
                               .high = MO_MIN(p->count - 1, from.high + reach)};
    mo_answer a;
    mo_series_sum(p, q, &a);
    estimate e = {.value = a.value,
                  .truncation = a.truncation,
                  .noise = noise_of(w, q, &a),
                  .order = MO_MAX(1, a.count - d),
                  .at_noise = a.at_noise};
    if (d > 1 && e.order <= 2)
        widen(w, q, &e);
    else if (d > 1)
        steady(w, q, &e);
    return e;
}

/* At a break the two sides give different answers. */
static estimate mean_of(estimate a, estimate b)
{
    return (estimate){.value = (a.value + b.value) / 2,
                      .truncation = fmax(a.truncation, b.truncation) +
                                    fabs(a.value - b.value) / (2 * TRUNCATION_MARGIN),
                      .noise = fmax(a.noise, b.noise),
                      .order = MO_MIN(a.order, b.order)};
}

static estimate estimate_at(workspace *w, double centre)
{
    const mo_patch *p = &w->patch;
    const int i = (int)MO_MAX(0, MO_MIN(centre, p->count - 2));
    const double part = centre - i;
    mo_question q = {.functional = &w->functional,
                     .centre = centre,
                     .x = part == 1 ? p->x[i + 1] : p->x[i] + part * (p->x[i + 1] - p->x[i]),
                     .fewest = w->derivative + 1};
    if (part == 0 && p->breaks[i] == MO_BREAK_AT) {
        const estimate left = estimate_within(w, &q, (mo_entries){.low = i - 1, .high = i});
        return mean_of(left, estimate_within(w, &q, (mo_entries){.low = i, .high = i + 1}));
    }
    if (part > 0 && part < 1 && p->breaks[i] == MO_BREAK_AFTER) {
        const estimate left = estimate_within(w, &q, (mo_entries){.low = i, .high = i});
        return mean_of(left, estimate_within(w, &q, (mo_entries){.low = i + 1, .high = i + 1}));
    }
    return estimate_within(w, &q, (mo_entries){.low = i + (part >= 1), .high = i + (part > 0)});
}

static void load(workspace *w, mo_samples s, const mo_noise *noise, mo_span results, double at)
{
    const ptrdiff_t shift = (ptrdiff_t)floor(at);
    const mo_span core = {.first = results.first + shift, .last = results.last + shift};
    mo_patch_load(&w->patch, s, noise, core, w->derivative);
    w->factor = 1;
    for (int k = 1; k <= w->derivative; k++)
        w->factor *= k / w->patch.unit;
    w->last.count = 0;
}

/* The short cut of quiet.h. Returns false if it does not apply. */
static bool run_quiet_patch(const mo_derivative_task *t, workspace *w, size_t start,
                            mo_span results, mo_survey *survey)
{
    const mo_entries core = {.low = (int)(results.first - w->patch.first),
                             .high = (int)(results.last - w->patch.first)};
    mo_quiet_slopes *slopes = &w->quiet;
    if (t->axis.n < MO_LONG_LINE || t->probe.at != 0 || w->derivative != 1 || w->judging ||
        !mo_find_quiet_slopes(&w->patch, core, 2, HIGHEST_QUIET_ORDER, slopes))
        return false;
    const size_t count = (size_t)(core.high - core.low) + 1, stride = t->samples.stride,
                 first = start + (size_t)results.first * stride;
    double errors[MO_PATCH_CORE];
    const double factor = w->factor;
#pragma omp simd
    for (size_t j = 0; j < count; j++) {
        const double noise = slopes->noise[j] * fabs(factor);
        slopes->values[j] *= factor;
        slopes->noise[j] = NOISE_MARGIN * noise;
        /* A truncation that hides in the noise is less than it. */
        errors[j] = (NOISE_MARGIN + 1) * noise + 2 * DBL_EPSILON * fabs(slopes->values[j]);
    }
    for (size_t j = 0; j < count; j++)
        t->values[first + j * stride] = slopes->values[j];
    for (size_t j = 0; t->errors && j < count; j++)
        t->errors[first + j * stride] = errors[j];
    mo_survey_add_all(survey, count, slopes->values, errors, slopes->noise);
    survey->by_order[slopes->order] += count;
    survey->at_noise += count;
    return true;
}

/* The results of one patch of the line that begins at `start`. */
static void run_patch(const mo_derivative_task *t, workspace *w, const mo_noise *noise,
                      size_t start, size_t patch, mo_survey *survey)
{
    const mo_abscissa *a = t->samples.abscissa;
    const double at = t->probe.at, end = (double)a->n - 1;
    const mo_span results = {.first = (ptrdiff_t)(patch * MO_PATCH_CORE),
                             .last = (ptrdiff_t)MO_MIN(a->n, (patch + 1) * MO_PATCH_CORE) - 1};
    mo_samples line = t->samples;
    line.y += start;
    load(w, line, noise, results, at);
    if (run_quiet_patch(t, w, start, results, survey))
        return;
    for (ptrdiff_t j = results.first; j <= results.last; j++) {
        const estimate e = estimate_at(w, (double)(j - w->patch.first) + at);
        const size_t index = start + (size_t)j * line.stride;
        const double place = (double)j + at;
        double value = e.value * w->factor, from_noise = NOISE_MARGIN * e.noise * fabs(w->factor),
               error = TRUNCATION_MARGIN * e.truncation * fabs(w->factor) + from_noise +
                       2 * DBL_EPSILON * fabs(value);
        if (t->values && !w->judging) {
            t->values[index] = value;
        } else if (t->values) {
            /* Another formula may pass several times our noise. */
            const double difference = fabs(t->values[index] - value);
            error += difference;
            from_noise += e.at_noise && difference < BY_CHANCE * from_noise ? difference : 0;
            value = t->values[index];
        }
        if (t->errors)
            t->errors[index] = error;
        if (!mo_task_shows(t, (size_t)j))
            continue;
        mo_survey_add(survey, value, error, from_noise);
        survey->by_order[MO_MIN(e.order, MO_HIGHEST_SURVEYED)]++;
        survey->at_noise += e.at_noise;
        if (place < 1 || j == 0)
            survey->closure[0] = MO_MAX(survey->closure[0], e.order);
        if (place > end - 1 || (double)j == end)
            survey->closure[1] = MO_MAX(survey->closure[1], e.order);
    }
}

/* The patches of all the lines that are looked at, in one list. */
typedef struct {
    size_t lines, patches; /* looked at */
    size_t all_lines, all_patches;
    bool judging;          /* the values are there already */
    const mo_noise *noise; /* of a single line, which all parts share; otherwise NULL */
} schedule;

static size_t line_of(schedule s, size_t i)
{
    if (s.lines == s.all_lines)
        return i;
    /* Steps of the golden ratio do not keep landing on the same plane of symmetry. */
    return (size_t)(fmod(0.6180339887 * (double)(i + 1), 1) * (double)s.all_lines);
}

static bool run_part(const mo_derivative_task *t, schedule s, size_t first, size_t end,
                     mo_survey *survey)
{
    workspace *w = malloc(sizeof *w);
    if (!w)
        return false;
    w->derivative = w->functional.lowest = w->functional.highest = t->probe.derivative;
    w->functional.stride = 1;
    w->functional.weights[w->derivative] = 1;
    w->judging = s.judging;
    mo_noise noise;
    for (size_t job = first; job < end; job++) {
        const size_t start = mo_line_start(t->axis, line_of(s, job / s.patches)),
                     nth = job % s.patches;
        if (!s.noise && (job == first || nth == 0)) {
            mo_samples line = t->samples;
            line.y += start;
            mo_noise_measure(&noise, line);
        }
        run_patch(t, w, s.noise ? s.noise : &noise, start,
                  nth ? nth * (s.all_patches - 1) / (s.patches - 1) : 0, survey);
    }
    free(w);
    return true;
}

static mo_status run_all(const mo_derivative_task *t, bool judging, mo_survey *survey,
                         mo_error *error)
{
    schedule s = {.all_lines = t->axis.outer * t->axis.inner,
                  .all_patches = (t->axis.n + MO_PATCH_CORE - 1) / MO_PATCH_CORE,
                  .judging = judging};
    const bool complete = t->errors || !judging;
    s.lines = complete ? s.all_lines : MO_MIN(s.all_lines, LINES_JUDGED);
    s.patches = complete ? s.all_patches : MO_MIN(s.all_patches, PATCHES_JUDGED);

    mo_noise noise;
    if (s.all_lines == 1) {
        mo_noise_measure(&noise, t->samples);
        s.noise = &noise;
    }

    /* The parts do not depend on the threads, and so neither do the sums. */
    const size_t jobs = s.lines * s.patches, parts = MO_MIN(jobs / PATCHES_PER_THREAD, PARTS);
    *survey = (mo_survey){0};
    if (parts < 2)
        return run_part(t, s, 0, jobs, survey) ? MO_OK : MO_NO_MEMORY(error);
    mo_survey surveys[PARTS] = {0};
    bool done = true;
#pragma omp parallel for schedule(dynamic) reduction(&& : done)
    for (size_t i = 0; i < parts; i++)
        done = run_part(t, s, i * jobs / parts, (i + 1) * jobs / parts, &surveys[i]) && done;
    for (size_t i = 0; i < parts; i++)
        mo_survey_merge(survey, &surveys[i]);
    return done ? MO_OK : MO_NO_MEMORY(error);
}

mo_status mo_differentiate(const mo_derivative_task *task, mo_survey *survey, mo_error *error)
{
    return run_all(task, false, survey, error);
}

mo_status mo_judge(const mo_derivative_task *task, mo_survey *survey, mo_error *error)
{
    return run_all(task, true, survey, error);
}
