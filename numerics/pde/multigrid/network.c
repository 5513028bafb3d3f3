/* Products with a network's matrix, in one pass. They take differences first, so that a constant
 * gives no flow at all. */
#include "pde/multigrid/network.h"

#include "pde/loops.h"

static const double zeros[MO_BLOCK];

/* out = weight (b - A u); or with a scale, u + weight scale (b - A u). */
typedef struct {
    const mo_network *network;
    double weight;
    const double *scale, *b, *u; /* the first two may be NULL */
    double *out;
} product;

/* How far it is to the nodes before and after one, along each axis. */
typedef struct {
    ptrdiff_t before[MO_DIMENSIONS], after[MO_DIMENSIONS];
} offsets;

/* An array as a stretch of nodes sees it. */
MO_INLINE const double *from(const double *array, size_t first)
{
    return array ? array + first : zeros;
}

/* For at most MO_BLOCK nodes that have the same offsets. */
MO_INLINE void put_nodes(const product *p, const offsets *o, size_t first, size_t count,
                         const size_t rank, const bool relaxes)
{
    const double *u = p->u + first, *b = from(p->b, first), *scale = from(p->scale, first),
                 *shift = from(p->network->shift, first), weight = p->weight;
    const double *back[MO_DIMENSIONS], *on[MO_DIMENSIONS], *before[MO_DIMENSIONS],
        *after[MO_DIMENSIONS];
#pragma GCC unroll 3
    for (size_t a = 0; a < rank; a++) {
        back[a] = from(p->network->links[a], first + (size_t)o->before[a]);
        on[a] = from(p->network->links[a], first);
        before[a] = u + o->before[a];
        after[a] = u + o->after[a];
    }
    double *out = p->out + first;
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        double rest = b[i] - shift[i] * u[i];
#pragma GCC unroll 3
        for (size_t a = 0; a < rank; a++)
            rest -= back[a][i] * (u[i] - before[a][i]) + on[a][i] * (u[i] - after[a][i]);
        out[i] = relaxes ? u[i] + weight * scale[i] * rest : weight * rest;
    }
}

/* For whole lines that have the same offsets to other lines. No link leads past a face, so unless
 * they are periodic they can be taken as one long line. */
MO_INLINE void put_lines(const product *p, size_t start, size_t lines, const size_t rank,
                         const bool relaxes)
{
    const mo_grid *g = p->network->grid;
    const size_t last = rank - 1, n = g->n[last], length = g->periodic[last] ? n : lines * n;
    offsets inner = {0};
    for (size_t a = 0; a < last; a++) {
        inner.before[a] = (ptrdiff_t)mo_previous_node(g, start, a) - (ptrdiff_t)start;
        inner.after[a] = (ptrdiff_t)mo_next_node(g, start, a) - (ptrdiff_t)start;
    }
    inner.before[last] = -1;
    inner.after[last] = length > 1;
    offsets low = inner, high = inner;
    low.before[last] = (ptrdiff_t)length - 1;
    high.after[last] = 1 - (ptrdiff_t)length;
    for (size_t first = start; first < start + lines * n; first += length) {
        put_nodes(p, &low, first, 1, rank, relaxes);
        for (size_t i = 1; i + 1 < length; i += MO_BLOCK)
            put_nodes(p, &inner, first + i, MO_MIN(MO_BLOCK, length - 1 - i), rank, relaxes);
        if (length > 1)
            put_nodes(p, &high, first + length - 1, 1, rank, relaxes);
    }
}

MO_CLONED static void put_group(const product *p, size_t start, size_t lines)
{
    const size_t rank = p->network->grid->rank;
    if (rank == 2 && p->scale)
        put_lines(p, start, lines, 2, true);
    else if (rank == 3 && p->scale)
        put_lines(p, start, lines, 3, true);
    else if (rank == 2)
        put_lines(p, start, lines, 2, false);
    else if (rank == 3)
        put_lines(p, start, lines, 3, false);
    else
        put_lines(p, start, lines, 1, p->scale != NULL);
}

enum { GROUP_LINES = 32 };

static size_t lines_in_plane(const mo_grid *g)
{
    return g->rank > 1 ? g->n[g->rank - 2] : 1;
}

/* The first and the last line of a plane have their own offsets. */
static void put_part_of_plane(const void *data, size_t part)
{
    const product *p = data;
    const mo_grid *g = p->network->grid;
    const size_t n = g->n[g->rank - 1], lines = lines_in_plane(g),
                 parts = mo_ceiling(lines, GROUP_LINES), plane = part / parts * lines * n;
    size_t first = part % parts * GROUP_LINES, end = MO_MIN(first + GROUP_LINES, lines);
    if (first == 0)
        put_group(p, plane + first++ * n, 1);
    if (end == lines && first < end)
        put_group(p, plane + --end * n, 1);
    if (first < end)
        put_group(p, plane + first * n, end - first);
}

static void multiply(const product *p)
{
    const mo_grid *g = p->network->grid;
    const size_t lines = lines_in_plane(g), planes = g->size / (lines * g->n[g->rank - 1]),
                 parts = planes * mo_ceiling(lines, GROUP_LINES);
    mo_for_each(parts, g->size / parts, put_part_of_plane, p);
}

void mo_network_apply(const mo_network *network, const double *u, double *out)
{
    multiply(&(product){.network = network, .weight = -1, .u = u, .out = out});
}

void mo_network_residual(const mo_network *network, const double *b, const double *u, double *out)
{
    multiply(&(product){.network = network, .weight = 1, .b = b, .u = u, .out = out});
}

void mo_network_relax(const mo_network *network, double weight, const double *scale,
                      const double *b, const double *u, double *out)
{
    multiply(&(product){
        .network = network, .weight = weight, .scale = scale, .b = b, .u = u, .out = out});
}

void mo_network_diagonal(const mo_network *m, double *out)
{
    const mo_grid *g = m->grid;
    const size_t last = g->rank - 1, n = g->n[last];
    for (size_t first = 0; first < g->size; first += n) {
        mo_combination sum = {.out = out + first, .base = m->shift ? m->shift + first : NULL};
        for (size_t a = 0; a < g->rank; a++) {
            if (g->n[a] > 1)
                mo_combination_add(&sum, 1, m->links[a] + first);
            if (g->n[a] > 1 && a < last)
                mo_combination_add(&sum, 1, m->links[a] + mo_previous_node(g, first, a));
        }
        mo_combine_part(&sum, 0, n);
        for (size_t i = 1; i < n; i++)
            out[first + i] += m->links[last][first + i - 1];
        out[first] += n > 1 ? m->links[last][first + n - 1] : 0;
    }
}
