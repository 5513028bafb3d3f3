/* A tile of whole lines that have a block at each end. The blocks change their data, so they are
 * copied to the tile's head and tail. The points between them are worked where they lie:
 *
 *     -before     0        head                 body         n     length + after
 *        |--------|--------|--------------------|------------|-----|
 *         constant  G u          u, in place        G u      constant
 *        |----- u_head ----|                    |------ u_tail ----|
 *
 * Lines that leave nothing between, or that do not fill a vector, lie wholly in the tail. */
#ifndef MO_APPLY_BLOCK_TILE_H
#define MO_APPLY_BLOCK_TILE_H

#include "apply/tiling.h"

/* As in tiling.h, for a tiling that has blocks. */
size_t mo_block_tile_room(const mo_tiling *tiling);
void mo_block_tile_open(const mo_tiling *tiling, const mo_place *place, double *room,
                        mo_tile *tile);
void mo_block_tile_close(const mo_tiling *tiling, const mo_place *place, const mo_tile *tile,
                         bool add);

#endif
