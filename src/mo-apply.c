/* mo-apply: differentiates, interpolates or filters columns of data. */
#include "cli/output.h"
#include "cli/scheme.h"
#include "data/apply.h"
#include "design/stencil.h"

enum {
    AXIS = DATA_OPTION_COUNT,
    HEADING,
    DERIVATIVE,
    AT,
    ORDER,
    SCHEME,
    CLOSURE,
    METHOD,
    FLUX,
    NOISE_HEADING,
    SMOOTH,
    ERROR
};
enum { FLUX_ORDER = 6 };

static cli_option options[] = {
    DATA_OPTIONS,
    [AXIS] = {"axis", 0, "AXIS", "the data are a grid: work along x, y or z (0, 1 or 2)"},
    [HEADING] = {.help = "Operator:"},
    [DERIVATIVE] = {"derivative", 'd', "K", "the K-th derivative (default 1); 0 interpolates"},
    [AT] = {"at", 0, "X", "at X steps from each node, such as 1/2"},
    [ORDER] = {"order", 0, "N", "of this order (default: what the data allow)"},
    [SCHEME] = {"scheme", 's', "SCHEME", "or this scheme: a name, a table's file, or -"},
    [CLOSURE] = {"closure", 0, "N", "the order at free ends (default: at most 10)"},
    [METHOD] = {"method", 0, "METHOD", "on an uneven grid: mapping or local"},
    [FLUX] = {"flux", 0, NULL, "the cell-face fluxes whose differences are d/dx"},
    [NOISE_HEADING] = {.help = "Noise:"},
    [SMOOTH] = {"smooth", 0, "[=NOISE]", "smooth first; NOISE is the standard deviation of y"},
    [ERROR] = {"error", 0, NULL, "add a column with an estimate of each result's error"},
};

static const cli_tool tool = {
    .name = "mo-apply",
    .synopsis = "[-s SCHEME | -d K] [OPTION]... [FILE]",
    .summary = "Differentiate, interpolate or filter columns of data.",
    .examples = "  printf '0 0\\n1 1\\n3 27\\n4 64\\n7 343\\n' | mo-apply -d 2\n"
                "  printf '%s\\n' 0 1 0 -1 | mo-apply --dx pi/2 --periodic -s c16\n"
                "  seq 0 5 | awk '{print $1, $1^2}' | mo-apply -d 0 --at 1/2\n"
                "  seq 0 99 | awk '{print $1, sin($1/9) + rand()/9}' | mo-apply --smooth --error",
    .options = options,
    .option_count = MO_COUNT(options),
    .most_operands = 1,
    .plots = true,
};

CLI_RELEASER(release_plans, mo_plans_free)

static mo_target read_target(bool smooth)
{
    const char *at = cli_text(&options[AT]);
    const size_t k = cli_count(&options[DERIVATIVE], 0, MO_MAX_DERIVATIVE, 1);
    if (k == 0 && !at && !smooth)
        cli_die(CLI_USAGE, "-d 0 needs --at X, such as --at 1/2 for the midpoints, or --smooth");
    if (smooth && k > MO_MAX_SMOOTH_DERIVATIVE)
        cli_die(CLI_USAGE, "--smooth gives derivatives up to -d %d", MO_MAX_SMOOTH_DERIVATIVE);
    mo_target target;
    if (mo_target_parse(cli_format("d%zu@%s", k, at ? at : "0"), &target, NULL) != MO_OK)
        cli_die(CLI_USAGE, "--at: '%.40s' is not a decimal or a fraction within -%d:%d", at,
                MO_MAX_OFFSET, MO_MAX_OFFSET);
    return target;
}

static void read_smoothing(apply_request *q)
{
    const size_t others[] = {ORDER, SCHEME, CLOSURE, METHOD, FLUX};
    for (size_t i = 0; i < MO_COUNT(others); i++)
        if (options[others[i]].count)
            cli_die(CLI_USAGE,
                    "--smooth has its own spline, so it cannot take %s; pipe "
                    "'mo-apply --smooth -d 0' into a second run",
                    cli_spelling(&options[others[i]]));
    if (*cli_text(&options[SMOOTH]))
        q->noise = cli_positive(&options[SMOOTH], 0);
    q->settings.target = read_target(true);
}

static void read_operator(const dataset *d, apply_request *q)
{
    mo_settings *r = &q->settings;
    const char *scheme = cli_text(&options[SCHEME]);
    if (scheme) {
        r->op = cli_scheme(scheme, MO_FLOATS);
        r->target = r->op->target;
    } else {
        r->target = q->flux ? mo_target_derivative(1) : read_target(false);
        r->orders.order =
            (int)cli_count(&options[ORDER], 1, MO_MAX_CENTRAL_ORDER, q->flux ? FLUX_ORDER : 0);
    }
    if (d->ends[0] == MO_POLYNOMIAL || d->ends[1] == MO_POLYNOMIAL)
        r->orders.closure[0] = r->orders.closure[1] =
            (int)cli_count(&options[CLOSURE], 1, MO_MAX_CLOSURE, 0);
    if (q->flux)
        r->method = MO_UNIFORM_GRID;
    else if (cli_text(&options[METHOD]))
        r->method =
            (mo_method)(MO_MAPPING + cli_choice(&options[METHOD], mo_method_names + MO_MAPPING,
                                                sizeof(char *), 0));
    if (q->flux && !r->op)
        cli_check(mo_plans_central(r->plans, r->target, r->orders.order, r->orders.order / 4,
                                   &r->op, &cli_error),
                  NULL);
}

static apply_request read_request(const dataset *d)
{
    apply_request q = {
        .settings = {.method = MO_ANY_METHOD, .plans = cli_own(mo_plans_alloc(), release_plans)},
        .flux = cli_flag(&options[FLUX]),
        .errors = cli_flag(&options[ERROR]),
        .smooth = options[SMOOTH].count > 0};
    if (q.smooth)
        read_smoothing(&q);
    else
        read_operator(d, &q);
    if (q.errors && (q.flux || q.settings.target.kind != MO_DERIVATIVE))
        cli_die(CLI_USAGE, "--error is for derivatives and values, not for fluxes, filters or "
                           "integrals; mo-quad estimates the error of an integral");
    return q;
}

static const char *prefix_of(const apply_request *q)
{
    const mo_target target = q->settings.target;
    if (q->flux)
        return "flux_";
    if (target.kind == MO_INTEGRAL)
        return "int_";
    if (target.derivative > 1)
        return cli_format("d%d", target.derivative);
    return target.derivative == 1 ? "d" : "";
}

int main(int argc, char **argv)
{
    const cli_operands operands = cli_start(&tool, argc, argv);
    dataset d = describe_data(options);
    apply_request request = read_request(&d);
    d.shares_rows = request.settings.target.from.numerator != 0;
    load_data(&d, options, operands.count ? operands.at[0] : NULL,
              cli_text(&options[AXIS]) ? &options[AXIS] : NULL);
    if (request.flux && d.has_missing)
        cli_die(CLI_FAILED, "%s: --flux needs a value in every row", d.file);
    if (d.shares_rows && d.is_grid && d.has_missing)
        cli_die(CLI_FAILED,
                "%s: results between the nodes of a grid need a value at every node; with "
                "--missing, ask for them at the nodes",
                d.file);
    request.names = result_names(&d, prefix_of(&request), request.errors);
    for (size_t i = 0; i < d.block_count; i++)
        apply_to_block(&d, &d.blocks[i], &request);
    return (int)cli_finish(CLI_DONE);
}
