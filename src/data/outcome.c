/* Says what mo-apply did to a column, and warns if that is not what was asked or not to be
 * trusted. */
#include "data/apply.h"

#include "cli/output.h"

#include <math.h>

#define DOUBTFUL 0.5 /* an estimated error of this share of the result brings a warning */
#define NEGLIGIBLE                                                                                 \
    1e-7 /* unless it is this small beside the range of y over a power of that of x */

static int closure_asked(const mo_settings *asked, const mo_settings *used)
{
    if (asked->orders.closure[0])
        return asked->orders.closure[0];
    return asked->op || asked->orders.order ? MO_MIN(used->orders.order, MO_USUAL_CLOSURE) : 0;
}

void warn_of_changes(const dataset *d, const mo_settings *asked, const apply_outcome *o)
{
    static bool warned;
    const mo_abscissa *a = &o->line.abscissa;
    const mo_settings *used = &o->settings;
    const int reached = used->orders.closure[a->ends[0] != MO_POLYNOMIAL];
    const bool short_line = reached < closure_asked(asked, used) && a->ends[0] != MO_PERIODIC,
               replaced = asked->op && used->method == MO_LOCAL && asked->method != MO_LOCAL;
    if (short_line && !warned)
        cli_warn("%s: %zu rows allow only order %d", d->file, a->n, reached);
    if (replaced && !warned)
        cli_warn("%s: the grid is too rough for the scheme, so local weights of its order are used",
                 d->file);
    warned |= short_line || replaced;
}

/* Whether the result is zero but for the rounding of doubles, as the curvature of a line is. */
static bool is_negligible(const data_line *line, int derivative, double error)
{
    const mo_abscissa *a = &line->abscissa;
    const size_t size = mo_axis_size(line->axis);
    double low = INFINITY, high = -INFINITY;
    for (size_t i = 0; i < size; i++) {
        low = MO_MIN(low, line->values[i]);
        high = MO_MAX(high, line->values[i]);
    }
    const double length = fabs(mo_abscissa_at(a, (double)a->n - 1) - mo_abscissa_at(a, 0));
    return high == low || error * pow(length, derivative) <= NEGLIGIBLE * (high - low);
}

static void warn_of_doubt(const dataset *d, const block *b, size_t y, const apply_request *q,
                          const apply_outcome *o)
{
    static bool warned;
    const mo_quality quality = mo_survey_quality(&o->survey);
    if (warned || d->has_marker || !(quality.error > DOUBTFUL * quality.size) ||
        quality.size == 0 || is_negligible(&o->line, q->settings.target.derivative, quality.error))
        return;
    const char *cause = "is in doubt: the rows are too far apart for it, or the data jump; if they "
                        "are noisy, try --smooth";
    if (q->smooth)
        cause = "is in doubt even with --smooth: there are too few rows for the noise";
    else if (quality.noise > quality.error / 2)
        cause = "is mostly noise; try --smooth";
    cli_warn("%s: the result for column %zu (typically %.2g, with errors up to %.2g) %s",
             d->block_count > 1 ? row_place(d, b->first_row) : d->file, d->y[y] + 1, quality.size,
             quality.error, cause);
    warned = true;
}

void report_outcome(const dataset *d, const block *b, size_t y, const apply_request *q,
                    const apply_outcome *o)
{
    const mo_abscissa *a = &o->line.abscissa;
    const mo_target_name target = mo_target_text(o->settings.target);
    const char *dx = a->x ? "" : " dx=", *step = a->x ? "" : cli_shown(a->step);
    warn_of_doubt(d, b, y, q, o);
    if (q->smooth) {
        cli_facts(
            "column=%zu target=%s method=spline noise=%.3g penalty=%.2g freedom=%.1f pieces=%g%s%s",
            d->y[y] + 1, target.text, o->smoothing.noise, o->smoothing.order, o->smoothing.freedom,
            o->smoothing.pieces, dx, step);
        return;
    }
    warn_of_changes(d, &q->settings, o);
    cli_facts("column=%zu target=%s method=%s %s%s%s", d->y[y] + 1, target.text,
              mo_method_names[o->settings.method], orders_text(o->settings.orders, a), dx, step);
}
