/* Products with a network's matrix, in one pass. They take differences first, so that a constant
 * gives no flow at all. */
#include "pde/multigrid/network.h"

#include "pde/loops.h"
#include "pde/multigrid/front.h"

static const double zeros[MO_BLOCK];

typedef struct {
    const mo_network *network;
    mo_network_pass pass;
} product;

/* How far it is to the nodes before and after one, along each axis; 0 at a face. */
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
    const double *u = p->pass.u + first, *b = from(p->pass.b, first),
                 *scale = from(p->pass.scale, first), *shift = from(p->network->shift, first),
                 weight = p->pass.weight;
    const double *back[MO_DIMENSIONS], *on[MO_DIMENSIONS], *before[MO_DIMENSIONS],
        *after[MO_DIMENSIONS];
#pragma GCC unroll 3
    for (size_t a = 0; a < rank; a++) {
        back[a] = from(p->network->links[a], first + (size_t)o->before[a]);
        on[a] = from(p->network->links[a], first);
        before[a] = u + o->before[a];
        after[a] = u + o->after[a];
    }
    double *out = p->pass.out + first;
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
        const size_t i = mo_grid_index(g, start, a);
        const ptrdiff_t stride = (ptrdiff_t)g->stride[a],
                        round = g->periodic[a] ? stride * (ptrdiff_t)(g->n[a] - 1) : 0;
        inner.before[a] = i > 0 ? -stride : round;
        inner.after[a] = i + 1 < g->n[a] ? stride : -round;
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

MO_INLINE void sweep_from_zero(const mo_network_pass *p, size_t first, size_t count)
{
    const double weight = p->weight, *scale = p->scale, *b = p->b;
    double *out = p->out;
#pragma omp simd
    for (size_t i = first; i < first + count; i++)
        out[i] = weight * scale[i] * b[i];
}

MO_CLONED static void put_group(const product *p, size_t start, size_t lines)
{
    const size_t rank = p->network->grid->rank;
    if (!p->pass.u)
        sweep_from_zero(&p->pass, start, lines * p->network->grid->n[rank - 1]);
    else if (rank == 2 && p->pass.scale)
        put_lines(p, start, lines, 2, true);
    else if (rank == 3 && p->pass.scale)
        put_lines(p, start, lines, 3, true);
    else if (rank == 2)
        put_lines(p, start, lines, 2, false);
    else if (rank == 3)
        put_lines(p, start, lines, 3, false);
    else
        put_lines(p, start, lines, 1, p->pass.scale != NULL);
}

/* The passes go over *parts*: each a few lines of one plane. */
typedef struct {
    const mo_network *network;
    const mo_network_pass *passes;
    size_t lines, parts; /* of a plane */
} division;

/* The first and the last line of a plane have their own offsets. */
static void put_part(const void *data, size_t pass, size_t part)
{
    const division *d = data;
    const product p = {.network = d->network, .pass = d->passes[pass]};
    const mo_grid *g = d->network->grid;
    const size_t n = g->n[g->rank - 1], plane = part / d->parts * d->lines * n,
                 place = part % d->parts;
    size_t first = place * d->lines / d->parts, end = (place + 1) * d->lines / d->parts;
    if (first == 0)
        put_group(&p, plane + first++ * n, 1);
    if (end == d->lines && first < end)
        put_group(&p, plane + --end * n, 1);
    if (first < end)
        put_group(&p, plane + first * n, end - first);
}

void mo_network_run(const mo_network *network, const mo_network_pass *passes, size_t count)
{
    enum { PART_NODES = 2048 };
    const mo_grid *g = network->grid;
    const size_t lines = g->rank > 1 ? g->n[g->rank - 2] : 1, plane = lines * g->n[g->rank - 1];
    const division d = {.network = network,
                        .passes = passes,
                        .lines = lines,
                        .parts = MO_MIN(mo_ceiling(plane, PART_NODES), lines)};
    mo_front_run(&(mo_front){.passes = count,
                             .items = g->size / plane * d.parts,
                             .nodes = plane / d.parts,
                             .reach = g->rank == MO_DIMENSIONS ? d.parts : 1,
                             .body = put_part,
                             .data = &d});
}

void mo_network_apply(const mo_network *network, const double *u, double *out)
{
    mo_network_run(network, &(mo_network_pass){.weight = -1, .u = u, .out = out}, 1);
}

void mo_network_residual(const mo_network *network, const double *b, const double *u, double *out)
{
    mo_network_run(network, &(mo_network_pass){.weight = 1, .b = b, .u = u, .out = out}, 1);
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
