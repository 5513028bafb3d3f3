/* The products with small matrices that a block end adds to a plan. */
#include "apply/block_ends.h"

#include <stdalign.h>

mo_end mo_block_end_make(mo_block_end *block, mo_end end, double scale, const mo_kernel *kernel)
{
    *block = (mo_block_end){.kernel = kernel};
    if (end.kind != MO_BLOCK_END)
        return end;
    const mo_end_block *b = end.block;
    const size_t size = block->size = b->size;
    for (size_t j = 0; j < size; j++) {
        for (size_t k = 0; k < size; k++) {
            long double of_results = 0, of_data = 0;
            for (size_t i = 0; i < size; i++) {
                of_results += (long double)b->inverse_norm[j][i] * b->mix[k][i];
                of_data += (long double)b->inverse_norm[j][i] * b->corner[i][k];
            }
            block->of_results[k * size + j] = (double)of_results;
            block->of_data[k * size + j] = (double)(scale * of_data);
            if (j > 0)
                block->mix[k * (size - 1) + j - 1] = b->mix[j][k] - (j == k);
            block->mixes |= b->mix[j][k] != (j == k);
        }
    }
    return (mo_end){.kind = MO_POLYNOMIAL, .degree = 0, .points = 1};
}

void mo_block_end_before(const mo_block_end *b, mo_lanes u, size_t lines, double *rises)
{
    const size_t lanes = b->kernel->lanes;
    alignas(64) double copy[MO_MAX_BLOCK * MO_MAX_LANES];
    const mo_lanes rows = {copy, 1, (ptrdiff_t)lanes};
    for (size_t i = 0; i < lines; i += lanes, rises += b->size * lanes) {
        const mo_lanes here = mo_lane(u, i);
        const size_t count = MO_MIN(lanes, lines - i);
        if (count == lanes && u.lane == 1) {
            b->kernel->mix_end(b, &here, rises);
            continue;
        }
        mo_to_rows(b->kernel, copy, lanes, here, count, b->size);
        b->kernel->mix_end(b, &rows, rises);
        mo_transfer(b->kernel, here, rows, count, b->size, false);
    }
}

void mo_block_end_after(const mo_block_end *b, mo_lanes w, size_t lines, const double *rises,
                        double factor)
{
    const size_t lanes = b->kernel->lanes;
    alignas(64) double copy[MO_MAX_BLOCK * MO_MAX_LANES];
    const mo_lanes rows = {copy, 1, (ptrdiff_t)lanes};
    for (size_t i = 0; i < lines; i += lanes, rises += b->size * lanes) {
        const mo_lanes here = mo_lane(w, i);
        const size_t count = MO_MIN(lanes, lines - i);
        if (count == lanes && w.lane == 1) {
            b->kernel->finish_end(b, &here, rises, factor);
            continue;
        }
        mo_to_rows(b->kernel, copy, lanes, here, count, b->size);
        b->kernel->finish_end(b, &rows, rises, factor);
        mo_transfer(b->kernel, here, rows, count, b->size, false);
    }
}
