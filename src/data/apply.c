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
        outcomes[y].line = block_line(d, b, y);
        outcomes[y].settings = q->settings;
        compute(&out, y, q, &outcomes[y]);
        finish_column(&out, y, &outcomes[y].line, shown_target(q));
    }
    cli_header(q->names);
    cli_blank_lines(b->blanks);
    for (size_t y = 0; y < d->y_count; y++)
        report_outcome(d, b, y, q, &outcomes[y]);
    print_results(&out);
    cli_release_since(mark);
}
