/* Some neighbouring lines of the grid, copied out with ghost nodes. Face i lies between nodes i and
 * i + 1:
 *
 *     ghosts             nodes                     ghosts
 *     -3  -2  -1    0   1   2  ...  n-2  n-1    n  n+1  n+2
 *                -1   0   1            n-2   n-1              faces
 *
 * At an open end the node has half a cell, and faces -1 and n - 1 end as the boundary itself.
 *
 * The lines are interleaved: row i of an array has node or face i of each, and entry i lanes + j is
 * that of line j. So one loop serves all the lines, and their ends are worked on together. */
#ifndef MO_PDE_FLOW_SHOCKS_TILE_H
#define MO_PDE_FLOW_SHOCKS_TILE_H

#include "pde/flow/state.h"

enum { MO_LIMITER_REACH = 3 };

/* The arrays of a tile. The first four are at the nodes, and the rest at the faces. */
typedef enum {
    MO_STATE,
    MO_FLUX,
    MO_NORMAL,
    MO_VOLUME,
    MO_FACE_NORMAL,
    MO_FACE_AREA,
    MO_FORWARD_FLUX, /* the scheme's own value of (F + C q)/2 */
    MO_BACKWARD_FLUX,
    MO_VISCOUS_FLUX, /* negated */
    MO_TILE_PARTS
} mo_tile_part;

/* The work along one axis at one stage. */
typedef struct {
    const mo_flow *flow;
    const mo_kernel *kernel;
    size_t axis;
    double t;
    const double *parts[MO_TILE_PARTS]; /* arrays on the grid for the tiles to copy; or NULL */
    double *halos[2];                   /* the planes that the neighbouring slabs sent */
    double sizes[MO_MAX_FIELDS];        /* of the fields */
    double contrast;                    /* their widest range, over the largest size */
    double peaks[MO_MAX_FIELDS];        /* of the quantities that must stay positive */
    bool violent;                       /* one of those is somewhere far below its peak */
} mo_sweep;

/* Array k of a part or of the fluxes begins `pitch` after array k - 1. */
typedef struct {
    const mo_sweep *sweep;
    size_t first_line, fields;
    ptrdiff_t n, lanes, pitch; /* there are MO_MAX_LANES lines, or one */
    double *parts[MO_TILE_PARTS], *fluxes;
    double *distrust; /* at each face, from 0 to 1: how near a jump it is */
    double *spare[2];
    size_t *nodes;                  /* of the grid, at each node and the first ghosts */
    bool open[2];                   /* that end is one of the domain's */
    double smooth[2][MO_MAX_LANES]; /* 1 if a line's ghosts there continue a cubic, and else 0 */
} mo_shock_tile;

static inline double *mo_tile_array(const mo_shock_tile *t, mo_tile_part part, size_t k)
{
    return t->parts[part] + (ptrdiff_t)k * t->pitch;
}

static inline double *mo_tile_fluxes(const mo_shock_tile *t, size_t k)
{
    return t->fluxes + (ptrdiff_t)k * t->pitch;
}

size_t mo_tile_array_count(const mo_flow *f, mo_tile_part part);

/* The doubles that a tile needs, and that the planes for one neighbouring slab do. */
size_t mo_tile_room(const mo_flow *f);
size_t mo_halo_room(const mo_flow *f);

void mo_exchange_halos(const mo_sweep *sweep, double *const outgoing[2]);

size_t mo_tile_count(const mo_grid *grid, size_t axis);
bool mo_has_tiles_of(const mo_grid *grid, size_t axis, size_t lanes);

/* Copies one tile of the sweep's parts. It also has room for the flux and the scheme's own. */
void mo_tile_gather(mo_shock_tile *tile, const mo_sweep *sweep, size_t index, double *room);

/* The ghosts of an open end repeat its node. */
void mo_tile_fill_ghosts(const mo_shock_tile *tile);

/* Gives the rate the differences of the fluxes. Along the first axis they replace it. */
void mo_tile_scatter(const mo_shock_tile *tile, double *rate);

/* `count` states, with the places of the entries from `node` on and the normals of those from
 * `face` on. */
MO_INLINE mo_batch mo_tile_batch(const mo_shock_tile *t, const double *states, ptrdiff_t stride,
                                 ptrdiff_t node, ptrdiff_t face, size_t count)
{
    const mo_sweep *s = t->sweep;
    mo_batch batch = {.axis = s->axis,
                      .count = count,
                      .stride = (size_t)stride,
                      .t = s->t,
                      .q = states,
                      .nodes = t->nodes + node};
    const size_t normals = t->parts[MO_FACE_NORMAL] ? s->flow->grid->rank : 0;
#pragma GCC unroll 3
    for (size_t c = 0; c < MO_DIMENSIONS; c++)
        batch.normal[c] = c < normals ? mo_tile_array(t, MO_FACE_NORMAL, c) + face : NULL;
    return batch;
}

#endif
