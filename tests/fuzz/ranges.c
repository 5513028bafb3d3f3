#include "fuzz.h"

#include "cli/values.h"

#include <setjmp.h>

static jmp_buf refused;

/* The linker sends cli_die here. */
noreturn void refuse(cli_status status, const char *format, ...) __asm__("__wrap_cli_die");
noreturn void refuse(cli_status status, const char *format, ...)
{
    (void)format;
    longjmp(refused, (int)status);
}

static void try_stream(FILE *stream)
{
    static const cli_option option = {"range"};
    char text[256] = {0};
    if (fread(text, 1, sizeof text - 1, stream) == 0)
        return;
    cli_pool(); /* it lasts, so it must be made before the mark */
    const size_t mark = cli_mark();
    if (setjmp(refused) == 0) {
        const cli_sequence sequence = cli_sequence_of(&option, text);
        cli_sequence_at(cli_pool(), &sequence, sequence.count - 1);
    }
    if (setjmp(refused) == 0)
        cli_interval_of(&option, text);
    if (setjmp(refused) == 0)
        cli_integer_of(&option, text, 1, 1000);
    cli_release_since(mark);
}
