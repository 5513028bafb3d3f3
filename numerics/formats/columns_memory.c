/* Allocates the values of a column. Touching a long column page by page can take as long as
 * parsing it, so the system is asked for huge pages where it has them. */
/* NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): for madvise */
#define _DEFAULT_SOURCE
#include "formats/columns.h"

#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { HUGE_PAGE = 1 << 21 };

double *mo_column_alloc(size_t rows)
{
#ifdef MADV_HUGEPAGE
    if (rows >= HUGE_PAGE / sizeof(double) && rows < PTRDIFF_MAX / 2 / sizeof(double)) {
        const size_t bytes = (rows * sizeof(double) + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
        double *values = aligned_alloc(HUGE_PAGE, bytes);
        if (values)
            madvise(values, bytes, MADV_HUGEPAGE); /* only advice, so a refusal does not matter */
        return values;
    }
#endif
    return mo_doubles(rows);
}
