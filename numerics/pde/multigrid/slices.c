/* Builds the levels, as in Schaffer's semicoarsening method. Each halves the first axis that is
 * left, until there is one line, or until the waves that a negative shift allows would have too few
 * points.
 *
 * The weights of an odd slice towards one side are the values that it takes when the slice on that
 * side is 1 and that on the other is 0. */
#include "pde/multigrid/slices.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { TWICE_EVERY = 4 /* levels; the cost then stays in proportion to the nodes */ };

#define WIDEST_PHASE 0.4        /* (k h)^2, for a wave number k on the last level */
#define MOST_DIRECT_COST 1.5e10 /* beyond it, a negative shift is left to the outer iteration */

void mo_slices_clear(mo_slices *m)
{
    mo_store_clear(&m->store);
    free(m->direct.columns);
}

/* The first level, without its entries. The grid's axes are the last of its three. */
static mo_level outline(const mo_grid *g)
{
    mo_level l = {.outer = {1, 1}, .length = g->n[g->rank - 1]};
    for (size_t a = 0; a < g->rank; a++) {
        const size_t axis = a + MO_DIMENSIONS - g->rank;
        l.periodic[axis] = g->periodic[a];
        if (axis < MO_OUTER_AXES)
            l.outer[axis] = g->n[a];
    }
    l.halved = l.outer[0] == 1;
    l.lines = l.outer[0] * l.outer[1];
    return l;
}

/* The largest (k h)^2 along an axis of the grid. */
static double widest_phase(const mo_network *net, const unsigned char *held, size_t a)
{
    double phase = 0;
    for (size_t i = 0; i < net->grid->size; i++)
        if (!held[i] && net->links[a][i] > 0 && net->shift[i] < 0)
            phase = fmax(phase, -net->shift[i] / net->links[a][i]);
    return phase;
}

/* How often an indefinite matrix may be halved; SIZE_MAX if the last level would cost too much. */
static size_t depth_for_waves(const mo_network *net, const unsigned char *held)
{
    const size_t rank = net->grid->rank;
    mo_level last = outline(net->grid);
    size_t depth = 0;
    for (size_t axis = MO_DIMENSIONS - rank; axis < MO_OUTER_AXES; axis++) {
        double phase = widest_phase(net, held, axis + rank - MO_DIMENSIONS);
        for (; last.outer[axis] > 1 && (phase *= 4) <= WIDEST_PHASE; depth++)
            last.outer[axis] = (last.outer[axis] + 1) / 2;
        if (last.outer[axis] > 1)
            break;
    }
    last.lines = last.outer[0] * last.outer[1];
    return last.lines > 1 && mo_direct_cost(&last) > MOST_DIRECT_COST ? SIZE_MAX : depth;
}

static void fill_links(const mo_network *net, const unsigned char *held, size_t a, double *entries)
{
    const mo_grid *g = net->grid;
    const size_t stride = g->stride[a], span = g->n[a] * stride;
    const double *link = net->links[a];
    for (size_t first = 0; first < g->size && g->n[a] > 1; first += span) {
        const size_t top = first + span - stride;
        for (size_t i = first; i < top; i++)
            entries[i] = held[i] | held[i + stride] ? 0 : -link[i];
        for (size_t i = top; i < first + span; i++)
            entries[i] = held[i] | held[i + stride - span] ? 0 : -link[i];
    }
}

static void fill_first_level(mo_slices *m, const mo_network *net, const unsigned char *held,
                             bool turn_shift)
{
    const mo_grid *g = net->grid;
    mo_level *l = &m->top.level;
    double **diagonal = &l->entries[MO_OWN_LINE][1];
    double **const links[] = {&l->entries[mo_stencil_line(1, 0)][1],
                              &l->entries[mo_stencil_line(0, 1)][1], &l->entries[MO_OWN_LINE][2]};
    const size_t first_axis = MO_DIMENSIONS - g->rank;
    if (!*diagonal) {
        *diagonal = mo_store_doubles(&m->store, g->size);
        for (size_t a = first_axis; a < MO_DIMENSIONS; a++)
            *links[a] = mo_store_doubles(&m->store, g->size);
    }
    if (m->store.failed)
        return;
    mo_network_diagonal(net, *diagonal);
    for (size_t i = 0; i < g->size; i++) {
        if (held[i])
            (*diagonal)[i] = 0;
        else if (turn_shift)
            (*diagonal)[i] -= 2 * fmin(net->shift[i], 0);
    }
    for (size_t a = first_axis; a < MO_DIMENSIONS; a++)
        fill_links(net, held, a - first_axis, *links[a]);
}

static void build(mo_slices *m, mo_tier *t, size_t depth, size_t most);

/* Each plane shares the entries of the solid that lie within it. */
static void build_planes(mo_slices *m, mo_tier *t)
{
    const mo_level *l = &t->level;
    const size_t size = l->outer[1] * l->length;
    if (!t->planes)
        t->planes = mo_store_bytes(&m->store, l->outer[0] * sizeof *t->planes);
    mo_need(&t->residual, l->lines * l->length, &m->store);
    mo_need(&t->change, l->lines * l->length, &m->store);
    for (size_t i = 0; i < l->outer[0] && !m->store.failed; i++) {
        mo_level *plane = &t->planes[i].level;
        plane->outer[0] = plane->halved = 1;
        plane->outer[1] = plane->lines = l->outer[1];
        plane->length = l->length;
        memcpy(plane->periodic, l->periodic, sizeof l->periodic);
        for (size_t s = MO_OWN_LINE; s <= mo_stencil_line(0, 1); s++)
            for (size_t k = 0; k < 3; k++)
                plane->entries[s][k] = l->entries[s][k] ? l->entries[s][k] + i * size : NULL;
        build(m, &t->planes[i], 0, SIZE_MAX);
    }
}

static void weigh_line(const void *data, size_t line)
{
    const mo_level *l = data;
    const size_t offsets[] = {line * l->length, line * l->length};
    if (mo_line_is_odd(l, line))
        mo_lines_solve(&l->factors, offsets,
                       (double *const[]){mo_line_weights(l, line, 0), mo_line_weights(l, line, 1)},
                       2, l->length);
}

/* One cycle from a guess of 1/2, so that where the weights should sum to 1 they do. What is
 * left of that guess towards a node that takes no part is dropped. */
static void weigh_plane(const void *data, size_t index)
{
    const mo_tier *t = data, *plane = &t->planes[2 * index + 1];
    const size_t length = t->level.length, size = plane->level.lines * length;
    double *residual = t->residual + index * size, *change = t->change + index * size;
    for (size_t side = 0; side < 2; side++) {
        double *weights = t->level.weights[side] + index * size;
        memcpy(residual, weights, size * sizeof *weights);
        for (size_t i = 0; i < size; i++)
            weights[i] = plane->level.entries[MO_OWN_LINE][1][i] != 0 ? 0.5 : 0;
        for (size_t line = 0; line < plane->level.lines; line++)
            mo_line_residual(&plane->level, line, true, residual + line * length, weights,
                             residual + line * length);
        mo_tier_cycle(plane, residual, change);
        const size_t beside = (2 * index + 2 * side) % t->level.outer[0];
        const double *diagonal = t->level.entries[MO_OWN_LINE][1] + beside * size;
        for (size_t i = 0; i < size; i++)
            weights[i] = diagonal[i] != 0 ? weights[i] + change[i] : 0;
    }
}

static void build(mo_slices *m, mo_tier *t, size_t depth, size_t most)
{
    mo_level *l = &t->level;
    const bool solid = l->outer[0] > 1 && l->outer[1] > 1;
    if (depth == most) {
        t->direct = &m->direct;
        m->store.failed |= !mo_direct_factor(t->direct, l);
        return;
    }
    if (solid)
        build_planes(m, t);
    else
        mo_level_factor(l, &m->store);
    if (l->lines > 1 && !t->coarser)
        t->coarser = mo_store_bytes(&m->store, sizeof *t->coarser);
    if (l->lines == 1 || m->store.failed)
        return;
    mo_tier *next = t->coarser;
    mo_level_halve(l, &next->level, &m->store);
    const size_t size = next->level.lines * next->level.length;
    mo_need(&next->b, size, &m->store);
    mo_need(&next->x, size, &m->store);
    if ((depth + 1) % TWICE_EVERY == 0 && next->level.lines > 2 && most == SIZE_MAX)
        mo_need(&next->again, size, &m->store);
    if (m->store.failed)
        return;
    if (solid)
        mo_for_each(l->outer[0] / 2, 8 * l->outer[1] * l->length, weigh_plane, t);
    else
        mo_for_each(l->lines, l->length, weigh_line, l);
    mo_level_project(l, &next->level);
    build(m, next, depth + 1, most);
}

mo_status mo_slices_set(mo_slices *m, const mo_network *net, const unsigned char *held,
                        mo_error *error)
{
    const bool indefinite = net->shift && mo_range(net->shift, net->grid->size).low < 0;
    const size_t depth = indefinite ? depth_for_waves(net, held) : SIZE_MAX;
    const mo_level first = outline(net->grid), *last_time = &m->top.level;
    if (memcmp(first.outer, last_time->outer, sizeof first.outer) != 0 ||
        first.length != last_time->length || depth != m->depth) {
        mo_slices_clear(m);
        *m = (mo_slices){.top.level = first, .depth = depth};
    }
    fill_first_level(m, net, held, indefinite && depth == SIZE_MAX);
    if (!m->store.failed)
        build(m, &m->top, 0, depth);
    return m->store.failed ? MO_NO_MEMORY(error) : MO_OK;
}
