/* The objects that a tool holds. They are released in reverse order however the tool ends. */
#include "cli/cli.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    void *object;
    void (*release)(void *);
} holding;

static holding *holdings;
static size_t count, capacity;

static void release_all(void)
{
    cli_release_since(0);
    free(holdings);
    mpfr_free_cache();
}

void *cli_own(void *object, void (*release)(void *))
{
    holding *grown = object ? mo_grow(holdings, &capacity, count + 1, sizeof *grown) : NULL;
    if (!grown) {
        if (object)
            release(object);
        cli_die(CLI_FAILED, "out of memory");
    }
    if (!holdings)
        atexit(release_all);
    holdings = grown;
    holdings[count++] = (holding){object, release};
    return object;
}

void cli_release(void *object)
{
    for (size_t i = count; i-- > 0;) {
        const holding held = holdings[i];
        if (held.object == object) {
            memmove(&holdings[i], &holdings[i + 1], (--count - i) * sizeof *holdings);
            held.release(object);
            return;
        }
    }
}

size_t cli_mark(void)
{
    return count;
}

void cli_release_since(size_t mark)
{
    while (count > mark)
        cli_release(holdings[count - 1].object);
}

void *cli_alloc(size_t items, size_t size)
{
    return cli_own(calloc(MO_MAX(items, 1), size), free);
}

double *cli_doubles(size_t items)
{
    return cli_own(mo_doubles(items), free);
}

char *cli_format(const char *format, ...)
{
    va_list args, again;
    va_start(args, format);
    va_copy(again, args);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, args) + 1;
    char *text = cli_alloc(size, 1);
    vsnprintf(text, size, format, again);
    va_end(again);
    va_end(args);
    return text;
}

CLI_RELEASER(release_pool, mo_pool_free)

mo_pool *cli_pool(void)
{
    static mo_pool *pool;
    if (!pool)
        pool = cli_own(mo_pool_alloc(MO_EXACT), release_pool);
    return pool;
}
