/* One axis of an array, and the lines along it. */
#ifndef MO_APPLY_AXIS_H
#define MO_APPLY_AXIS_H

#include <stddef.h>

/* The array is u[outer][n][inner]. */
typedef struct {
    size_t outer, n, inner;
} mo_axis;

static inline size_t mo_axis_size(mo_axis axis)
{
    return axis.outer * axis.n * axis.inner;
}

/* Where line number `line`, of outer times inner, begins. */
static inline size_t mo_line_start(mo_axis axis, size_t line)
{
    return line / axis.inner * axis.n * axis.inner + line % axis.inner;
}

/* The lines of two arrays, u and w, that may lie in any way. Index 0 of each pair is for u. */
enum { MO_MAX_AXES = 16 };

typedef struct {
    size_t count;
    ptrdiff_t strides[2];
} mo_extent;

typedef struct {
    mo_extent along;
    size_t rank;                   /* of the other axes; at least 1 */
    mo_extent across[MO_MAX_AXES]; /* the one whose lines lie closest comes first */
} mo_layout;

static inline mo_layout mo_axis_layout(mo_axis axis)
{
    const ptrdiff_t inner = (ptrdiff_t)axis.inner, slab = (ptrdiff_t)axis.n * inner;
    const mo_extent along = {axis.n, {inner, inner}}, outer = {axis.outer, {slab, slab}};
    if (axis.inner == 1)
        return (mo_layout){along, 1, {outer}};
    return (mo_layout){along, 2, {{axis.inner, {1, 1}}, outer}};
}

/* The packed array whose lines lie most like those of a layout. */
static inline mo_axis mo_layout_axis(const mo_layout *l)
{
    mo_axis axis = {1, l->along.count, 1};
    for (size_t a = 1; a < l->rank; a++)
        axis.outer *= l->across[a].count;
    if (l->along.strides[0] == 1)
        axis.outer *= l->across[0].count;
    else
        axis.inner = l->across[0].count;
    return axis;
}

/* Where a line begins in each of the arrays. The lines go in sets, which are evenly spaced along
 * the first of the other axes; `line` counts within its set. */
static inline void mo_layout_starts(const mo_layout *l, size_t set, size_t line,
                                    ptrdiff_t starts[2])
{
    starts[0] = (ptrdiff_t)line * l->across[0].strides[0];
    starts[1] = (ptrdiff_t)line * l->across[0].strides[1];
    for (size_t a = 1; a < l->rank; a++) {
        size_t index = set;
        if (a + 1 < l->rank) {
            index %= l->across[a].count;
            set /= l->across[a].count;
        }
        starts[0] += (ptrdiff_t)index * l->across[a].strides[0];
        starts[1] += (ptrdiff_t)index * l->across[a].strides[1];
    }
}

#endif
