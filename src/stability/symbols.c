/* Verdicts from the symbol: the sign of its real part, and the largest time step. */
#include "stability/stability.h"

#include "analysis/spectrum.h"
#include "analysis/step_limit.h"
#include "cli/output.h"
#include "cli/scheme.h"

#include <math.h>

typedef struct {
    mo_positivity real;
    double cfl, efficiency;
} verdict;

static struct {
    const mo_integrator *method;
    double cfl, tolerance;
    size_t rows, passed, failed, uncertain;
    double smin;
    mo_operator *best;
    double best_efficiency;
} job;

static bool passes(const verdict *v)
{
    return v->real.certain && v->real.sign != MO_MIXED &&
           (!job.method || (v->cfl > 0 && v->cfl >= job.cfl));
}

static mo_status judge(mo_operator **op, void *result, mo_error *error)
{
    verdict *v = result;
    *v = (verdict){.real = {MO_MIXED, false, NAN, NAN}, .cfl = NAN};
    if ((*op)->count == 0)
        return MO_OK;
    mo_symbol symbol;
    mo_symbol_make_ideal(&symbol, *op);
    v->real = mo_symbol_positivity(&symbol);
    const mo_target target = (*op)->target;
    if (job.method && v->real.certain && target.derivative > 0 && target.from.numerator == 0)
        MO_TRY(mo_step_limit(job.method, &symbol, v->real.sign, 1, 1, &v->cfl, error));
    if (job.tolerance > 0 && passes(v))
        v->efficiency = mo_symbol_efficiency(&symbol, NULL, job.tolerance);
    return MO_OK;
}

static void count(const mo_operator *op, const verdict *v)
{
    job.passed += passes(v);
    job.failed += op->count > 0 && !passes(v);
    job.uncertain += op->count > 0 && !v->real.certain;
}

static double or_nan(const mo_num *a)
{
    return a ? mo_num_double(a) : NAN;
}

static void show_row(mo_operator **held, const void *result)
{
    const mo_operator *op = *held;
    const verdict *v = result;
    const double smin = or_nan(op->smin),
                 order = op->accuracy.order == MO_NEVER ? INFINITY : (double)op->accuracy.order;
    cli_header(job.method ? "smin\tsmax\tsign\tre_min\tre_max\torder\tgain\tcfl"
                          : "smin\tsmax\tsign\tre_min\tre_max\torder\tgain");
    cli_blank_lines(job.rows++ > 0 && islessgreater(smin, job.smin));
    job.smin = smin;
    cli_row((const double[]){smin, or_nan(op->smax), v->real.certain ? (double)v->real.sign : NAN,
                             v->real.re_min, v->real.re_max, op->count ? order : NAN,
                             op->count ? mo_operator_gain(op) : NAN, v->cfl},
            job.method ? 8 : 7);
    count(op, v);
}

static void keep_best(mo_operator **op, const void *result)
{
    const verdict *v = result;
    count(*op, v);
    if (!passes(v) || (job.best && v->efficiency <= job.best_efficiency))
        return;
    cli_release(job.best);
    mo_operator_make_positive(op);
    job.best = cli_own_operator(*op);
    job.best_efficiency = v->efficiency;
    *op = NULL;
}

bool judge_symbols(cli_option *options, cli_operands operands)
{
    const bool best = cli_flag(&options[BEST]);
    job.method = cli_integrator(&options[TIME]);
    if (job.method && (best || options[CHECK].count))
        job.cfl = cli_positive(&options[CFL], 0);
    if (best)
        job.tolerance = cli_positive(&options[TOLERANCE], 1e-3);
    cli_refuse_unused("with these options; try --help");

    cli_each_operator(operands, &(cli_visitor){sizeof(verdict), judge, best ? keep_best : show_row});
    if (job.uncertain > 0)
        cli_warn("the gain of %zu operator(s) is so high that rounding hides the sign; pipe them with "
                 "'mo-coeffs -p 40'",
                 job.uncertain);
    if (!best)
        return job.failed == 0 && job.passed > 0;
    if (!job.best)
        cli_die(options[CHECK].count ? CLI_SAID_NO : CLI_FAILED, "no operator in the input keeps one sign%s",
                job.method ? " and is stable at such a step" : "");
    cli_header(mo_table_header);
    mo_table_write(cli_out(), job.best, &cli_style);
    cli_facts("tolerance=%s efficiency=%s", cli_shown(job.tolerance), cli_shown(job.best_efficiency));
    return true;
}
