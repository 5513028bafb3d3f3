/* The skew and the dissipative part of a flow's scheme, and the lift of a flux through a face. */
#include "pde/flow/derivatives.h"

#include <string.h>

#define HALF_CELL 2.0 /* the lift where there is no stable closure */

static void mean_of_both_ways(const mo_flow *f, const mo_derivative ways[2], bool odd,
                              const double *u, double *w)
{
    mo_differentiate(&ways[MO_PLUS], odd, f->central ? 1 : 0.5, u, w, false);
    if (!f->central)
        mo_differentiate(&ways[MO_MINUS], odd, 0.5, u, w, true);
}

void mo_flow_face_values(const mo_flow *f, size_t a, bool odd, const double *u, double *faces)
{
    mean_of_both_ways(f, f->axes[a].face_flux, odd, u, faces);
}

double mo_extrapolate(const double *v, ptrdiff_t step, size_t count)
{
    if (count >= 4)
        return 4 * (v[0] + v[2 * step]) - 6 * v[step] - v[3 * step];
    return count >= 2 ? 2 * v[0] - v[step] : v[0];
}

static void receive_faces_before(const mo_grid *g, size_t a, const double *faces, double *before)
{
    const mo_axis axis = mo_grid_axis(g, a);
    const size_t lines = axis.outer * axis.inner;
    double *out[2] = {NULL, NULL}, *in[2] = {NULL, NULL};
    for (size_t side = 0; side < 2; side++) {
        if (mo_grid_has_face(g, a, side))
            continue;
        out[side] = before + (2 + side) * lines;
        in[side] = before + side * lines;
        mo_gather_planes(axis, (ptrdiff_t)axis.n - 1, 1, 1, faces, out[side]);
    }
    g->rows[a]->exchange(g->rows[a], out, in, lines);
}

/* Makes the last value on each line right for its end, and stores the values before the first nodes
 * in `before`. That has room for four sets of lines. */
static void close_faces(const mo_flow *f, size_t a, bool odd, double *faces, double *before)
{
    const mo_axis axis = mo_grid_axis(f->grid, a);
    const mo_boundary *ends = f->axes[a].faces;
    const ptrdiff_t step = (ptrdiff_t)axis.inner;
    const bool shared = f->grid->rows[a];
    if (shared)
        receive_faces_before(f->grid, a, faces, before);
    for (size_t line = 0; line < axis.outer * axis.inner; line++) {
        double *first = faces + mo_line_start(axis, line),
               *last = first + (axis.n - 1) * axis.inner;
        if (ends[1].here && ends[1].open)
            *last = mo_extrapolate(last - step, -step, axis.n - 1);
        if (ends[0].here && ends[0].open)
            before[line] = mo_extrapolate(first, step, axis.n - 1);
        else if (ends[0].here)
            before[line] = odd ? -*first : *first;
        else if (!shared)
            before[line] = *last;
    }
}

static void difference_of_faces(const mo_flow *f, size_t a, bool odd, const double *u, double *w)
{
    const mo_axis axis = mo_grid_axis(f->grid, a);
    double *faces = f->other_flux, *before = f->end_planes;
    mo_flow_face_values(f, a, odd, u, faces);
    close_faces(f, a, odd, faces, before);
    for (size_t line = 0; line < axis.outer * axis.inner; line++) {
        double last = before[line];
        for (size_t j = 0, at = mo_line_start(axis, line); j < axis.n; j++, at += axis.inner) {
            w[at] = (faces[at] - last) / f->grid->h[a];
            last = faces[at];
        }
    }
}

void mo_flow_skew(const mo_flow *f, size_t a, bool odd, const double *u, double *w)
{
    if (f->captures)
        difference_of_faces(f, a, odd, u, w);
    else
        mean_of_both_ways(f, f->axes[a].split, odd, u, w);
}

void mo_flow_dissipate(const mo_flow *f, size_t a, bool odd, double factor, const double *u,
                       double *w)
{
    const mo_flow_axis *axis = &f->axes[a];
    if (axis->damper.by_parity[0])
        mo_differentiate(&axis->damper, odd, factor, u, w, true);
    if (f->central)
        return;
    mo_differentiate(&axis->split[MO_PLUS], odd, factor / 2, u, w, true);
    mo_differentiate(&axis->split[MO_MINUS], odd, -factor / 2, u, w, true);
}

double mo_lift_at_face(const mo_flow *f, size_t a)
{
    return f->axes[a].closure ? f->axes[a].closure->lift[0] : HALF_CELL;
}

/* Adds weights[k] values[line] to point k of each line, for `count` points. */
MO_CLONED static void add_outer_product(mo_axis a, const double *restrict weights, size_t count,
                                        const double *restrict values, double *restrict w)
{
    for (size_t o = 0; o < a.outer; o++, values += a.inner, w += a.n * a.inner) {
        if (a.inner == 1) {
#pragma omp simd
            for (size_t k = 0; k < count; k++)
                w[k] += weights[k] * *values;
            continue;
        }
        for (size_t k = 0; k < count; k++) {
#pragma omp simd
            for (size_t i = 0; i < a.inner; i++)
                w[k * a.inner + i] += weights[k] * values[i];
        }
    }
}

void mo_flow_lift(const mo_flow *f, const mo_boundary *face, double factor, double *values,
                  double *w)
{
    const mo_stable_closure *closure = f->axes[face->axis].closure;
    const mo_share share = mo_grid_share(f->grid, face->axis);
    const size_t depth = closure ? closure->size : 1;
    mo_share_values(&share, depth, values, face->lines);

    const mo_end_planes own = mo_share_end(&share, face->side, depth);
    const size_t count = own.to - own.from, first = face->side ? share.axis.n - count : 0;
    double weights[MO_MAX_BLOCK]; /* of this process's planes, in the order in which they lie */
    for (size_t j = 0; j < count; j++) {
        const size_t k = face->side ? own.to - 1 - j : own.from + j;
        weights[j] = factor * (closure ? closure->lift[k] : HALF_CELL);
    }
    add_outer_product(share.axis, weights, count, values, w + first * share.axis.inner);
}
