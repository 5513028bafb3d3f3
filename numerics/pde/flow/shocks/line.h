/* One line of the grid, copied out with ghost nodes. Face i lies between nodes i and i + 1:
 *
 *     ghosts             nodes                     ghosts
 *     -3  -2  -1    0   1   2  ...  n-2  n-1    n  n+1  n+2
 *                -1   0   1            n-2   n-1              faces
 *
 * At an open end the node has half a cell, and faces -1 and n - 1 end as the boundary itself. */
#ifndef MO_PDE_FLOW_SHOCKS_LINE_H
#define MO_PDE_FLOW_SHOCKS_LINE_H

#include "pde/flow/faces/faces.h"

enum { MO_LIMITER_REACH = 3 };

/* What a line copies from the grid. The first four are at the nodes, and the rest at the faces. */
typedef enum {
    MO_STATE,
    MO_FLUX,
    MO_NORMAL,
    MO_VOLUME,
    MO_FACE_NORMAL,
    MO_FORWARD_FLUX, /* the scheme's own value of (F + C q)/2 */
    MO_BACKWARD_FLUX,
    MO_VISCOUS_FLUX, /* negated */
    MO_LINE_PARTS
} mo_line_part;

/* The work along one axis at one stage. */
typedef struct {
    const mo_flow *flow;
    size_t axis;
    double t;
    const double *parts[MO_LINE_PARTS]; /* arrays on the grid, one after another; or NULL */
    double *halos[2];                   /* the planes that the neighbouring slabs sent */
    double sizes[MO_MAX_FIELDS];        /* of the fields */
    double contrast;                    /* their widest range, over the largest size */
    double peaks[MO_MAX_FIELDS];        /* of the quantities that must stay positive */
    bool violent;                       /* one of those is somewhere far below its peak */
} mo_sweep;

/* Array k of a part or of the fluxes begins `pitch` after array k - 1. */
typedef struct {
    const mo_sweep *sweep;
    size_t index, start, fields, pitch;
    ptrdiff_t n;
    double *parts[MO_LINE_PARTS], *fluxes, *spare;
    size_t *nodes;           /* of the grid, for each node and the first ghosts */
    double *distrust;        /* at each face, from 0 to 1: how near a jump it is */
    bool open[2], smooth[2]; /* each end is one of the domain's; its ghosts continue a cubic */
    mo_site sites[2];
} mo_shock_line;

/* The doubles that a tile of lines needs, and that the planes for one neighbouring slab do. */
size_t mo_line_room(const mo_flow *f);
size_t mo_halo_room(const mo_flow *f);

void mo_exchange_halos(const mo_sweep *sweep, double *const outgoing[2]);

/* Lines that lie side by side share the lines of the cache, so they are copied together. Each is
 * then completed by itself. */
enum { MO_SHOCK_TILE = 8 };
void mo_lines_gather(mo_shock_line *lines, size_t count, const mo_sweep *sweep, size_t index,
                     double *room);
void mo_line_complete(mo_shock_line *line);

/* `count` states, with the places of the nodes from `node` on and the normals from `face` on. */
mo_batch mo_line_batch(const mo_shock_line *line, const double *states, size_t stride,
                       ptrdiff_t node, ptrdiff_t face, size_t count);

/* limit.c: sets the fluxes, wave by wave. */
void mo_limit_fluxes(const mo_shock_line *line);

/* positivity.c: moves them towards Rusanov's as far as it takes to keep the state positive. */
void mo_keep_positive(const mo_shock_line *line);

#endif
