/* mo-quad: integrates columns of data or a formula. */
#include "cli/output.h"
#include "cli/scheme.h"
#include "data/line.h"
#include "data/results.h"
#include "sampled/quadrature.h"

#include <math.h>

enum {
    FORMULA_HEADING = DATA_OPTION_COUNT,
    FORMULA,
    DOMAIN,
    INTERVALS,
    HEADING,
    ORDER,
    SCHEME,
    CLOSURE,
    CUMULATIVE
};
enum { MAX_INTERVALS = 100000000, MAX_ORDER = 32 };

#define NEGLIGIBLE 1e-9 /* an error this small beside the integral of |y| brings no warning */

static cli_option options[] = {
    DATA_OPTIONS,
    [FORMULA_HEADING] = {.help = "Or a formula in x:"},
    [FORMULA] = {"formula", 'f', "FORMULA", "the integrand"},
    [DOMAIN] = {"domain", 0, "LO:HI", "its interval (default 0:1)"},
    [INTERVALS] = {"intervals", 'n', "LIST", "how finely to sample it (default 256)"},
    [HEADING] = {.help = "Rule:"},
    [ORDER] = {"order", 0, "N", "of this even order (default: what the data allow)"},
    [SCHEME] = {"scheme", 's', "SCHEME", "or the quadrature in this table's file, or -"},
    [CLOSURE] = {"closure", 0, "N", "the order at free ends"},
    [CUMULATIVE] = {"cumulative", 0, NULL, "print x and the running integrals"},
};

static const cli_tool tool = {
    .name = "mo-quad",
    .synopsis = "[OPTION]... [FILE]\n"
                "[OPTION]... -f FORMULA --domain LO:HI -n INTERVALS",
    .summary = "Integrate columns of data, and estimate the error.",
    .examples = "  printf '1 1\\n2 8\\n2.5 15.625\\n4 64\\n' | mo-quad\n"
                "  mo-quad -f 'sin(pi*x)' -n 8,16,32\n"
                "  mo-coeffs sweep-simpson --params 0.08,0.1,0.12 | mo-quad -s - -f 'exp(x)' -n 32",
    .options = options,
    .option_count = MO_COUNT(options),
    .most_operands = 1,
};

typedef struct {
    const mo_operator *op;
    mo_plans *plans;
    mo_orders orders;
    const char *running_names; /* the header with --cumulative; otherwise NULL */
} rule;

CLI_RELEASER(release_plans, mo_plans_free)

/* Each count of intervals makes a block of the one column. */
static void sample_formula(dataset *d)
{
    static mo_column column = {.name = "f"};
    static mo_columns table = {.width = 1, .columns = &column};
    static size_t y;
    const mo_expression *f =
        cli_compile(&options[FORMULA], cli_text(&options[FORMULA]), (const char *const[]){"x"}, 1);
    const char *domain = cli_text(&options[DOMAIN]), *counts = cli_text(&options[INTERVALS]);
    const cli_interval range = cli_interval_of(&options[DOMAIN], domain ? domain : "0:1");
    const cli_words list = cli_split(counts ? counts : "256", ',');
    options[DX].used = options[MISSING].used = false;
    cli_refuse_unused("on a formula");

    *d = (dataset){.file = "--formula",
                   .table = &table,
                   .y_count = 1,
                   .y = &y,
                   .block_count = list.count,
                   .blocks = cli_alloc(list.count, sizeof(block)),
                   .ends = {d->ends[0], d->ends[1]},
                   .closed = d->ends[0] == MO_PERIODIC};
    for (size_t i = 0; i < list.count; i++) {
        const size_t n = (size_t)cli_integer_of(&options[INTERVALS], list.at[i], 1, MAX_INTERVALS);
        d->dx = (range.high - range.low) / (double)n;
        d->blocks[i] = (block){.first_row = table.rows,
                               .blanks = i ? 2 : 0,
                               .axis = {.outer = 1, .n = n + 1, .inner = 1}};
        place_abscissa(d, &d->blocks[i], 1);
        d->blocks[i].abscissa.first = range.low;
        if ((table.rows += n + 1) > MAX_INTERVALS + list.count)
            cli_die(CLI_USAGE, "-n: the limit is %d intervals in all", MAX_INTERVALS);
    }
    column.values = cli_doubles(table.rows);
    for (const block *b = d->blocks; b < d->blocks + d->block_count; b++) {
        for (size_t j = 0; j < b->axis.n; j++) {
            const double x =
                j + 1 < b->axis.n ? mo_abscissa_at(&b->abscissa, (double)j) : range.high;
            if (!isfinite(column.values[b->first_row + j] = mo_expression_at(f, &x)))
                cli_die(CLI_FAILED, "--formula is not finite at x = %g", x);
        }
    }
}

static const char *cause_of_doubt(const mo_integral *result)
{
    if (result->unresolved)
        return " or more: the rows are too far apart to resolve a peak or a steep fall";
    if (result->noise > result->error / 2)
        return ": it is lost in the noise of the data";
    return ": the rows are too far apart for it";
}

/* Each kind of warning is given once. */
static void warn_of_integral(const dataset *d, const block *b, size_t y, const rule *r,
                             const mo_integral *result)
{
    static bool of_rows, of_grid, of_doubt;
    const size_t n = result->intervals + 1;
    if (!of_rows && r->orders.order > (int)n && d->ends[0] == MO_POLYNOMIAL) {
        cli_warn("%s: %zu rows allow only order %zu", d->file, n, n);
        of_rows = true;
    }
    if (!of_grid && r->orders.order > 0 && result->lowered > 0) {
        cli_warn("%s: the order is lowered on %zu intervals, where the grid is too wild for it",
                 d->file, result->lowered);
        of_grid = true;
    }
    const double size = r->running_names ? result->size : fabs(result->value);
    const bool doubtful = result->error > size / 2 && result->error > NEGLIGIBLE * result->size;
    if (!of_doubt && !d->has_marker && (doubtful || result->unresolved)) {
        cli_warn("%s: the integral of column %zu, %.3g, may be wrong by %.2g%s",
                 d->block_count > 1 ? row_place(d, b->first_row) : d->file, d->y[y] + 1,
                 result->value, result->error, cause_of_doubt(result));
        of_doubt = true;
    }
}

/* `pieces` receives the part of each interval or, with --cumulative, the sum up to each row. */
static mo_integral integrate(const dataset *d, const block *b, size_t y, const rule *r,
                             double *pieces)
{
    const data_line line = block_line(d, b, y);
    const mo_samples samples = line_samples(&line);
    mo_integral result;
    cli_check(
        mo_integrate(samples, r->op ? (mo_orders){0} : r->orders, pieces, &result, &cli_error),
        d->file);
    if (r->op)
        cli_check(mo_integrate_by_panels(r->op, r->plans, samples, r->orders.closure[0], pieces,
                                         &result, &cli_error),
                  d->file);
    if (!isfinite(result.value + result.error))
        cli_die(CLI_FAILED, "%s: the integral of column %zu overflows; rescale the data", d->file,
                d->y[y] + 1);
    warn_of_integral(d, b, y, r, &result);
    if (r->running_names) {
        mo_running_sums(pieces, result.intervals);
        spread_over_rows(&line, pieces, line.axis.n, b->abscissa.n);
        if (line.rows && d->closed)
            pieces[b->abscissa.n] = line.rows[0] == 0 ? result.value : NAN;
    }
    return result;
}

/* The name of a column starts its row, which must not read as a comment. */
static void print_integral(const dataset *d, size_t y, const mo_integral *integral)
{
    const char *label = column_label(d, d->y[y], cli_format("%zu", d->y[y] + 1));
    if (*label == '#' || *label == '%')
        fputs(*label++ == '#' ? "number" : "percent", cli_out());
    fprintf(cli_out(), "%s\t", label);
    cli_row((const double[]){integral->value, integral->error}, 2);
}

static void print_facts(const dataset *d, const block *b, size_t y, const rule *r,
                        const mo_integral *integral)
{
    const bool outvoted = !r->op && integral->rule != MO_CORRECTED_RULE;
    cli_facts("column=%zu intervals=%zu %s%s%s", d->y[y] + 1, integral->intervals,
              orders_text(integral->orders, &b->abscissa), outvoted ? " rule=" : "",
              outvoted ? mo_rule_names[integral->rule] : "");
}

static void run_block(const dataset *d, const block *b, const rule *r)
{
    const size_t mark = cli_mark(), count = mo_intervals(&b->abscissa);
    const results out = {.data = d,
                         .block = b,
                         .names = r->running_names,
                         .axis = {.outer = 1, .n = count + 1, .inner = 1},
                         .width = d->y_count,
                         .values = cli_alloc(d->y_count, sizeof(double *)),
                         .count = (ptrdiff_t)b->axis.n};
    mo_integral *integrals = cli_alloc(d->y_count, sizeof *integrals);
    for (size_t y = 0; y < d->y_count; y++) {
        out.values[y] = y > 0 && !r->running_names ? out.values[0] : result_array(count + 1);
        integrals[y] = integrate(d, b, y, r, out.values[y]);
    }

    cli_header(r->running_names ? r->running_names : "column\tintegral\terror");
    cli_blank_lines(b->blanks);
    for (size_t y = 0; y < d->y_count; y++)
        print_facts(d, b, y, r, &integrals[y]);
    if (r->running_names)
        print_results(&out);
    for (size_t y = 0; !r->running_names && y < d->y_count; y++)
        print_integral(d, y, &integrals[y]);
    cli_release_since(mark);
}

int main(int argc, char **argv)
{
    const cli_operands operands = cli_start(&tool, argc, argv);
    dataset d = describe_data(options);
    const char *scheme = cli_text(&options[SCHEME]);
    const bool cumulative = cli_flag(&options[CUMULATIVE]);
    rule r = {.plans = cli_own(mo_plans_alloc(), release_plans)};
    if (scheme)
        r.op = cli_scheme(scheme, MO_FLOATS);
    else
        r.orders.order = (int)cli_count(&options[ORDER], 2, MAX_ORDER, 0);
    if (d.ends[0] == MO_POLYNOMIAL || d.ends[1] == MO_POLYNOMIAL)
        r.orders.closure[0] = r.orders.closure[1] =
            (int)cli_count(&options[CLOSURE], 2, MO_MAX_CLOSURE, 0);
    if (options[FORMULA].count && operands.count)
        cli_die(CLI_USAGE, "give a formula or a file, not both");
    if (options[FORMULA].count)
        sample_formula(&d);
    else
        load_data(&d, options, operands.count ? operands.at[0] : NULL, NULL);
    if (cumulative)
        r.running_names = result_names(&d, "int_", false);
    for (size_t i = 0; i < d.block_count; i++)
        run_block(&d, &d.blocks[i], &r);
    return (int)cli_finish(CLI_DONE);
}
