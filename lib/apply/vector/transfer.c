/* Copies one vector of lines from any layout to another. */
#include "apply/vector/vec.h"

MO_INLINE void transfer_rows(mo_lanes to, mo_lanes from, size_t count, const mo_output output)
{
    for (size_t j = 0; j < count; j++, to.at += to.step, from.at += from.step)
        store(to.at, *(const loose *)from.at, output);
}

MO_INLINE void transfer_blocks(mo_lanes to, mo_lanes from, size_t count, const mo_output output)
{
    const ptrdiff_t last = (ptrdiff_t)count - LANES, rest = (ptrdiff_t)(count % LANES);
    vec block[LANES];
    for (ptrdiff_t j = 0; j <= last; j += LANES) {
        load_block(block, mo_lanes_from(from, j));
        store_block(block, mo_lanes_from(to, j), output);
    }
    if (rest == 0)
        return;
    load_block(block, mo_lanes_from(from, last));
    UNROLLED
    for (int i = 0; i < LANES; i++) /* the last block overlaps, but nothing may be added twice */
        if (output == MO_ADD && i < LANES - rest)
            block[i] = (vec){0};
    store_block(block, mo_lanes_from(to, last), output);
}

void KERNEL(transfer)(const mo_lanes *to, const mo_lanes *from, size_t count, bool add)
{
    const bool transposes = to->step == 1 || from->step == 1;
    if (transposes && add)
        transfer_blocks(*to, *from, count, MO_ADD);
    else if (transposes)
        transfer_blocks(*to, *from, count, MO_STORE);
    else if (add)
        transfer_rows(*to, *from, count, MO_ADD);
    else
        transfer_rows(*to, *from, count, MO_STORE);
}
