#include "cli/output.h"
#include "cli/scheme.h"
#include "stability/stability.h"

enum { MAX_OPERANDS = 1000 };

static cli_option options[] = {
    [SYMBOL_HEADING] = {.help = "From the symbol:"},
    [TIME] = {"time", 0, "METHOD", "add the largest stable step, as the column cfl"},
    [CFL] = {"cfl", 0, "X", "the step that --check and --best require"},
    [BEST] = {"best", 0, NULL, "print the stable operator that resolves best"},
    [TOLERANCE] = {"tolerance", 0, "E", "the error up to which it must (default 1e-3)"},
    [CHECK] = {"check", 0, NULL, "exit with status 3 unless all is stable"},
};

static const cli_tool tool = {
    .name = "mo-stability",
    .synopsis = "[OPTION]... [FILE | NAME]...",
    .summary = "Say whether a scheme is safe to run, and with what time step.",
    .examples = "  mo-stability --time rk4 l59 c6\n"
                "  mo-coeffs cud3 -M 3 --smin -1:0.5:4 --smax 1:2:3 | mo-stability\n"
                "  mo-coeffs cud3 -M 3 --smin -1:0.5:16 --smax 1:2:11 | mo-stability --best",
    .options = options,
    .option_count = MO_COUNT(options),
    .most_operands = MAX_OPERANDS,
    .threaded = true,
    .more_help = cli_list_integrators,
};

int main(int argc, char **argv)
{
    const cli_operands operands = cli_start(&tool, argc, argv);
    const bool check = cli_flag(&options[CHECK]), stable = judge_symbols(options, operands);
    return (int)cli_finish(check && !stable ? CLI_SAID_NO : CLI_DONE);
}
