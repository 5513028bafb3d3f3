/* Moves values between a grid and one with half as many intervals along some axes. If a count is
 * odd its half is rounded up, and the coarse nodes are spread evenly over the same length. */
#ifndef MO_PDE_MULTIGRID_TRANSFER_H
#define MO_PDE_MULTIGRID_TRANSFER_H

#include "pde/grid.h"
#include "pde/loops.h"

enum { MO_MOST_TAPS = 4 };

/* A value on one grid, as a weighted sum of some on the other. */
typedef struct {
    uint32_t count, from[MO_MOST_TAPS];
    double weights[MO_MOST_TAPS];
} mo_sparse_row;

/* A sparse matrix that acts along one axis. */
typedef struct {
    size_t rows;
    mo_sparse_row *taps; /* NULL leaves the axis as it is */
} mo_axis_transfer;

typedef struct {
    mo_axis_transfer interpolation; /* linear, from the coarse nodes to the fine */
    mo_axis_transfer restriction;   /* its transpose */
    mo_axis_transfer series;        /* sums the fine edges that make up each coarse one */
} mo_halving;

mo_halving mo_halving_make(const mo_grid *fine, const mo_grid *coarse, size_t axis,
                           mo_store *store);

/* Applies a matrix along each axis, of which at least one has taps, to an array of shape n. With
 * `add` the result is added to out. Each work array must hold what the larger grid does. */
void mo_transfer(const mo_axis_transfer along[MO_DIMENSIONS], const mo_grid *from, const double *in,
                 double *out, bool add, double *const work[2]);

#endif
