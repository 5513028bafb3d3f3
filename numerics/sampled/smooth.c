/* Smooths each line of an array, piece by piece between its breaks, and evaluates a derivative of
 * its spline.
 *
 * Read as a prior, the penalty gives the spline a posterior distribution, whose spread allows for
 * the bias of smoothing as well as for the noise. The errors come from a few draws of it. */
#include "sampled/smooth.h"

#include "sampled/noise.h"
#include "sampled/pieces.h"
#include "sampled/smoothness.h"

#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdlib.h>

enum { DRAWS = 24, POINTS_JUDGED = 512, PARTS = 16, SHORTEST_PIECE = 6 };

#define LARGEST_NOISE 1e6 /* relative to the range of y; more would change nothing */
#define MARGIN 3.0        /* standard deviations in an error */

/* x = first + length u, and y = middle + range (the y of the unit line). */
typedef struct {
    double first, length, middle, range;
} scaling;

/* On an even grid, the index stands for x. */
static double position(const mo_abscissa *a, double index)
{
    return a->x ? mo_abscissa_at(a, index) : index;
}

static scaling scale_piece(mo_samples s, const mo_piece *piece, mo_unit_line *line)
{
    const mo_span points = piece->points;
    line->n = (size_t)(points.last - points.first + 1);
    line->ends[0] = piece->ends[0];
    line->ends[1] = piece->ends[1];
    double low = INFINITY, high = -INFINITY;
    for (size_t j = 0; j < line->n; j++) {
        const mo_point point = mo_sample(s, points.first + (ptrdiff_t)j);
        line->u[j] = point.x;
        line->y[j] = point.y;
        low = MO_MIN(low, point.y);
        high = MO_MAX(high, point.y);
    }
    const double end = mo_sample(s, points.last + (piece->ends[0] == MO_PERIODIC)).x;
    const scaling scale = {.first = line->u[0],
                           .length = end - line->u[0],
                           .middle = low / 2 + high / 2,
                           .range = high / 2 - low / 2};
    for (size_t j = 0; j < line->n; j++) {
        line->u[j] = (line->u[j] - scale.first) / scale.length;
        line->y[j] = scale.range > 0 ? (line->y[j] - scale.middle) / scale.range : 0;
    }
    return scale;
}

static int lowest_order(int derivative)
{
    return MO_MAX(2, derivative + 1);
}

size_t mo_fewest_to_smooth(int derivative)
{
    return (size_t)lowest_order(derivative) + 2;
}

/* DRAWS sets of coefficients, for a noise of 1; or NULL. The seed is fixed. */
static double *draw_errors(const mo_penalised *p)
{
    const size_t size = p->spline.size;
    double *draws = mo_doubles(DRAWS * size);
    gsl_rng *generator = draws ? gsl_rng_alloc(gsl_rng_taus2) : NULL;
    if (!generator) {
        free(draws);
        return NULL;
    }
    for (size_t i = 0; i < DRAWS * size; i++)
        draws[i] = gsl_ran_gaussian_ziggurat(generator, 1);
    for (size_t k = 0; k < DRAWS; k++)
        mo_banded_correlate(&p->whole, draws + k * size);
    gsl_rng_free(generator);
    return draws;
}

static double spread(const mo_spline *s, size_t interval, const double *basis, const double *draws)
{
    double sum = 0;
    for (size_t k = 0; k < DRAWS; k++) {
        const double value = mo_spline_sum(s, interval, basis, draws + k * s->size);
        sum += value * value;
    }
    return sqrt(sum / DRAWS);
}

/* What one thread has gathered from its lines. */
typedef struct {
    mo_smoothing sums;
    mo_survey survey;
    mo_status status;
    mo_error error;
} part;

static mo_status evaluate(const mo_derivative_task *t, size_t start, ptrdiff_t first, scaling scale,
                          const mo_penalised *p, const mo_smoothness *chosen, part *out)
{
    const mo_abscissa *a = t->samples.abscissa;
    const int derivative = t->probe.derivative;
    double *draws = draw_errors(p), factor = scale.range;
    if (!draws)
        return MO_NO_MEMORY(&out->error);
    for (int k = 0; k < derivative; k++)
        factor /= a->x ? scale.length : scale.length * a->step;
    /* With few rows to spare the noise itself is in doubt, as in Student's distribution. */
    const double spare = fmax((double)p->line->n - chosen->freedom, 0.5),
                 deviation = chosen->noise * sqrt(chosen->correlation) * (1 + 2 / spare);
    const size_t every = a->n / POINTS_JUDGED + 1;
    for (size_t i = 0, interval = 0; i < p->line->n; i++) {
        const size_t continued = (size_t)first + i, j = continued % a->n;
        double basis[MO_SPLINE_SPAN],
            u = (position(a, (double)continued + t->probe.at) - scale.first) / scale.length;
        if (p->spline.periodic)
            u -= floor(u);
        interval = mo_spline_interval(&p->spline, u, interval);
        mo_spline_basis(&p->spline, interval, u, derivative, basis);
        const size_t index = start + j * t->samples.stride;
        t->values[index] = factor * mo_spline_sum(&p->spline, interval, basis, p->coefficients) +
                           (derivative == 0 ? scale.middle : 0);
        if (!t->errors && j % every != 0)
            continue;
        const double error =
            MARGIN * deviation * fabs(factor) * spread(&p->spline, interval, basis, draws);
        if (t->errors)
            t->errors[index] = error;
        if (j % every == 0 && mo_task_shows(t, j))
            mo_survey_add(&out->survey, t->values[index], error, error);
    }
    free(draws);
    return MO_OK;
}

static mo_status smooth_piece(const mo_derivative_task *t, size_t start, const mo_piece *piece,
                              mo_smoothing_prior prior, mo_unit_line *line, part *out)
{
    mo_samples s = t->samples;
    s.y += start;
    const scaling scale = scale_piece(s, piece, line);
    const double given = prior.noise;
    prior.noise = scale.range > 0 ? fmin(prior.noise / scale.range, LARGEST_NOISE) : 0;
    mo_penalised spline;
    mo_smoothness chosen;
    mo_status status = mo_choose_smoothness(line, prior, &spline, &chosen, &out->error);
    if (status == MO_OK)
        status = evaluate(t, start, piece->points.first, scale, &spline, &chosen, out);
    mo_penalised_clear(&spline);
    const double share = (double)line->n / (double)t->axis.n;
    out->sums.noise += share * (prior.noise_is_given ? given : chosen.noise * scale.range);
    out->sums.order += share * chosen.penalty.order;
    out->sums.freedom += chosen.freedom;
    return status;
}

static mo_status smooth_line(const mo_derivative_task *t, size_t start, double noise,
                             mo_unit_line *line, part *out)
{
    mo_samples s = t->samples;
    s.y += start;
    s.noise = noise;
    const mo_smoothing_prior prior = {.noise = noise > 0 ? noise : mo_staircase_noise(s),
                                      .noise_is_given = noise > 0,
                                      .even = !s.abscissa->x,
                                      .lowest_order = lowest_order(t->probe.derivative)};
    size_t count;
    mo_piece *pieces =
        mo_find_pieces(s, (size_t)MO_MAX(SHORTEST_PIECE, prior.lowest_order + 2), &count);
    if (!pieces)
        return MO_NO_MEMORY(&out->error);
    mo_status status = MO_OK;
    for (size_t i = 0; i < count && status == MO_OK; i++)
        status = smooth_piece(t, start, &pieces[i], prior, line, out);
    out->sums.pieces += (double)count;
    free(pieces);
    return status;
}

static void smooth_lines(const mo_derivative_task *t, double noise, size_t first, size_t end,
                         part *out)
{
    const mo_abscissa *a = t->samples.abscissa;
    mo_unit_line line = {.u = mo_doubles(a->n), .y = mo_doubles(a->n)};
    *out = (part){.status = MO_OK};
    if (!line.u || !line.y)
        out->status = MO_NO_MEMORY(&out->error);
    for (size_t i = first; i < end && out->status == MO_OK; i++)
        out->status = smooth_line(t, mo_line_start(t->axis, i), noise, &line, out);
    free(line.u);
    free(line.y);
}

mo_status mo_smooth(const mo_derivative_task *t, double noise, mo_smoothing *found,
                    mo_survey *survey, mo_error *error)
{
    const size_t needed = mo_fewest_to_smooth(t->probe.derivative),
                 lines = t->axis.outer * t->axis.inner, count = MO_MIN(lines, PARTS);
    if (t->axis.n < needed)
        return MO_FAIL(error, MO_EDATA, "smoothing needs at least %zu rows here, but there are %zu",
                       needed, t->axis.n);
    part parts[PARTS];
#pragma omp parallel for schedule(dynamic) if (count > 1)
    for (size_t i = 0; i < count; i++)
        smooth_lines(t, noise, i * lines / count, (i + 1) * lines / count, &parts[i]);
    *found = (mo_smoothing){0};
    *survey = (mo_survey){0};
    for (const part *p = parts; p < parts + count; p++) {
        if (p->status != MO_OK)
            return MO_FAIL(error, p->status, "%s", p->error.message);
        found->noise += p->sums.noise / (double)lines;
        found->order += p->sums.order / (double)lines;
        found->freedom += p->sums.freedom / (double)lines;
        found->pieces += p->sums.pieces / (double)lines;
        mo_survey_merge(survey, &p->survey);
    }
    return MO_OK;
}
