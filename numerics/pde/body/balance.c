/* The conservative scheme of order 2. What flows along an edge is k times the difference across it.
 * A mixed part of k adds the mean of k du/db at the two ends, from central differences, or from
 * one-sided ones where the body ends. */
#include "pde/body/body.h"

static bool is_used(const mo_body *b, size_t node)
{
    return b->kinds[node] != MO_UNUSED;
}

static void find_flows(const mo_body *b, size_t a, const double *k, const double *u, double *flows)
{
    const mo_grid *g = &b->grid;
    const size_t n = g->n[a], stride = g->stride[a];
    const double *x = g->x[a];
    for (size_t line = 0; line < g->size / stride; line++) {
        const size_t i = line % n, first = line * stride, top = i > 0 ? i : g->intervals[a],
                     up = mo_next_node(g, first, a), down = mo_previous_node(g, first, a);
        const double above = i < g->intervals[a] ? x[i + 1] - x[i] : 0,
                     below = i > 0 || g->periodic[a] ? x[top] - x[top - 1] : 0;
        for (size_t j = 0; j < stride; j++) {
            const bool goes_up = above > 0 && is_used(b, up + j),
                       goes_down = below > 0 && is_used(b, down + j);
            const double rise = u[(goes_up ? up : first) + j] - u[(goes_down ? down : first) + j],
                         run = goes_up * above + goes_down * below;
            flows[first + j] = run > 0 ? k[first + j] * rise / run : 0;
        }
    }
}

static void pass_flows(const mo_body *b, size_t a, const double *flows, double *out)
{
    const mo_grid *g = &b->grid;
    const size_t stride = g->stride[a];
    for (size_t line = 0; line < g->size / stride; line++) {
        const size_t i = line % g->n[a], first = line * stride, up = mo_next_node(g, first, a);
        for (size_t j = 0; j < stride && i < g->intervals[a]; j++) {
            const double area = b->openings[a][first + j] * (g->x[a][i + 1] - g->x[a][i]),
                         through = area * (flows[first + j] + flows[up + j]) / 2;
            out[first + j] += through;
            out[up + j] -= through;
        }
    }
    /* A link that a Dirichlet edge has shortened carries the flow of its node. */
    for (const mo_patch *patch = b->patches; patch < b->patches + b->patch_count; patch++) {
        const mo_places *p = &patch->places;
        if (p->face != MO_EDGE || patch->fixes || b->problem.faces[MO_EDGE].kind != MO_DIRICHLET)
            continue;
        for (size_t i = 0; i < p->count; i++)
            out[p->nodes[i]] += p->normal[a][i] * p->scale[i] * flows[p->nodes[i]];
    }
}

void mo_add_balance(const mo_body *b, const mo_coefficient *part, const double *k, const double *u,
                    double *out)
{
    if (part->a != part->b) {
        find_flows(b, part->b, k, u, b->work[1]);
        pass_flows(b, part->a, b->work[1], out);
        return;
    }
    mo_network network = {.grid = &b->grid};
    network.links[part->a] = k;
    mo_network_residual(&network, out, u, out);
}
