/* How the lines of an array are cut into tiles. A recurrence forgets its start, so a long line
 * splits into overlapping chunks that are independent to rounding error. The lanes of a vector take
 * neighbouring lines if there are enough, and else chunks of one line; threads take tiles. The cuts
 * along a line depend on the shape of the array alone, and so the results do not depend on the
 * threads. */
#ifndef MO_APPLY_TILING_H
#define MO_APPLY_TILING_H

#include "apply/axis.h"
#include "apply/block_ends.h"

enum { MO_ALL_CACHES = 1 << 21 }; /* so many points, with their results, overflow them */

typedef struct {
    const mo_kernel *kernel;
    mo_extension extension;
    mo_layout layout;
    mo_axis axis;               /* the layout without its gaps */
    mo_tile shape;              /* its margins and its length */
    const mo_block_end *blocks; /* for the two ends, or NULL; see block_tile.h */

    /* So many points at the end of the margin after a line are not read. A cascade's rows for them
     * come from `run_out`, or if that is NULL, are copied from the start of the periodic line. */
    size_t unread;
    const mo_run_out *run_out;

    bool repeats;          /* neither margin is read, since the kernel repeats the line */
    bool split;            /* the lanes take chunks of one line */
    size_t width;          /* the most lines in a tile: a multiple of the lanes */
    size_t pieces, groups; /* tiles along a line, and across the lines */
    size_t across;         /* groups in each set of evenly spaced lines */
} mo_tiling;

/* Sets the length and the members from `split` on, for tiles of about `chunk` points. */
void mo_tiling_cut(mo_tiling *tiling, size_t chunk, size_t width, bool whole_lines);

/* Where a tile lies: lane i starts at point `first + i shift` of its line. */
typedef struct {
    mo_lanes u, w; /* at point 0 */
    size_t lines;  /* whole vectors of them, or else fewer than the lanes, and the rest idle */
    size_t first, shift;
    bool copies; /* every lane has the same line, which costs less than leaving them idle */
} mo_place;

mo_place mo_tiling_locate(const mo_tiling *tiling, size_t index, const double *u, double *w);

/* Whatever a kernel cannot reach in place is copied to `room`, of so many doubles. The results of
 * the head and the tail stay there until the tile is closed. */
size_t mo_tiling_room(const mo_tiling *tiling);
void mo_tile_open(const mo_tiling *tiling, const mo_place *place, double *room, mo_tile *tile);
void mo_tile_close(const mo_tiling *tiling, const mo_place *place, const mo_tile *tile, bool add);

#endif
