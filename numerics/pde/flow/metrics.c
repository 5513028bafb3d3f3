/* Makes the metrics of a curved grid with the scheme itself.
 *
 * On a curved grid, (J q)_t + sum_a D_a (sum_b S_ab F_b) = 0. A uniform flow stays uniform only if
 * sum_a D_a S_ab is zero for the very operator D that acts on the flux. So the S_ab are made with
 * D, and in three dimensions in the form of a curl (Thomas and Lombard), where the commuting of the
 * D_a makes the sum vanish identically.
 *
 * Along a periodic axis a coordinate is a periodic part plus a slope times the index coordinate.
 * The slopes are differentiated by hand. */
#include "pde/flow/metrics.h"

#include "pde/flow/derivatives.h"

typedef struct {
    double slope[MO_DIMENSIONS][MO_DIMENSIONS]; /* [b][a]: of X_b along axis a */
    double *periodic[MO_DIMENSIONS];
    double *tangent[MO_DIMENSIONS][MO_DIMENSIONS]; /* [b][a]: dX_b/dx_a */
    double *spare[2];
} geometry;

static void find_tangents(const mo_flow *f, geometry *m, size_t b)
{
    const mo_grid *g = f->grid;
    /* NOLINTBEGIN(clang-analyzer-core.NullDereference): there are arrays for each axis */
    for (size_t a = 0; a < g->rank; a++)
        m->slope[b][a] = g->period[a][b] / (g->high[a] - g->low[a]);
    for (size_t node = 0; node < g->size; node++) {
        m->periodic[b][node] = g->mapped[b][node];
        for (size_t a = 0; a < g->rank; a++)
            m->periodic[b][node] -= m->slope[b][a] * g->x[a][mo_grid_index(g, node, a)];
    }
    for (size_t a = 0; a < g->rank; a++) {
        mo_flow_skew(f, a, false, m->periodic[b], m->tangent[b][a]);
        for (size_t node = 0; node < g->size; node++)
            m->tangent[b][a][node] += m->slope[b][a];
    }
    /* NOLINTEND(clang-analyzer-core.NullDereference) */
}

/* S_ab = D_k (dY/dx_j Z) - D_j (dY/dx_k Z), where (a, j, k) and (b, Y, Z) are in cyclic order. */
static void find_cofactor(const mo_flow *f, const geometry *m, size_t a, size_t b, double *s)
{
    const size_t rank = f->grid->rank, size = f->grid->size;
    for (size_t i = 0; rank < 3 && i < size; i++)
        s[i] = rank == 1 ? 1 : (a == b ? 1 : -1) * m->tangent[1 - b][1 - a][i];
    for (size_t turn = 0; rank == 3 && turn < 2; turn++) {
        const size_t j = (a + 1 + turn) % 3, k = (a + 2 - turn) % 3, y = (b + 1) % 3,
                     z = (b + 2) % 3;
        const double sign = turn ? -1 : 1;
        for (size_t i = 0; i < size; i++)
            m->spare[0][i] = m->tangent[y][j][i] * m->periodic[z][i];
        mo_flow_skew(f, k, false, m->spare[0], m->spare[1]);
        for (size_t i = 0; i < size; i++)
            s[i] += sign * (m->spare[1][i] + m->tangent[y][j][i] * m->slope[z][k]);
    }
}

/* A left-handed grid has negative volumes throughout, and serves as well once they and the normals
 * are turned over. */
static mo_status find_volumes(mo_flow *f, const geometry *m, mo_error *error)
{
    const mo_grid *g = f->grid;
    const size_t entries = g->rank * g->rank;
    double handedness = 0;
    for (size_t node = 0; node < g->size; node++) {
        for (size_t i = 0; i < entries; i++)
            f->volume[node] += f->axes[i / g->rank].normal[i % g->rank][node] *
                               m->tangent[i % g->rank][i / g->rank][node] / (double)g->rank;
        handedness += f->volume[node] < 0 ? -1 : 1;
    }
    mo_grid_reduce(g, MO_SUM, &handedness, 1);
    for (size_t node = 0; node < g->size; node++) {
        for (size_t i = 0; handedness < 0 && i < entries; i++)
            f->axes[i / g->rank].normal[i % g->rank][node] *= -1;
        f->volume[node] *= handedness < 0 ? -1 : 1;
        if (!(f->volume[node] > 0))
            return MO_FAIL(error, MO_EDATA,
                           "the map folds the grid at %s, or bends it too sharply for this grid",
                           mo_grid_place(g, node).text);
    }
    return MO_OK;
}

static void find_lengths(const mo_grid *g, double *const *vectors, double *lengths)
{
    for (size_t node = 0; node < g->size; node++) {
        double square = 0;
        for (size_t b = 0; b < g->rank; b++)
            square += vectors[b][node] * vectors[b][node];
        lengths[node] = sqrt(square);
    }
}

/* What each axis derives from its normals. */
static mo_status complete_axis(mo_flow *f, size_t a, double *spare, mo_error *error)
{
    const mo_grid *g = f->grid;
    mo_flow_axis *axis = &f->axes[a];
    axis->area = mo_store_doubles(&f->store, g->size);
    double *derived = mo_store_doubles(&f->store, (f->captures ? g->rank + 1 : 1) * g->size);
    if (f->store.failed)
        return MO_NO_MEMORY(error);
    find_lengths(g, axis->normal, axis->area);
    if (f->setup.first_release)
        return MO_OK;
    axis->fineness = 0;
    for (size_t node = 0; node < g->size; node++)
        axis->fineness = fmax(axis->fineness, axis->area[node] / f->volume[node]);
    mo_grid_reduce(g, MO_LARGEST, &axis->fineness, 1);

    if (f->captures) {
        for (size_t b = 0; b < g->rank; b++)
            mo_flow_face_values(f, a, false, axis->normal[b],
                                axis->face_normal[b] = derived + (1 + b) * g->size);
        find_lengths(g, axis->face_normal, axis->face_area = derived);
        return MO_OK;
    }
    mo_flow_dissipate(f, a, false, 1, axis->area, axis->area_dissipation = derived);
    for (mo_boundary *face = axis->faces; face < axis->faces + 2; face++) {
        for (size_t b = 0; mo_has_kind(face, MO_OUTFLOW) && b < g->rank; b++) {
            if (!(face->widening[b] = mo_store_doubles(&f->store, face->lines)))
                return MO_NO_MEMORY(error);
            mo_flow_skew(f, a, false, axis->normal[b], spare);
            for (size_t i = 0; i < face->lines; i++)
                face->widening[b][i] = spare[mo_face_node(g, a, face->side, i)];
        }
    }
    return MO_OK;
}

static mo_status fill(mo_flow *f, geometry *m, mo_error *error)
{
    const size_t rank = f->grid->rank;
    for (size_t b = 0; b < rank; b++)
        find_tangents(f, m, b);
    for (size_t i = 0; i < rank * rank; i++)
        find_cofactor(f, m, i / rank, i % rank, f->axes[i / rank].normal[i % rank]);
    MO_TRY(find_volumes(f, m, error));
    for (size_t a = 0; a < rank; a++)
        MO_TRY(complete_axis(f, a, m->spare[0], error));
    return MO_OK;
}

mo_status mo_flow_make_metrics(mo_flow *f, mo_error *error)
{
    const mo_grid *g = f->grid;
    mo_store scratch = {0};
    geometry m = {0};
    for (size_t i = 0; i < MO_COUNT(m.spare); i++)
        m.spare[i] = mo_store_doubles(&scratch, g->size);
    for (size_t b = 0; b < g->rank; b++) {
        m.periodic[b] = mo_store_doubles(&scratch, g->size);
        double *normals = mo_store_doubles(&f->store, g->rank * g->size);
        for (size_t a = 0; normals && a < g->rank; a++) {
            m.tangent[b][a] = mo_store_doubles(&scratch, g->size);
            f->axes[b].normal[a] = normals + a * g->size;
        }
    }
    const mo_status status =
        scratch.failed || f->store.failed ? MO_NO_MEMORY(error) : fill(f, &m, error);
    mo_store_clear(&scratch);
    return status;
}
