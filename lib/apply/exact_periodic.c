/* Applies a ladder to a periodic line, from the exact periodic states.
 *
 * One period takes a section's state from s to A^n s + b. So the periodic state is (1 - A^n)^-1 b,
 * where b is the state after one period from rest. */
#include "apply/exact_periodic.h"

#include <stdlib.h>
#include <string.h>

typedef double vec;
#include "recurrence/section_step.h"

typedef struct {
    double m[2][2];
} closing;

struct mo_exact_periodic {
    const mo_ladder *ladder;
    size_t n;
    double *d, *x, *w;
    const mo_kernel *kernel;
    double *response;   /* of a short line, to its differences */
    closing closings[]; /* the forward sections, then the backward ones */
};

static closing close_section(const mo_section *s, size_t n)
{
    long double a[2][2] = {{1, 0}, {0, 1}};
    for (size_t j = 0; j < n; j++) {
        for (size_t c = 0; c < 2; c++) {
            const long double next = s->p1 * a[0][c] + s->p2 * a[1][c];
            a[1][c] = a[0][c];
            a[0][c] = next * next < 1e-200L ? 0 : next;
        }
    }
    const long double det = (1 - a[0][0]) * (1 - a[1][1]) - a[0][1] * a[1][0];
    return (closing){{{(double)((1 - a[1][1]) / det), (double)(a[0][1] / det)},
                      {(double)(a[1][0] / det), (double)((1 - a[0][0]) / det)}}};
}

void mo_exact_periodic_free(mo_exact_periodic *line)
{
    if (!line)
        return;
    free(line->d);
    free(line);
}

/* to[j] = from[j + offset], around the period. */
static void rotate(double *to, const double *from, size_t n, int offset)
{
    const size_t first =
        offset ? (size_t)((offset % (ptrdiff_t)n + (ptrdiff_t)n) % (ptrdiff_t)n) : 0;
    memcpy(to, from + first, (n - first) * sizeof *to);
    memcpy(to + (n - first), from, first * sizeof *to);
}

/* x and w point at the first point visited. */
static void run_chain(const mo_chain *chain, const closing *closings, double *x, double *w,
                      size_t n, ptrdiff_t direction)
{
    const ptrdiff_t end = (ptrdiff_t)n * direction;
    for (size_t k = 0; k < chain->count; k++) {
        const mo_section s = chain->sections[k];
        const closing *c = &closings[k];
        double from_rest[2] = {0, 0}, unused = 0;
        for (ptrdiff_t j = 0; j != end; j += direction)
            step(&s, from_rest, x[j], &unused);
        double state[2] = {c->m[0][0] * from_rest[0] + c->m[0][1] * from_rest[1],
                           c->m[1][0] * from_rest[0] + c->m[1][1] * from_rest[1]};
        for (ptrdiff_t j = 0; j != end; j += direction)
            x[j] = step(&s, state, x[j], &w[j]);
    }
}

/* d holds the backward differences, and is not line->x. */
static void run_ladder(const mo_exact_periodic *line, const double *d)
{
    const mo_ladder *l = line->ladder;
    const size_t n = line->n;
    const int centre = l->differences / 2;
    double *x = line->x, *w = line->w;
    memset(w, 0, n * sizeof *w);
    for (int k = l->low; k <= l->high; k++) {
        rotate(x, d, n, centre + k);
        for (size_t j = 0; j < n; j++)
            w[j] += l->stencil[k - l->low] * x[j];
    }
    rotate(x, d, n, centre + l->low);
    run_chain(&l->forward, line->closings, x, w, n, 1);
    rotate(x, d, n, centre + l->high);
    run_chain(&l->backward, line->closings + l->forward.count, x + n - 1, w + n - 1, n, -1);
}

mo_exact_periodic *mo_exact_periodic_alloc(const mo_ladder *ladder, size_t n,
                                           const mo_kernel *kernel)
{
    const size_t forward = ladder->forward.count, count = forward + ladder->backward.count,
                 spare = n <= MO_CIRCULANT_POINTS ? n + 5 * (size_t)MO_MAX_LANES : 0,
                 each = n + spare;
    mo_exact_periodic *line = malloc(sizeof *line + count * sizeof(closing));
    double *d = calloc(4 * each, sizeof *d);
    if (!line || !d) {
        free(line);
        free(d);
        return NULL;
    }
    *line = (mo_exact_periodic){
        ladder, n, d, d + each, d + 2 * each, kernel, spare ? d + 3 * each : NULL};
    for (size_t k = 0; k < count; k++)
        line->closings[k] = close_section(k < forward ? &ladder->forward.sections[k]
                                                      : &ladder->backward.sections[k - forward],
                                          n);
    if (line->response) {
        d[0] = 1;
        run_ladder(line, d);
        for (size_t k = 0; k < 2 * n; k++)
            line->response[k] = line->w[(k + 1) % n];
    }
    return line;
}

void mo_exact_periodic_apply(mo_exact_periodic *line, const double *u, double *out,
                             const ptrdiff_t strides[2], double factor, bool add)
{
    const size_t n = line->n;
    const mo_kernel *kernel = line->kernel;
    const int differences = line->ladder->differences;
    double *arrays[2] = {line->x, line->d}, *w = line->w; /* in turn, so that the last is d */
    for (size_t j = 0; strides[0] != 1 && j < n; j++)
        w[j] = u[(ptrdiff_t)j * strides[0]];
    u = strides[0] != 1 ? w : u;
    for (int left = differences; left > 0; u = arrays[left-- % 2])
        kernel->difference(u, n, arrays[left % 2]);
    if (line->response) {
        kernel->convolve(line->response, u, n, factor, w);
    } else {
        run_ladder(line, u);
        for (size_t j = 0; j < n; j++)
            w[j] *= factor;
    }
    if (strides[1] == 1)
        kernel->copy(out, 0, w, 0, 1, n, add);
    else
        kernel->copy(out, (size_t)strides[1], w, 1, n, 1, add);
}
