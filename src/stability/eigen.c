/* --eigen: the spectrum of advection at speed 1, as mo-solve discretises it. */
#include "stability/stability.h"

#include "analysis/positivity.h"
#include "cli/plot.h"
#include "cli/scheme.h"
#include "pde/flow/closure.h"
#include "pde/flow/flow.h"

#include <stdlib.h>

static struct {
    size_t intervals, closure, shown;
    bool periodic, stable;
    const mo_integrator *method;
    double cfl;
} job = {.stable = true};

typedef struct {
    mo_end closure;
    double complex values[MO_MAX_EIGENVALUES];
} spectrum;

static int rightmost_first(const void *left, const void *right)
{
    const double complex a = *(const double complex *)left, b = *(const double complex *)right;
    return creal(a) != creal(b) ? (creal(a) < creal(b)) - (creal(a) > creal(b))
                                : (cimag(a) < cimag(b)) - (cimag(a) > cimag(b));
}

static mo_status find(mo_operator **op, void *result, mo_error *error)
{
    spectrum *s = result;
    if ((*op)->count == 0)
        return MO_OK;
    if (!mo_target_is((*op)->target, 1))
        return MO_FAIL(error, MO_EDATA, "--eigen needs a first derivative at the nodes, not %s",
                       mo_target_text((*op)->target).text);
    mo_operator_make_positive(op);
    s->closure = job.periodic ? (mo_end){MO_PERIODIC} : mo_closure_of_degree(job.closure);
    if (!job.periodic && !job.closure &&
        mo_flow_closure(*op, NULL, false, &s->closure, NULL) != MO_OK)
        s->closure = mo_closure_of_degree(1);
    if (!job.periodic && !job.closure)
        s->closure = mo_closure_within(s->closure, job.intervals);
    MO_TRY(mo_advection_eigenvalues(*op, s->closure, job.intervals, 1, !(*op)->prefactored,
                                    s->values, error));
    qsort(s->values, job.intervals, sizeof *s->values, rightmost_first);
    return MO_OK;
}

static int fill_row(const void *data, size_t row, double *values)
{
    const double complex value = ((const spectrum *)data)->values[row];
    values[0] = creal(value);
    values[1] = cimag(value);
    return 0;
}

static bool marches_stably(const spectrum *s)
{
    long double r[MO_MAX_STAGES + 1];
    mo_integrator_polynomial(job.method, r);
    for (size_t i = 0; i < job.intervals; i++) {
        long double complex growth = 0;
        for (size_t k = job.method->stages + 1; k-- > 0;)
            growth = growth * job.cfl * s->values[i] + r[k];
        if (cabsl(growth) > 1 + 1e-11L)
            return false;
    }
    return true;
}

static void show(mo_operator **op, const void *result)
{
    const spectrum *s = result;
    cli_header("re\tim");
    cli_blank_lines(job.shown++ ? 2 : 0);
    cli_operator_facts(*op);
    if ((*op)->count == 0)
        return;
    const bool stable =
        !mo_any_grow(s->values, job.intervals) && (!job.method || marches_stably(s));
    cli_facts("intervals=%zu%s verdict=%s", job.intervals,
              job.periodic ? "" : cli_format(" closure=%zu", s->closure.degree),
              stable ? "stable" : "unstable");
    cli_rows(job.intervals, 2, fill_row, s);
    cli_plot_panel((cli_panel){"real part", "imaginary part", 0, 1, CLI_POINTS});
    cli_plot_series((*op)->name ? (*op)->name : "eigenvalues", job.intervals, 2, fill_row, s);
    job.stable &= stable;
}

bool judge_eigenvalues(cli_operands operands)
{
    static const char *const kinds[] = {"inflow", "periodic", NULL};
    job.intervals = cli_count(cli_named("eigen"), 2, MO_MAX_EIGENVALUES, 0);
    job.periodic = cli_choice(cli_named("bc"), kinds, sizeof *kinds, 0);
    job.closure = job.periodic ? 0 : cli_count(cli_named("closure"), 1, MO_MAX_FLOW_CLOSURE, 0);
    if ((job.method = cli_integrator(cli_named("time"))))
        job.cfl =
            cli_real_of(cli_named("cfl"), cli_required(cli_named("cfl"), "--eigen with --time"));
    if (job.method && job.method->form == MO_MACCORMACK)
        cli_die(CLI_USAGE, "MacCormack's method uses two operators, so the eigenvalues of one do "
                           "not decide; leave out --eigen");
    cli_refuse_unused("with --eigen");
    cli_each_operator(operands, &(cli_visitor){sizeof(spectrum), find, show});
    return job.stable;
}
