/* NumPy's .npy files. */
#ifndef MO_FORMATS_NPY_H
#define MO_FORMATS_NPY_H

#include "base.h"

enum { MO_MAX_RANK = 5, MO_NPY_HEADER_SIZE = 192 };

typedef struct {
    size_t rank, shape[MO_MAX_RANK], size;
    double *values; /* the last index varies fastest; the caller's to free */
    int digits;     /* significant, of the type in the file; 0 for whole numbers */
} mo_array;

bool mo_is_npy(FILE *stream); /* looks at the next byte, and leaves it there */

/* Reads floats or integers, of either byte order and either layout. They may be NaN, but not
 * infinite. */
mo_status mo_npy_read(FILE *stream, mo_array *array, mo_error *error);

/* Writes MO_NPY_HEADER_SIZE bytes, which the doubles must follow as they are in memory. */
void mo_npy_write_header(FILE *stream, size_t rank, const size_t *shape);

#endif
