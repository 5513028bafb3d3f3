/* One lap takes a section's state from s to A^n s + b. So the periodic state is (1 - A^n)^-1 b,
 * where b is the state after a lap from rest. */
#include "apply/ring.h"

#include <stdlib.h>
#include <string.h>

typedef double vec;
#include "apply/section.h"

typedef struct {
    double m[2][2];
} closing;

struct mo_ring {
    const mo_ladder *ladder;
    size_t n;
    double *d, *x, *w;
    const mo_kernel *kernel;
    double *response;   /* of a short ring, to its differences */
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

void mo_ring_free(mo_ring *ring)
{
    if (!ring)
        return;
    free(ring->d);
    free(ring);
}

/* to[j] = from[j + offset], around the ring. */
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
        double lap[2] = {0, 0}, unused = 0;
        for (ptrdiff_t j = 0; j != end; j += direction)
            step(&s, lap, x[j], &unused);
        double state[2] = {c->m[0][0] * lap[0] + c->m[0][1] * lap[1],
                           c->m[1][0] * lap[0] + c->m[1][1] * lap[1]};
        for (ptrdiff_t j = 0; j != end; j += direction)
            x[j] = step(&s, state, x[j], &w[j]);
    }
}

/* d holds the backward differences, and is not ring->x. */
static void run_ladder(const mo_ring *ring, const double *d)
{
    const mo_ladder *l = ring->ladder;
    const size_t n = ring->n;
    const int centre = l->differences / 2;
    double *x = ring->x, *w = ring->w;
    memset(w, 0, n * sizeof *w);
    for (int k = l->low; k <= l->high; k++) {
        rotate(x, d, n, centre + k);
        for (size_t j = 0; j < n; j++)
            w[j] += l->stencil[k - l->low] * x[j];
    }
    rotate(x, d, n, centre + l->low);
    run_chain(&l->forward, ring->closings, x, w, n, 1);
    rotate(x, d, n, centre + l->high);
    run_chain(&l->backward, ring->closings + l->forward.count, x + n - 1, w + n - 1, n, -1);
}

mo_ring *mo_ring_alloc(const mo_ladder *ladder, size_t n, const mo_kernel *kernel)
{
    const size_t forward = ladder->forward.count, count = forward + ladder->backward.count,
                 spare = n <= MO_SHORT_RING ? n + 5 * (size_t)MO_MAX_LANES : 0, each = n + spare;
    mo_ring *ring = malloc(sizeof *ring + count * sizeof(closing));
    double *d = calloc(4 * each, sizeof *d);
    if (!ring || !d) {
        free(ring);
        free(d);
        return NULL;
    }
    *ring = (mo_ring){ladder, n, d, d + each, d + 2 * each, kernel, spare ? d + 3 * each : NULL};
    for (size_t k = 0; k < count; k++)
        ring->closings[k] = close_section(k < forward ? &ladder->forward.sections[k]
                                                      : &ladder->backward.sections[k - forward],
                                          n);
    if (ring->response) {
        d[0] = 1;
        run_ladder(ring, d);
        for (size_t k = 0; k < 2 * n; k++)
            ring->response[k] = ring->w[(k + 1) % n];
    }
    return ring;
}

void mo_ring_apply(mo_ring *ring, const double *u, double *out, ptrdiff_t stride, double factor,
                   bool add)
{
    const size_t n = ring->n;
    const mo_kernel *kernel = ring->kernel;
    const int differences = ring->ladder->differences;
    double *arrays[2] = {ring->x, ring->d}, *w = ring->w; /* in turn, so that the last is d */
    for (size_t j = 0; stride != 1 && j < n; j++)
        w[j] = u[(ptrdiff_t)j * stride];
    u = stride != 1 ? w : u;
    for (int left = differences; left > 0; u = arrays[left-- % 2])
        kernel->difference(u, n, arrays[left % 2]);
    if (ring->response) {
        kernel->convolve(ring->response, u, n, factor, w);
    } else {
        run_ladder(ring, u);
        for (size_t j = 0; j < n; j++)
            w[j] *= factor;
    }
    if (stride == 1)
        kernel->copy(out, 0, w, 0, 1, n, add);
    else
        kernel->copy(out, (size_t)stride, w, 1, n, 1, add);
}
