/* Forms H^-1 (G' T G + K) for a whole line. A mirror is unfolded first, and folded again after.
 *
 * A small block cannot stand for the whole tail of a scheme with many poles, so the rows and
 * columns of the bracket do not quite have the sums that they should. These are put right by a
 * correction that keeps its odd part skew and its even part positive. A constant then gives zero,
 * and the line conserves and is stable, however short it is. */
#include "closure/dense.h"

#include "operator/response.h"

#include <stdlib.h>
#include <string.h>

typedef long double square[MO_DENSE_NODES][MO_DENSE_NODES];

static bool is_mirror(mo_end end)
{
    return end.kind == MO_EVEN || end.kind == MO_ODD;
}

bool mo_is_dense(size_t n, const mo_end ends[2])
{
    const size_t nodes = is_mirror(ends[0]) || is_mirror(ends[1]) ? 2 * n - 1 : n;
    return (ends[0].kind == MO_BLOCK_END || ends[1].kind == MO_BLOCK_END) && nodes < MO_DENSE_NODES;
}

/* a = a b. */
static void multiply(size_t n, square a, square b)
{
    for (size_t j = 0; j < n; j++) {
        long double row[MO_DENSE_NODES] = {0};
        for (size_t i = 0; i < n; i++)
            for (size_t k = 0; k < n; k++)
                row[k] += a[j][i] * b[i][k];
        memcpy(a[j], row, sizeof row);
    }
}

static void correct_sums(size_t n, square q, double outflow)
{
    long double rows[MO_DENSE_NODES] = {0}, columns[MO_DENSE_NODES] = {0}, all = 0;
    columns[0] = outflow;
    columns[n - 1] = -outflow;
    for (size_t j = 0; j < n; j++) {
        for (size_t k = 0; k < n; k++) {
            rows[j] += q[j][k];
            columns[k] += q[j][k];
            all += q[j][k];
        }
    }
    for (size_t j = 0; j < n; j++)
        for (size_t k = 0; k < n; k++)
            q[j][k] -= (rows[j] + columns[k] - all / (long double)n) / (long double)n;
}

static void form_line(const mo_operator *op, const mo_response *t, size_t n,
                      const mo_end_block *const blocks[2], square line)
{
    square bracket = {{0}}, toeplitz, mix = {{0}}, corners = {{0}};
    memset(line, 0, sizeof(square));
    const bool whole = blocks[0]->size == n; /* then K is all there is */
    for (size_t j = 0; j < n; j++) {
        bracket[j][j] = mix[j][j] = line[j][j] = 1;
        for (size_t k = 0; k < n; k++)
            toeplitz[j][k] = whole ? 0 : mo_response_at(t, (ptrdiff_t)k - (ptrdiff_t)j);
    }
    for (size_t side = 0; side < (whole ? 1 : 2); side++) {
        const mo_end_block *b = blocks[side];
        for (size_t j = 0; j < b->size; j++) {
            for (size_t k = 0; k < b->size; k++) {
                const size_t row = side ? n - 1 - j : j, column = side ? n - 1 - k : k;
                bracket[column][row] = mix[row][column] = b->mix[j][k];
                line[row][column] = b->inverse_norm[j][k];
                corners[row][column] = b->corner[j][k];
            }
        }
    }
    multiply(n, bracket, toeplitz);
    multiply(n, bracket, mix);
    for (size_t j = 0; j < n; j++)
        for (size_t k = 0; k < n; k++)
            bracket[j][k] += corners[j][k];
    correct_sums(n, bracket, op->accuracy.order > 0); /* damping sends nothing through the ends */
    multiply(n, line, bracket);
}

mo_status mo_dense_matrix(const mo_operator *op, size_t n, const mo_end ends[2], double *matrix,
                          mo_error *error)
{
    const bool folded = is_mirror(ends[0]) || is_mirror(ends[1]);
    const size_t nodes = folded ? 2 * n - 1 : n, first = is_mirror(ends[0]) ? n - 1 : 0;
    mo_response t;
    MO_TRY(mo_response_make(op, &t, error));
    square line;
    form_line(op, &t, nodes, (const mo_end_block *const[]){ends[0].block, ends[1].block}, line);
    free(t.weights);

    const bool odd = ends[0].kind == MO_ODD || ends[1].kind == MO_ODD;
    for (size_t j = 0; j < n; j++) {
        long double row[MO_DENSE_NODES] = {0};
        for (size_t k = 0; k < nodes; k++) {
            const long double weight = line[first + j][k];
            const bool image = k < first || k >= first + n;
            row[(image ? nodes - 1 - k : k) - first] += image && odd ? -weight : weight;
            if (image && odd)
                row[n - 1 - first] += 2 * weight;
        }
        for (size_t k = 0; k < n; k++)
            matrix[k * n + j] = (double)row[k];
    }
    return MO_OK;
}
