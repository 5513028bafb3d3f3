/* Applies the ends of closure/block.h to a few lines at a time, around an operator whose own ends
 * are constant. Everything acts on the data less their value at the end, so a constant gives
 * exactly zero. */
#ifndef MO_APPLY_BLOCK_ENDS_H
#define MO_APPLY_BLOCK_ENDS_H

#include "apply/rows.h"

/* The matrices are packed, column after column. */
struct mo_block_end {
    const mo_kernel *kernel;
    size_t size;                                    /* 0 if the end is no block */
    bool mixes;                                     /* G is not I */
    double mix[MO_MAX_BLOCK * MO_MAX_BLOCK];        /* G - I, but for its first row, which is 0 */
    double of_results[MO_MAX_BLOCK * MO_MAX_BLOCK]; /* H^-1 G' */
    double of_data[MO_MAX_BLOCK * MO_MAX_BLOCK];    /* H^-1 K */
};

/* `scale` is the power of h that the operator is multiplied by. Returns the operator's end. */
mo_end mo_block_end_make(mo_block_end *block, mo_end end, double scale, const mo_kernel *kernel);

/* In both, the lines begin at the end and step inwards. The first turns u into G u, and keeps what
 * the second needs in `rises`, which has room for `size` points of whole vectors of lines. The
 * second completes the results of an operator that was run with this factor. */
void mo_block_end_before(const mo_block_end *block, mo_lanes u, size_t lines, double *rises);
void mo_block_end_after(const mo_block_end *block, mo_lanes w, size_t lines, const double *rises,
                        double factor);

#endif
