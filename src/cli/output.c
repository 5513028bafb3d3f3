#include "cli/output.h"

#include "cli/number.h"
#include "cli/replace.h"

#include <float.h>
#include <omp.h>
#include <signal.h>
#include <stdarg.h>
#include <string.h>

enum { VALUES_PER_PIECE = 1 << 14 };

static const char *path;
static cli_replacement *file;

void cli_output_to(const char *name)
{
    path = name && strcmp(name, "-") != 0 ? name : NULL;
    signal(SIGXFSZ, SIG_IGN); /* a limit on file size is then a failed write like any other */
    if (path)
        file = cli_replace(path);
}

const char *cli_output_path(void)
{
    return path;
}

bool cli_output_is_npy(void)
{
    const char *dot = path ? strrchr(path, '.') : NULL;
    return dot && strcmp(dot, ".npy") == 0;
}

FILE *cli_out(void)
{
    return file ? file->stream : stdout;
}

void cli_check_output(void)
{
    if (ferror(cli_out()))
        cli_write_failed(path ? path : "standard output");
}

void cli_header(const char *names)
{
    static bool printed;
    if (!printed)
        fprintf(cli_out(), "# %s\n", names);
    printed = true;
}

void cli_facts(const char *format, ...)
{
    va_list args;
    va_start(args, format);
    fputs("#: ", cli_out());
    vfprintf(cli_out(), format, args);
    fputc('\n', cli_out());
    va_end(args);
}

void cli_operator_facts(const mo_operator *op)
{
    fputs("#:", cli_out());
    mo_table_write_facts(cli_out(), op, &cli_style);
    fputc('\n', cli_out());
}

static size_t format_value(char *text, double value)
{
    return cli_style.digits ? cli_rounded(text, value, MO_MIN(cli_style.digits, DBL_DECIMAL_DIG))
                            : cli_shortest(text, value);
}

const char *cli_shown(double value)
{
    static char texts[8][MO_NUMBER_SIZE + 1];
    static size_t next;
    char *text = texts[next++ % MO_COUNT(texts)];
    text[format_value(text, value)] = '\0';
    return text;
}

static char *format_row(char *text, const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        text += format_value(text, values[i]);
        *text++ = i + 1 < count ? '\t' : '\n';
    }
    return text;
}

void cli_row(const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        fprintf(cli_out(), "%s%c", cli_shown(values[i]), i + 1 < count ? '\t' : '\n');
    cli_check_output();
}

void cli_blank_lines(int count)
{
    while (count-- > 0)
        fputc('\n', cli_out());
}

void cli_rows(size_t count, size_t width, cli_row_source fill, const void *data)
{
    const size_t piece = VALUES_PER_PIECE / width + 1, room = piece * (width * (MO_NUMBER_SIZE + 1) + 2),
                 threads = MO_MIN((size_t)omp_get_max_threads(), count / piece / 4 + 1);
    char *texts = cli_alloc(threads, room);
    size_t *lengths = cli_alloc(threads, sizeof *lengths);
    for (size_t done = 0; done < count; done += threads * piece) {
#pragma omp parallel for if (threads > 1) num_threads((int)threads)
        for (size_t t = 0; t < threads; t++) {
            char *text = texts + t * room;
            double values[width];
            for (size_t row = done + t * piece; row < MO_MIN(count, done + (t + 1) * piece); row++) {
                const int blanks = fill(data, row, values);
                text = format_row(text, values, width);
                for (int i = 0; i < blanks; i++)
                    *text++ = '\n';
            }
            lengths[t] = (size_t)(text - (texts + t * room));
        }
        for (size_t t = 0; t < threads; t++)
            fwrite(texts + t * room, 1, lengths[t], cli_out());
        cli_check_output();
    }
    cli_release(lengths);
    cli_release(texts);
}

cli_status cli_finish(cli_status status)
{
    cli_progress(1);
    fflush(cli_out());
    cli_check_output();
    if (file)
        cli_commit(file);
    file = NULL;
    return status;
}
