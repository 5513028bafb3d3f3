/* Relaxing by points leaves an error that is smooth only along the strong links, and linear
 * interpolation follows it only where nothing jumps. */
#include "pde/multigrid/gentle.h"

#include "pde/loops.h"

#include <string.h>

enum { LEAST_INTERVALS = 4 /* that are halved */ };

#define STRONG_SHARE 0.45 /* of the strongest axis; a halving changes the ratio by 4 */

/* What a stretch of nodes is tested against. */
typedef struct {
    const mo_network *network;
    const unsigned char *held;
    unsigned faces, axes; /* those that are held; those that would be halved */
    double contrast;
} survey;

unsigned mo_held_faces(const mo_grid *g, const unsigned char *held)
{
    size_t middle = 0;
    for (size_t a = 0; a < g->rank; a++)
        middle += g->n[a] / 2 * g->stride[a];
    unsigned faces = 0;
    for (size_t face = 0; face < 2 * g->rank; face++) {
        const size_t a = face / 2, first = middle - g->n[a] / 2 * g->stride[a];
        if (!g->periodic[a] && held[first + face % 2 * (g->n[a] - 1) * g->stride[a]])
            faces |= 1U << face;
    }
    return faces;
}

/* Those that a node lies on, among the faces of the first so many axes. */
static unsigned faces_at(const mo_grid *g, size_t node, size_t axes)
{
    unsigned faces = 0;
    for (size_t a = 0; a < axes; a++) {
        const size_t i = mo_grid_index(g, node, a);
        if (!g->periodic[a])
            faces |= (unsigned)(i == 0) << 2 * a | (unsigned)(i + 1 == g->n[a]) << (2 * a + 1);
    }
    return faces;
}

void mo_hold_faces(const mo_grid *g, unsigned faces, unsigned char *held)
{
    const size_t last = g->rank - 1, n = g->n[last];
    for (size_t first = 0; first < g->size; first += n) {
        memset(held + first, (faces_at(g, first, last) & faces) != 0, n);
        held[first] |= faces >> 2 * last & 1;
        held[first + n - 1] |= faces >> (2 * last + 1) & 1;
    }
}

MO_CLONED static size_t count_held(const unsigned char *held, size_t count)
{
    unsigned sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t i = 0; i < count; i++)
        sum += held[i] != 0;
    return sum;
}

typedef struct {
    const double *before, *after;
} pair;

/* The links of a node along an axis. On a face, the one that it has stands for both. */
static pair links_at(const mo_network *net, size_t node, size_t a)
{
    const mo_grid *g = net->grid;
    const unsigned sides = faces_at(g, node, a + 1) >> 2 * a;
    const double *before = net->links[a] + mo_previous_node(g, node, a),
                 *after = net->links[a] + node;
    return (pair){sides & 1 ? after : before, sides & 2 ? before : after};
}

/* For nodes in a row that lie on the same faces. */
MO_CLONED static bool links_are_alike(const survey *s, size_t first, size_t count)
{
    const mo_network *net = s->network;
    const double contrast = s->contrast;
    double least[MO_BLOCK], most[MO_BLOCK];
    for (size_t i = 0; i < count; i++) {
        least[i] = INFINITY;
        most[i] = 0;
    }
    for (size_t a = 0; a < net->grid->rank; a++) {
        const pair links = links_at(net, first, a);
        const double excuse = s->axes >> a & 1 ? 0 : INFINITY;
#pragma omp simd
        for (size_t i = 0; i < count; i++) {
            const double before = links.before[i], after = links.after[i],
                         low = MO_MIN(before, after) + excuse, high = MO_MAX(before, after);
            least[i] = MO_MIN(least[i], low);
            most[i] = MO_MAX(most[i], high);
        }
    }
    size_t faults = 0;
#pragma omp simd reduction(+ : faults)
    for (size_t i = 0; i < count; i++)
        faults += !(most[i] < contrast * least[i]);
    return faults == 0;
}

/* A face may have any shift, since the coarse grid has the same face. */
MO_CLONED static bool shifts_are_alike(const survey *s, size_t a, size_t first, size_t count)
{
    const mo_network *net = s->network;
    const double ratio = s->contrast / 3;
    const mo_grid *g = net->grid;
    const size_t next = mo_next_node(g, first, a);
    if ((faces_at(g, first, a + 1) | faces_at(g, next, a + 1)) >> 2 * a)
        return true;
    const double *here = net->shift + first, *there = net->shift + next,
                 *link = net->links[a] + first;
    size_t faults = 0;
#pragma omp simd reduction(+ : faults)
    for (size_t i = 0; i < count; i++)
        faults += MO_MAX(here[i], there[i]) > link[i] + ratio * MO_MIN(here[i], there[i]);
    return faults == 0;
}

static bool stretch_is_gentle(const survey *s, size_t first, size_t count)
{
    const mo_grid *g = s->network->grid;
    if (faces_at(g, first, g->rank) & s->faces)
        return count_held(s->held + first, count) == count;
    bool gentle = count_held(s->held + first, count) == 0 && links_are_alike(s, first, count);
    for (size_t a = 0; a < g->rank && s->network->shift; a++)
        gentle = gentle && (!(s->axes >> a & 1) || shifts_are_alike(s, a, first, count));
    return gentle;
}

static unsigned strong_axes(const mo_network *net)
{
    const mo_grid *g = net->grid;
    double strengths[MO_DIMENSIONS], strongest = 0;
    for (size_t a = 0; a < g->rank; a++) {
        strengths[a] = sqrt(mo_dot(net->links[a], net->links[a], g->size));
        strongest = fmax(strongest, strengths[a]);
    }
    unsigned axes = 0;
    for (size_t a = 0; a < g->rank; a++) {
        if (strengths[a] < STRONG_SHARE * strongest)
            continue;
        if (g->intervals[a] < LEAST_INTERVALS)
            return 0;
        axes |= 1U << a;
    }
    return axes;
}

/* The length of the stretch from point i of a line. Its ends, and the point before the last, stand
 * alone. */
static size_t stretch_from(size_t i, size_t n)
{
    return i == 0 || i + 2 >= n ? 1 : MO_MIN(MO_BLOCK, n - 2 - i);
}

unsigned mo_gentle_axes(const mo_network *net, const unsigned char *held, double contrast)
{
    const mo_grid *g = net->grid;
    const size_t n = g->n[g->rank - 1];
    const survey s = {.network = net,
                      .held = held,
                      .faces = mo_held_faces(g, held),
                      .axes = strong_axes(net),
                      .contrast = contrast};
    for (size_t first = 0; first < g->size && s.axes; first += n)
        for (size_t i = 0; i < n; i += stretch_from(i, n))
            if (!stretch_is_gentle(&s, first + i, stretch_from(i, n)))
                return 0;
    return s.axes;
}
