/* Looks for a jump along an axis, on the arrays as they lie. */
#include "pde/flow/shocks/jumps.h"

enum { POINTS = 5, SIDE = POINTS / 2 };

/* Five runs of values, each times its sign. */
typedef struct {
    ptrdiff_t starts[POINTS];
    double signs[POINTS];
} stencil;

/* `count` places, `gap` apart. */
MO_INLINE bool any_jump(const double *v, stencil s, double slight, size_t count, const size_t gap)
{
    long long found = 0;
#pragma omp simd reduction(| : found)
    for (size_t i = 0; i < count; i++) {
        const double *at = v + i * gap, a = s.signs[0] * at[s.starts[0]],
                     b = s.signs[1] * at[s.starts[1]], c = at[s.starts[2]],
                     d = s.signs[3] * at[s.starts[3]], e = s.signs[4] * at[s.starts[4]];
        const mo_abruptness here = mo_abruptness_of(slight, b - a, c - b, d - c, e - d);
        found |= here.fourth > here.onset ? 1LL : 0LL;
    }
    return found != 0;
}

/* Round plane j of a slab. */
static stencil stencil_at(mo_axis axis, bool periodic, double parity, size_t j)
{
    const ptrdiff_t n = (ptrdiff_t)axis.n;
    stencil s;
    for (ptrdiff_t k = 0; k < POINTS; k++) {
        ptrdiff_t i = (ptrdiff_t)j + k - SIDE;
        s.signs[k] = !periodic && (i < 0 || i >= n) ? parity : 1;
        if (i < 0)
            i = periodic ? i + n : -i;
        else if (i >= n)
            i = periodic ? i - n : 2 * (n - 1) - i;
        s.starts[k] = i * (ptrdiff_t)axis.inner;
    }
    return s;
}

MO_CLONED static bool field_has_jump(const double *v, mo_axis axis, bool periodic, double parity,
                                     double slight)
{
    const size_t slab = axis.n * axis.inner, ends[] = {0, 1, axis.n - 2, axis.n - 1};
    const ptrdiff_t step = (ptrdiff_t)axis.inner;
    const stencil inner = {{0, step, 2 * step, 3 * step, 4 * step}, {1, 1, 1, 1, 1}};
    bool found = false;
    for (size_t o = 0; o < axis.outer && !found; o++)
        found = any_jump(v + o * slab, inner, slight, slab - MO_COUNT(ends) * axis.inner, 1);
    for (size_t i = 0; i < MO_COUNT(ends) && !found; i++) {
        const stencil end = stencil_at(axis, periodic, parity, ends[i]);
        if (axis.inner == 1)
            found = any_jump(v, end, slight, axis.outer, slab);
        for (size_t o = 0; axis.inner > 1 && o < axis.outer && !found; o++)
            found = any_jump(v + o * slab, end, slight, axis.inner, 1);
    }
    return found;
}

bool mo_axis_has_jump(const mo_sweep *s, size_t a)
{
    const mo_flow *f = s->flow;
    const mo_axis axis = mo_grid_axis(f->grid, a);
    bool found = axis.n < POINTS;
    for (size_t k = 0; k < f->fields && !found; k++)
        found = field_has_jump(s->parts[MO_STATE] + k * f->grid->size, axis, f->grid->periodic[a],
                               mo_is_odd(f, a, k) ? -1 : 1, mo_slight_change(s, k));
    return found;
}
