/* Copies of a few lines, and their products with small matrices. The lines may lie in any way, and
 * be any number: whole vectors of them go to the kernel. These are inlined, because to pass their
 * arguments through memory would take as long as their work. */
#ifndef MO_APPLY_ROWS_H
#define MO_APPLY_ROWS_H

#include "apply/kernel.h"

#include <stdalign.h>
#include <string.h>

MO_INLINE mo_lanes mo_lanes_reversed(mo_lanes lines, size_t count)
{
    lines = mo_lanes_from(lines, (ptrdiff_t)count - 1);
    lines.step = -lines.step;
    return lines;
}

MO_INLINE bool mo_suits_transfer(const mo_kernel *kernel, mo_lanes lines, size_t count)
{
    return lines.step == 1 ? count >= kernel->lanes : lines.lane == 1;
}

MO_INLINE void mo_transfer_line(mo_lanes to, mo_lanes from, size_t count, bool add)
{
    for (size_t j = 0; j < count; j++, to.at += to.step, from.at += from.step)
        *to.at = add ? *to.at + *from.at : *from.at;
}

/* Copies or adds the first `count` points of each line. */
MO_INLINE void mo_transfer(const mo_kernel *kernel, mo_lanes to, mo_lanes from, size_t lines,
                           size_t count, bool add)
{
    if (to.step == -1 || from.step == -1) {
        to = mo_lanes_reversed(to, count);
        from = mo_lanes_reversed(from, count);
    }
    const bool by_vectors =
        mo_suits_transfer(kernel, to, count) && mo_suits_transfer(kernel, from, count);
    size_t i = 0;
    for (; by_vectors && i + kernel->lanes <= lines; i += kernel->lanes) {
        const mo_lanes to_here = mo_lane(to, i), from_here = mo_lane(from, i);
        kernel->transfer(&to_here, &from_here, count, add);
    }
    for (; i < lines; i++)
        mo_transfer_line(mo_lane(to, i), mo_lane(from, i), count, add);
}

/* Copies them to packed rows of `width` values, which are padded with zeros. */
MO_INLINE void mo_to_rows(const mo_kernel *kernel, double *rows, size_t width, mo_lanes from,
                          size_t lines, size_t count)
{
    if (lines < width)
        memset(rows, 0, count * width * sizeof *rows);
    mo_transfer(kernel, (mo_lanes){rows, 1, (ptrdiff_t)width}, from, lines, count, false);
}

/* out = factor times the matrix times `in`, or that added to out. They may be the same points. */
MO_INLINE void mo_multiply(const mo_kernel *kernel, const mo_small_matrix *m, double factor,
                           mo_lanes in, mo_lanes out, size_t lines, bool add)
{
    const size_t lanes = kernel->lanes;
    for (size_t i = 0; i < lines; i += lanes) {
        const mo_lanes from = mo_lane(in, i), to = mo_lane(out, i);
        const size_t count = MO_MIN(lanes, lines - i);
        if (count == lanes && in.lane == 1 && out.lane == 1) {
            kernel->multiply(m, factor, &from, &to, add);
            continue;
        }
        alignas(64) double copy[MO_MAX_SMALL_MATRIX * MO_MAX_LANES];
        const mo_lanes rows = {copy, 1, (ptrdiff_t)lanes};
        mo_to_rows(kernel, copy, lanes, from, count, m->width);
        kernel->multiply(m, factor, &rows, &rows, false);
        mo_transfer(kernel, to, rows, count, m->height, add);
    }
}

#endif
