/* Reads and writes NumPy's .npy files. */
#include "formats/npy.h"

#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { MAGIC_SIZE = 6, MAX_HEADER = 1 << 16, CHUNK = 4096 };

#define MAX_VALUES 4e9

static const char magic[] = "\x93NUMPY";

typedef struct {
    char kind; /* f, i or u */
    size_t bytes;
    bool big_endian, fortran;
} layout;

bool mo_is_npy(FILE *stream)
{
    return ungetc(getc(stream), stream) == (unsigned char)*magic;
}

static const char *value_of(const char *header, const char *key)
{
    const char *c = strstr(header, key);
    return c ? c + strlen(key) + strspn(c + strlen(key), "'\": ") : "";
}

static mo_status parse_header(const char *header, mo_array *a, layout *l, mo_error *error)
{
    const char *type = value_of(header, "descr"), *c = value_of(header, "shape");
    if (strlen(type) < 4 || !strchr("<>|", type[0]) || !strchr("fiu", type[1]) ||
        !strchr(type[1] == 'f' ? "48" : "1248", type[2]) || !strchr("'\"", type[3]))
        return MO_FAIL(error, MO_EDATA,
                       "the .npy type '%.4s' is not float32, float64 or an integer", type);
    *l = (layout){type[1], (size_t)(type[2] - '0'), type[0] == '>',
                  *value_of(header, "fortran_order") == 'T'};
    const int float_digits = l->bytes == sizeof(float) ? FLT_DIG + 1 : DBL_DECIMAL_DIG;
    a->digits = l->kind == 'f' ? float_digits : 0;

    double size = 1;
    for (c += *c == '('; *c >= '0' && *c <= '9' && a->rank < MO_MAX_RANK; c += strspn(c, "L, ")) {
        char *end;
        size *= (double)(a->shape[a->rank++] = strtoul(c, &end, 10));
        c = end;
    }
    if (*c != ')' || a->rank == 0 || size < 1 || size > MAX_VALUES)
        return MO_FAIL(error, MO_EDATA,
                       "the .npy array must have 1 to %d axes and 1 to %.0f values", MO_MAX_RANK,
                       MAX_VALUES);
    a->size = (size_t)size;
    return MO_OK;
}

static mo_status read_header(FILE *stream, mo_array *a, layout *l, mo_error *error)
{
    unsigned char start[MAGIC_SIZE + 2], length[4] = {0};
    char header[MAX_HEADER + 1];
    bool good =
        fread(start, sizeof start, 1, stream) == 1 && memcmp(start, magic, MAGIC_SIZE) == 0 &&
        start[MAGIC_SIZE] >= 1 && start[MAGIC_SIZE] <= 3 &&
        fread(length, start[MAGIC_SIZE] == 1 ? 2 : 4, 1, stream) == 1 && !length[2] && !length[3];
    const size_t size = length[0] + ((size_t)length[1] << 8);
    if (!good || fread(header, size, 1, stream) != 1)
        return MO_FAIL(error, MO_EDATA, "this is binary data, but no .npy file that can be read");
    header[size] = '\0';
    return parse_header(header, a, l, error);
}

static double decode(const unsigned char *bytes, layout l)
{
    const bool negative = l.kind == 'i' && bytes[l.big_endian ? 0 : l.bytes - 1] >= 0x80;
    union {
        uint64_t bits;
        int64_t whole;
        double real;
    } wide = {negative ? UINT64_MAX : 0};
    for (size_t i = 0; i < l.bytes; i++)
        wide.bits = wide.bits << 8 | bytes[l.big_endian ? i : l.bytes - 1 - i];
    const union {
        uint32_t bits;
        float real;
    } narrow = {(uint32_t)wide.bits};
    if (l.kind == 'f')
        return l.bytes == sizeof(float) ? (double)narrow.real : wide.real;
    return negative ? (double)wide.whole : (double)wide.bits;
}

/* The array grows as the data arrive, so a header that lies costs no memory. */
static mo_status read_values(FILE *stream, mo_array *a, layout l, mo_error *error)
{
    for (size_t done = 0, capacity = 0; done < a->size;) {
        unsigned char bytes[CHUNK * sizeof(double)];
        const size_t wanted = MO_MIN(CHUNK, a->size - done),
                     got = fread(bytes, l.bytes, wanted, stream);
        if (ferror(stream))
            return MO_FAIL(error, MO_EIO, "cannot read: %s", strerror(errno));
        if (got < wanted)
            return MO_FAIL(error, MO_EDATA, "the .npy file is cut off after %zu of %zu values",
                           done + got, a->size);
        double *values = mo_grow(a->values, &capacity, done + got, sizeof *values);
        if (!values)
            return MO_NO_MEMORY(error);
        a->values = values;
        for (size_t i = 0; i < got; i++, done++)
            if (isinf(values[done] = decode(bytes + i * l.bytes, l)))
                return MO_FAIL(error, MO_EDATA, "value %zu of the .npy file, counted from 0, is %g",
                               done, values[done]);
    }
    return getc(stream) == EOF ? MO_OK
                               : MO_FAIL(error, MO_EDATA, "more data follow the .npy array");
}

static mo_status transpose(mo_array *a, mo_error *error)
{
    double *values = mo_doubles(a->size);
    if (!values)
        return MO_NO_MEMORY(error);
    for (size_t i = 0; i < a->size; i++) {
        size_t index = 0;
        for (size_t axis = 0, rest = i; axis < a->rank; rest /= a->shape[axis++])
            index = index * a->shape[axis] + rest % a->shape[axis];
        values[index] = a->values[i];
    }
    free(a->values);
    a->values = values;
    return MO_OK;
}

mo_status mo_npy_read(FILE *stream, mo_array *array, mo_error *error)
{
    layout l;
    *array = (mo_array){0};
    MO_TRY(read_header(stream, array, &l, error));
    mo_status status = read_values(stream, array, l, error);
    if (status == MO_OK && l.fortran)
        status = transpose(array, error);
    if (status != MO_OK) {
        free(array->values);
        array->values = NULL;
    }
    return status;
}

void mo_npy_write_header(FILE *stream, size_t rank, const size_t *shape)
{
    const int length = MO_NPY_HEADER_SIZE - MAGIC_SIZE - 4;
    fprintf(stream, "%s%c%c%c%c", magic, 1, 0, length, 0);
    int used = fprintf(stream, "{'descr': '%cf8', 'fortran_order': False, 'shape': (",
                       __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? '>' : '<');
    for (size_t axis = 0; axis < rank; axis++)
        used += fprintf(stream, "%zu,", shape[axis]);
    fprintf(stream, ")}%*s\n", length - used - 3, "");
}
