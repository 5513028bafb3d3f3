/* Computes and prints the derivative, or other target, of each column of a block. */
#include "data/apply.h"

#include "cli/output.h"
#include "sampled/mapped.h"

#include <math.h>

static mo_target shown_target(const apply_request *q)
{
    const mo_fraction half = {.numerator = 1, .denominator = 2};
    const mo_target face = {.kind = MO_DERIVATIVE, .from = half, .to = half};
    return q->flux ? face : q->settings.target;
}

static void compute(results *out, size_t y, const apply_request *q, apply_outcome *o)
{
    const char *file = out->data->file;
    mo_settings *r = &o->settings;
    const mo_derivative_task task = {.samples = line_samples(&o->line),
                                     .axis = o->line.axis,
                                     .probe = mo_settings_probe(r),
                                     .values = out->values[y],
                                     .errors =
                                         q->errors ? out->values[out->data->y_count + y] : NULL};
    if (!q->smooth)
        cli_check(mo_settings_complete(r, task.samples, task.axis, &cli_error), file);
    if (q->flux) {
        compute_flux(out, y, o);
        return;
    }
    if (!q->smooth && !r->adaptive) {
        cli_check(mo_transform(r, &o->line.abscissa, task.axis, o->line.values, task.values,
                               out->positions, &cli_error),
                  file);
        if (r->target.kind == MO_DERIVATIVE && task.axis.n > (size_t)r->target.derivative)
            cli_check(mo_judge(&task, &o->survey, &cli_error), file);
        return;
    }
    if (q->smooth) {
        cli_check(mo_smooth(&task, q->noise, &o->smoothing, &o->survey, &cli_error), file);
    } else {
        bool mapped = false;
        cli_check(q->settings.method == MO_ANY_METHOD
                      ? mo_differentiate_either_way(&task, &o->survey, &mapped, &cli_error)
                      : mo_differentiate(&task, &o->survey, &cli_error),
                  file);
        r->method = mapped ? MO_MAPPING : r->method;
        r->orders = mo_survey_orders(&o->survey);
    }
    for (size_t j = 0; out->positions && j < task.axis.n; j++)
        out->positions[j] = mo_abscissa_at(&o->line.abscissa, (double)j + task.probe.at);
}

/* Checks the results of column y, and moves them to the rows that they came from. */
static void finish_column(const results *out, size_t y, const data_line *line, mo_target target)
{
    const dataset *d = out->data;
    const size_t size = mo_axis_size(line->axis);
    for (size_t column = y; column < out->width; column += d->y_count) {
        double *values = out->values[column];
        for (size_t i = 0; i < size; i++)
            if (!isfinite(values[i]))
                cli_die(CLI_FAILED, "%s: the result for column %zu overflows; rescale the data",
                        d->file, d->y[y] + 1);
        if (!line->rows)
            continue;
        const mo_span within = points_within(d, size + d->closed, target);
        for (ptrdiff_t j = 0; j < (ptrdiff_t)size; j++)
            if (d->ends[0] != MO_PERIODIC && (j < within.first || j > within.last))
                values[j] = NAN;
        spread_over_rows(line, values, size, out->axis.n);
    }
    spread_over_rows(line, out->positions, size, out->axis.n);
}

static void apply_to_line(results *out, size_t y, const apply_request *q, apply_outcome *o)
{
    o->settings = q->settings;
    compute(out, y, q, o);
    finish_column(out, y, &o->line, shown_target(q));
}

static size_t fewest_points(const apply_request *q)
{
    const int derivative = q->settings.target.derivative;
    return q->smooth ? mo_fewest_to_smooth(derivative) : (size_t)MO_MAX(derivative + 1, 2);
}

/* Fills line i of column y of a grid, with NaN if too little of it is left. The outcome's line is
 * valid only for its count of points. */
static apply_outcome apply_to_grid_line(const results *out, size_t y, size_t i,
                                        const apply_request *q)
{
    const dataset *d = out->data;
    const size_t mark = cli_mark(), n = out->axis.n, start = mo_line_start(out->axis, i);
    apply_outcome o = {.line = grid_line(d, out->block, y, i, fewest_points(q))};
    results alone = *out;
    alone.axis = (mo_axis){.outer = 1, .n = n, .inner = 1};
    alone.values = cli_alloc(out->width, sizeof *alone.values);
    for (size_t column = y; column < out->width; column += d->y_count)
        alone.values[column] = cli_doubles(n);
    if (o.line.axis.n > 0)
        apply_to_line(&alone, y, q, &o);
    for (size_t column = y; column < out->width; column += d->y_count)
        for (size_t j = 0; j < n; j++)
            out->values[column][start + j * out->axis.inner] =
                o.line.axis.n > 0 ? alone.values[column][j] : NAN;
    cli_release_since(mark);
    return o;
}

/* Each line of a grid with holes has an abscissa of its own. The outcome has the method of the
 * fullest line, and the survey of them all. */
static apply_outcome apply_around_holes(const results *out, size_t y, const apply_request *q)
{
    const dataset *d = out->data;
    const size_t lines = out->axis.outer * out->axis.inner;
    apply_outcome fullest = {0};
    mo_survey survey = {0};
    size_t empty = 0;
    for (size_t i = 0; i < lines; i++) {
        const apply_outcome o = apply_to_grid_line(out, y, i, q);
        if (o.line.axis.n == 0) {
            empty++;
            continue;
        }
        warn_of_changes(d, &q->settings, &o);
        mo_survey_merge(&survey, &o.survey);
        if (o.line.axis.n > fullest.line.axis.n)
            fullest = o;
    }
    if (empty == lines)
        cli_die(CLI_FAILED, "%s: no line along the axis has enough values in column %zu", d->file,
                d->y[y] + 1);
    if (empty > 0)
        cli_warn("%s: %zu of the %zu lines lack the values for a result in column %zu, and get nan",
                 d->file, empty, lines, d->y[y] + 1);
    fullest.line = block_line(d, out->block, y);
    fullest.survey = survey;
    return fullest;
}

static results make_results(const dataset *d, const block *b, const apply_request *q)
{
    const mo_target target = shown_target(q);
    results out = {.data = d,
                   .block = b,
                   .names = q->names,
                   .axis = b->axis,
                   .width = q->errors ? 2 * d->y_count : d->y_count};
    out.axis.n -= d->closed;
    out.values = cli_alloc(out.width, sizeof *out.values);
    for (size_t column = 0; column < out.width; column++)
        out.values[column] = result_array(mo_axis_size(out.axis));
    if (target.kind == MO_DERIVATIVE && target.from.numerator != 0)
        out.positions = cli_doubles(b->axis.n);
    mo_span shown = {.first = -1, .last = (ptrdiff_t)b->axis.n - 1};
    if (q->flux && d->ends[0] != MO_PERIODIC)
        out.outer = cli_alloc(out.width, sizeof *out.outer);
    else
        shown = points_within(d, b->axis.n, target);
    out.first = shown.first;
    out.count = shown.last - shown.first + 1;
    return out;
}

void apply_to_block(const dataset *d, const block *b, const apply_request *q)
{
    const size_t mark = cli_mark();
    results out = make_results(d, b, q);
    apply_outcome *outcomes = cli_alloc(d->y_count, sizeof *outcomes);
    for (size_t y = 0; y < d->y_count; y++) {
        if (d->is_grid && d->table->columns[d->y[y]].missing > 0) {
            outcomes[y] = apply_around_holes(&out, y, q);
        } else {
            outcomes[y].line = block_line(d, b, y);
            apply_to_line(&out, y, q, &outcomes[y]);
        }
    }
    cli_header(q->names);
    cli_blank_lines(b->blanks);
    for (size_t y = 0; y < d->y_count; y++)
        report_outcome(d, b, y, q, &outcomes[y]);
    print_results(&out);
    cli_release_since(mark);
}
