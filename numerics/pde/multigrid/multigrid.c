/* Puts the two kinds of level together. Those of points are cheap, but suit only a network that
 * changes gently; from the first network that does not, the levels of slices take over. */
#include "pde/multigrid/multigrid.h"

#include "pde/multigrid/points.h"
#include "pde/multigrid/slices.h"

#include <stdlib.h>

enum { MOST_POINT_LEVELS = 48 };

/* Up to the first, points take as few steps as slices. Up to the second they take more, but in a
 * solid those cost a tenth as much. */
#define GENTLE_CONTRAST 6.0
#define BEARABLE_CONTRAST 250.0

struct mo_multigrid {
    mo_cycle_use use;
    mo_point_level points[MOST_POINT_LEVELS];
    size_t count; /* of those in use */
    mo_slices slices;
};

mo_multigrid *mo_multigrid_make(mo_cycle_use use)
{
    mo_multigrid *m = calloc(1, sizeof *m);
    if (m)
        m->use = use;
    return m;
}

void mo_multigrid_free(mo_multigrid *m)
{
    if (!m)
        return;
    for (size_t i = 0; i < MOST_POINT_LEVELS; i++)
        mo_point_level_clear(&m->points[i]);
    mo_slices_clear(&m->slices);
    free(m);
}

mo_status mo_multigrid_set(mo_multigrid *m, const mo_network *network, const unsigned char *held,
                           mo_error *error)
{
    const double contrast = m->use == MO_MANY_SHORT_SOLVES && network->grid->rank == 3
                                ? BEARABLE_CONTRAST
                                : GENTLE_CONTRAST;
    for (m->count = 0; m->count < MOST_POINT_LEVELS; m->count++) {
        mo_point_level *level = &m->points[m->count];
        MO_TRY(mo_point_level_set(level, network, held, contrast, error));
        if (level->role == MO_UNSUITED)
            break;
        if (level->role == MO_SOLVES) {
            m->count++;
            return MO_OK;
        }
        network = &level->coarse.network;
        held = level->coarse.held;
    }
    return mo_slices_set(&m->slices, network, held, error);
}

static void cycle_from(const mo_multigrid *m, size_t depth, const double *b, double *x)
{
    if (depth == m->count) {
        mo_tier_cycle(&m->slices.top, b, x);
        return;
    }
    const mo_point_level *level = &m->points[depth];
    mo_point_level_descend(level, b, x);
    if (level->role == MO_SOLVES)
        return;
    cycle_from(m, depth + 1, level->coarse.b, level->coarse.x);
    mo_point_level_ascend(level, b, x);
}

void mo_multigrid_cycle(mo_multigrid *multigrid, const double *b, double *x)
{
    cycle_from(multigrid, 0, b, x);
}
