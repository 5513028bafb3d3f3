/* Tridiagonal sweeps along each axis in turn. Every line of an axis has the same factors, so
 * neighbouring lines run together: as vectors where they lie side by side, and interleaved where
 * they do not. */
#include "pde/diffusion/solvers.h"

#include "apply/kernel.h"

#include <math.h>

enum { TOGETHER = 8, STRIP = 512, NODES_FOR_THREADS = 1 << 15 };

static size_t largest_face(const mo_grid *g)
{
    size_t largest = 0;
    for (size_t a = 0; a < g->rank; a++)
        largest = MO_MAX(largest, g->size / g->n[a]);
    return largest;
}

mo_factorized mo_factorized_make(const mo_form *form, mo_store *store)
{
    const mo_medium *m = form->medium;
    const mo_grid *g = m->grid;
    mo_factorized b = {form, .faces = mo_store_doubles(store, 2 * largest_face(g))};
    for (size_t a = 0; a < MO_DIMENSIONS; a++) {
        const bool bounded = a < g->rank && !g->periodic[a];
        const size_t n = g->n[a];
        b.factors[a] = (struct mo_factor){bounded && !m->setup.faces[a][0].robin,
                                          n - (bounded && !m->setup.faces[a][1].robin),
                                          mo_store_doubles(store, n),
                                          mo_store_doubles(store, n),
                                          mo_store_doubles(store, n),
                                          g->periodic[a] ? mo_store_doubles(store, n) : NULL};
    }
    return b;
}

/* Row i of shift + weight A_a is (-below, below + above + rest, -above). */
typedef struct {
    double below, above, rest;
} row;

static row row_of(const mo_factorized *b, size_t a, size_t i)
{
    const mo_form *form = b->form;
    const mo_part_of_form *p = form->parts;
    const size_t n = form->medium->grid->n[a];
    const double weight = b->weight * p->constant;
    return (row){weight * form->links[a].down[i] * (p->k ? p->k[(i + n - 1) % n] : 1),
                 weight * form->links[a].up[i] * (p->k ? p->k[i] : 1),
                 b->shift + b->weight * form->links[a].loss[i]};
}

/* `count` lines that lie side by side, with points `step` apart. */
MO_CLONED static void solve_strip(const struct mo_factor *f, size_t n, double *w, size_t step,
                                  size_t count)
{
    for (size_t i = f->first; i < f->end; i++) {
        double *here = w + i * step;
        const double pivot = f->pivot[i], lower = i ? f->lower[i] : 0,
                     *before = i ? here - step : here;
#pragma omp simd
        for (size_t c = 0; c < count; c++)
            here[c] = pivot * here[c] + lower * before[c];
    }
    for (size_t i = MO_MIN(f->end, n - 1); i-- > f->first;) {
        double *here = w + i * step;
        const double upper = f->upper[i];
#pragma omp simd
        for (size_t c = 0; c < count; c++)
            here[c] += upper * here[step + c];
    }
}

/* TOGETHER lines, `gap` apart, whose points are adjacent. */
MO_CLONED static void solve_rows(const struct mo_factor *f, size_t n, double *w, size_t gap)
{
    double last[TOGETHER];
    for (size_t c = 0; c < TOGETHER; c++)
        last[c] = f->first ? w[c * gap] : 0;
    for (size_t i = f->first; i < f->end; i++) {
        const double pivot = f->pivot[i], lower = f->lower[i];
#pragma GCC unroll 8
        for (size_t c = 0; c < TOGETHER; c++)
            w[c * gap + i] = last[c] = pivot * w[c * gap + i] + lower * last[c];
    }
    for (size_t c = 0; c < TOGETHER; c++)
        last[c] = w[c * gap + n - 1];
    for (size_t i = n - 1; i-- > f->first;) {
        const double upper = f->upper[i];
#pragma GCC unroll 8
        for (size_t c = 0; c < TOGETHER; c++)
            w[c * gap + i] = last[c] = w[c * gap + i] + upper * last[c];
    }
}

/* The periodic matrix is a plain one plus u v', with u = (below_0, ..., -above_last) and v = (1,
 * ..., -1). The formula of Sherman and Morrison then needs the spike, which is the plain solution
 * for u. */
static void close_period(const struct mo_factor *f, size_t n, double *w, size_t step, size_t gap,
                         size_t count)
{
    double strengths[STRIP];
    for (size_t c = 0; c < count; c++)
        strengths[c] = f->corner * (w[c * gap] - w[c * gap + (n - 1) * step]);
    for (size_t i = 0; i < n; i++)
        for (size_t c = 0; c < (fabs(f->spike[i]) > 1e-30 ? count : 0); c++)
            w[c * gap + i * step] -= strengths[c] * f->spike[i];
}

static void factor_axis(mo_factorized *b, size_t a)
{
    struct mo_factor *f = &b->factors[a];
    const size_t n = b->form->medium->grid->n[a];
    double carried = 0; /* 1 - upper of the row before, kept apart so that nothing cancels */
    for (size_t i = f->first; i < f->end; i++) {
        row r = row_of(b, a, i);
        if (f->spike) {
            f->spike[i] = (i == 0 ? r.below : 0) - (i == n - 1 ? r.above : 0);
            r = (row){i == 0 ? 0 : r.below, i == n - 1 ? 0 : r.above, r.rest};
        }
        const double excess = r.rest + r.below * (i > f->first ? carried : 1);
        f->pivot[i] = 1 / (excess + r.above);
        f->lower[i] = r.below * f->pivot[i];
        f->upper[i] = r.above * f->pivot[i];
        carried = excess * f->pivot[i];
    }
    if (!f->spike)
        return;
    solve_strip(f, n, f->spike, 1, 1);
    f->corner = 1 / (1 + f->spike[0] - f->spike[n - 1]);
}

void mo_factorized_set(mo_factorized *b, double shift, double weight)
{
    b->shift = shift;
    b->weight = weight;
    for (size_t a = 0; a < b->form->medium->grid->rank; a++)
        factor_axis(b, a);
}

/* Sweep a needs, on its own faces, w with the factors of the later axes applied within the face. */
static void prepare_face(const mo_factorized *b, size_t a, size_t side, double *w)
{
    const mo_grid *g = b->form->medium->grid;
    for (size_t later = g->rank - 1; later > a; later--) {
        const mo_axis axis = mo_grid_axis(g, later);
        const struct mo_factor *f = &b->factors[later];
        for (size_t i = 0; i < g->size / g->n[a]; i++) {
            const size_t node = mo_face_node(g, a, side, i);
            if (mo_grid_index(g, node, later) != 0)
                continue;
            double *line = w + node, before = line[(f->first ? 0 : axis.n - 1) * axis.inner];
            const double first = line[0];
            for (size_t j = f->first; j < f->end; j++) {
                const row r = row_of(b, later, j);
                const double here = line[j * axis.inner],
                             after = j + 1 < axis.n ? line[(j + 1) * axis.inner] : first;
                line[j * axis.inner] =
                    r.rest * here + r.below * (here - before) + r.above * (here - after);
                before = here;
            }
        }
    }
}

static void swap_faces(const mo_factorized *b, size_t a, double *w, bool restore)
{
    const mo_grid *g = b->form->medium->grid;
    const size_t count = g->size / g->n[a];
    for (size_t side = 0; side < 2 && a + 1 < g->rank; side++) {
        if (side ? b->factors[a].end == g->n[a] : b->factors[a].first == 0)
            continue;
        for (size_t i = 0; i < count; i++) {
            double *node = &w[mo_face_node(g, a, side, i)], *saved = &b->faces[side * count + i];
            *(restore ? node : saved) = *(restore ? saved : node);
        }
        if (!restore)
            prepare_face(b, a, side, w);
    }
}

static void sweep(const mo_factorized *b, size_t a, double *w)
{
    const mo_grid *g = b->form->medium->grid;
    /* Lines are grouped along the last of the other axes, and the groups run through the third. */
    const bool along = a + 1 == g->rank;
    const size_t near = !along  ? g->rank - 1
                        : a > 0 ? a - 1
                                : 1,
                 far = 3 - a - near, width = along ? TOGETHER : STRIP, n = g->n[a];
    const struct mo_factor *f = &b->factors[a], *across = &b->factors[near],
                           *over = &b->factors[far];
#pragma omp parallel for collapse(2) if (g->rank > 1 && g->size > NODES_FOR_THREADS)
    for (size_t i = over->first; i < over->end; i++) {
        for (size_t j = across->first; j < across->end; j += width) {
            double *lines = w + i * g->stride[far] + j * g->stride[near];
            const size_t count = MO_MIN(width, across->end - j);
            if (!along)
                solve_strip(f, n, lines, g->stride[a], count);
            else if (count == TOGETHER)
                solve_rows(f, n, lines, g->stride[near]);
            else
                for (size_t c = 0; c < count; c++)
                    solve_strip(f, n, lines + c * g->stride[near], 1, 1);
            if (f->spike)
                close_period(f, n, lines, g->stride[a], g->stride[near], count);
        }
    }
}

void mo_factorized_solve(const mo_factorized *b, double *w)
{
    const mo_medium *m = b->form->medium;
    const unsigned mode = mo_flush_denormals();
    for (size_t k = 0; k < m->fields; k++, w += m->grid->size) {
        for (size_t a = 0; a < m->grid->rank; a++) {
            swap_faces(b, a, w, false);
            sweep(b, a, w);
            swap_faces(b, a, w, true);
        }
    }
    mo_restore_denormals(mode);
}
