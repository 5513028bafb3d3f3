/* Damps the nodes of a closure's block where a gas is not resolved there.
 *
 * Z takes the best polynomial of low degree away from the block. The rate loses
 * 0.1 theta (C/h) H^-1 Z q, where theta grows as the square of Z rho, up to 1. That conserves, and
 * on smooth flows it is far below the scheme's own error. */
#include "pde/flow/faces/conditions.h"

#include "apply/rows.h"
#include "closure/polynomials.h"

#include <stdalign.h>

enum { HIGHEST_DEGREE = 5, ROW = MO_MAX_LANES };

#define STRENGTH 0.1
#define ROUGH 0.01   /* Z rho over the mean of rho, at which theta is 1 */
#define UNFELT 1e-10 /* a theta at which the loss is below rounding */

mo_status mo_guard_make(const mo_stable_closure *c, mo_guard *guard, mo_error *error)
{
    const size_t degree = MO_MIN(HIGHEST_DEGREE, MO_MAX(c->degree, 2) - 1);
    long double basis[MO_MAX_BLOCK][HIGHEST_DEGREE + 1];
    for (size_t j = 0; j < c->size; j++)
        mo_node_polynomials(c->size, degree, (long double)j, basis[j], NULL);
    *guard = (mo_guard){0};
    for (size_t j = 0; j < c->size; j++) {
        for (size_t k = 0; k < c->size; k++) {
            long double entry = j == k;
            for (size_t m = 0; m <= degree; m++)
                entry -= basis[j][m] * basis[k][m];
            guard->roughness[k * c->size + j] = (double)entry;
            for (size_t i = 0; i < c->size; i++)
                guard->loss[k * c->size + i] += c->inverse_norm[i][j] * (double)entry;
        }
    }
    return mo_kernel_choose(&guard->kernel, error);
}

/* Where the blocks of a face lie in an array: in a field, or in a copy of them. */
typedef struct {
    mo_axis axis;
    size_t side;
} block_layout;

/* The block of line `first`, from the face inwards, and those of the evenly spaced lines after it.
 * `count` gets how many they are, up to ROW. */
MO_INLINE mo_lanes blocks_at(block_layout where, const double *array, size_t first, size_t *count)
{
    const mo_axis a = where.axis;
    const mo_lanes lines = {(double *)array + mo_line_start(a, first),
                            a.inner > 1 ? 1 : (ptrdiff_t)a.n, (ptrdiff_t)a.inner};
    *count = MO_MIN(ROW, a.inner > 1 ? a.inner - first % a.inner : a.outer - first);
    return where.side ? mo_lanes_reversed(lines, a.n) : lines;
}

/* out = the matrix times ROW lines of a block, less their values at the face. */
MO_INLINE void multiply(const mo_flow_axis *axis, const double *matrix, double *in, double *out)
{
    const size_t size = axis->closure->size;
    const mo_small_matrix m = {.height = size, .width = size, .columns = matrix, .on_rises = true};
    mo_multiply(axis->guard.kernel, &m, 1, (mo_lanes){in, 1, ROW}, (mo_lanes){out, 1, ROW}, ROW,
                false);
}

/* Stores theta for each line, and returns the largest. */
MO_CLONED static double find_roughness(const mo_flow_axis *axis, block_layout where,
                                       const double *density, double *theta)
{
    const size_t size = axis->closure->size, lines = where.axis.outer * where.axis.inner;
    for (size_t first = 0, count; first < lines; first += count) {
        const mo_lanes blocks = blocks_at(where, density, first, &count);
        alignas(64) double rho[MO_MAX_BLOCK * ROW], rough[MO_MAX_BLOCK * ROW];
        double squares[ROW] = {0}, sums[ROW] = {0};
        mo_to_rows(axis->guard.kernel, rho, ROW, blocks, count, size);
        multiply(axis, axis->guard.roughness, rho, rough);
        for (size_t j = 0; j < size * ROW; j += ROW) {
#pragma omp simd
            for (size_t i = 0; i < ROW; i++) {
                squares[i] += rough[j + i] * rough[j + i];
                sums[i] += rho[j + i];
            }
        }
#pragma omp simd
        for (size_t i = 0; i < count; i++) {
            const double enough = ROUGH * sums[i] / (double)size;
            theta[first + i] = MO_MIN(1, squares[i] / (enough * enough));
        }
    }
    return mo_largest(theta, lines);
}

/* Adds the loss of a field, times the weight of each line, to `out`; or stores it there. */
MO_CLONED static void find_loss(const mo_flow_axis *axis, block_layout where, const double *field,
                                const double *weights, double *out, bool add)
{
    const size_t size = axis->closure->size, lines = where.axis.outer * where.axis.inner;
    for (size_t first = 0, count; first < lines; first += count) {
        const mo_lanes from = blocks_at(where, field, first, &count),
                       to = blocks_at(where, out, first, &count);
        alignas(64) double loss[MO_MAX_BLOCK * ROW];
        mo_to_rows(axis->guard.kernel, loss, ROW, from, count, size);
        multiply(axis, axis->guard.loss, loss, loss);
        for (size_t j = 0; j < size * ROW; j += ROW) {
#pragma omp simd
            for (size_t i = 0; i < count; i++)
                loss[j + i] *= weights[first + i];
        }
        mo_transfer(axis->guard.kernel, to, (mo_lanes){loss, 1, ROW}, count, size, add);
    }
}

/* If the blocks span processes, all take part, and each works on a copy of them. */
static void guard_face(mo_flow *f, const mo_boundary *face, const double *q, double *rate)
{
    const size_t a = face->axis, lines = face->lines, size = f->axes[a].closure->size;
    const mo_flow_axis *axis = &f->axes[a];
    const mo_share share = mo_grid_share(f->grid, a);
    const bool shared = share.team && share.thinnest < size;
    if (!shared && !face->here)
        return;
    double *weights = face->values, *copy = f->end_planes;
    block_layout where = {share.axis, face->side};
    if (shared) {
        where = (block_layout){{1, size, lines}, 0};
        mo_gather_end(&share, face->side, size, q, copy);
    }
    if (find_roughness(axis, where, shared ? copy : q, weights) < UNFELT)
        return;
    if (f->volume)
        mo_gather_end(&share, face->side, size, axis->area, copy);
    for (size_t i = 0; i < lines; i++)
        weights[i] *= -STRENGTH * axis->damping * (f->volume ? copy[i] : 1) / f->grid->h[a];
    for (size_t at = 0; at < f->fields * f->grid->size; at += f->grid->size) {
        if (!shared) {
            find_loss(axis, where, q + at, weights, rate + at, true);
            continue;
        }
        mo_gather_end(&share, face->side, size, q + at, copy);
        find_loss(axis, where, copy, weights, copy, false);
        mo_scatter_end(&share, face->side, size, copy, rate + at, true);
    }
}

void mo_guard_ends(mo_flow *f, size_t a, const double *q, double *rate)
{
    for (size_t side = 0; side < 2; side++)
        if (f->axes[a].faces[side].open)
            guard_face(f, &f->axes[a].faces[side], q, rate);
}
