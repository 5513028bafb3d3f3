/* The image of an image is the node itself, so two processes owe each other equally many values.
 * Each sends them in the order of its own nodes. */
#include "pde/flow/shocks/image.h"

#include "pde/loops.h"

#include <string.h>

/* The axis from which an image takes its index along axis a. That relation is mutual. */
static size_t source_axis(size_t symmetry, size_t a)
{
    return symmetry == MO_DIAGONAL && a < 2 ? 1 - a : a;
}

/* Where plane i of block `from` along axis a falls in block `to`, as its part of a node's number
 * there; or -1 if it falls outside. */
static ptrdiff_t place_of_plane(const mo_grid *g, size_t symmetry, const mo_block *from,
                                const mo_block *to, size_t a, size_t i)
{
    const size_t b = source_axis(symmetry, a), strides[] = {to->n[1] * to->n[2], to->n[2], 1};
    size_t index = from->first[a] + i;
    if (a == symmetry && !(g->periodic[a] && index == 0))
        index = g->intervals[a] - index;
    if (index < to->first[b] || index >= to->first[b] + to->n[b])
        return -1;
    return (ptrdiff_t)((index - to->first[b]) * strides[b]);
}

typedef enum {
    COPY,  /* from the nodes to their images */
    PACK,  /* from the nodes to a list */
    UNPACK /* from such a list to their images */
} transfer;

/* For the nodes of block `from` whose images lie in block `to`. Returns their count. */
static size_t move(const mo_grid *g, size_t symmetry, const mo_block *from, const mo_block *to,
                   transfer how, const double *in, double *out)
{
    size_t count = 0;
    for (size_t i = 0; i < from->n[0]; i++) {
        const ptrdiff_t x = place_of_plane(g, symmetry, from, to, 0, i);
        for (size_t j = 0; x >= 0 && j < from->n[1]; j++) {
            const ptrdiff_t y = place_of_plane(g, symmetry, from, to, 1, j);
            for (size_t k = 0; y >= 0 && k < from->n[2]; k++) {
                const ptrdiff_t z = place_of_plane(g, symmetry, from, to, 2, k);
                if (z < 0)
                    continue;
                const size_t node = (i * from->n[1] + j) * from->n[2] + k;
                out[how == PACK ? count : (size_t)(x + y + z)] = in[how == UNPACK ? count : node];
                count++;
            }
        }
    }
    return count;
}

static bool overlaps(const mo_grid *g, size_t symmetry, const mo_block *from, const mo_block *to)
{
    for (size_t a = 0; a < MO_DIMENSIONS; a++) {
        size_t i = 0;
        while (i < from->n[a] && place_of_plane(g, symmetry, from, to, a, i) < 0)
            i++;
        if (i == from->n[a])
            return false;
    }
    return true;
}

/* Reverses the order of `count` runs of `length` nodes. */
MO_CLONED static void reverse(const double *restrict u, size_t count, size_t length,
                              double *restrict image)
{
    if (length == 1) {
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            image[i] = u[count - 1 - i];
        return;
    }
    for (size_t i = 0; i < count; i++)
        memcpy(image + i * length, u + (count - 1 - i) * length, length * sizeof *u);
}

/* Trades the first two indices of u[n][n][length]. A few rows go together, since their images share
 * the lines of the cache. */
static void transpose(const double *restrict u, size_t n, size_t length, double *restrict image)
{
    enum { ROWS = 8 };
    size_t i = 0;
    for (; length == 1 && i + ROWS <= n; i += ROWS) {
        for (size_t j = 0; j < n; j++) {
#pragma GCC unroll 8
            for (size_t row = 0; row < ROWS; row++)
                image[j * n + i + row] = u[(i + row) * n + j];
        }
    }
    for (; i < n; i++)
        for (size_t j = 0; j < n; j++)
            memcpy(image + (j * n + i) * length, u + (i * n + j) * length, length * sizeof *u);
}

/* With the whole grid at hand. The first plane of a periodic axis is its own image. */
static void copy_whole(const mo_grid *g, size_t symmetry, const double *u, double *image)
{
    if (symmetry == MO_DIAGONAL) {
        transpose(u, g->n[0], g->stride[1], image);
        return;
    }
    const mo_axis axis = mo_grid_axis(g, symmetry);
    const size_t fixed = g->periodic[symmetry] ? 1 : 0, skip = fixed * axis.inner;
    for (size_t at = 0; at < g->size; at += axis.n * axis.inner) {
        memcpy(image + at, u + at, skip * sizeof *u);
        reverse(u + at + skip, axis.n - fixed, axis.inner, image + at + skip);
    }
}

/* Each process meets its partners in rising order, so none waits for ever. */
void mo_find_image(const mo_grid *g, size_t symmetry, const double *u, double *image, double *room)
{
    if (!g->team) {
        copy_whole(g, symmetry, u, image);
        return;
    }
    const mo_block own = mo_grid_block(g);
    move(g, symmetry, &own, &own, COPY, u, image);
    for (size_t partner = 0; partner < g->team->size; partner++) {
        const mo_block other = mo_block_of_rank(g->extent, g->parts, partner);
        if (partner == g->team->rank || !overlaps(g, symmetry, &own, &other))
            continue;
        const size_t count = move(g, symmetry, &own, &other, PACK, u, room);
        g->team->swap(g->team, partner, room, room + count, count);
        move(g, symmetry, &other, &own, UNPACK, room + count, image);
    }
}
