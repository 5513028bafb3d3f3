/* u_t + a . grad u = 0, solved as u_t + div(a u) = u div a. The divergence is taken with the
 * scheme's own operator, so a constant stays constant. */
#include "pde/flow/derivatives.h"
#include "pde/tabulate.h"

/* The speeds that change with time. */
struct mo_moving_speeds {
    mo_tabulator *formulas;
    double *arrays[MO_DIMENSIONS]; /* the law's, for each formula in turn */
    double time;                   /* of their values */
};

/* sums += factors times the values at a batch's nodes. With no factors they are 1. */
MO_INLINE void add_at_nodes(const mo_batch *b, const double *factors, const double *values,
                            double *restrict sums)
{
    const size_t count = b->count, first = b->node, *nodes = b->nodes;
    if (nodes) {
        for (size_t i = 0; i < count; i++)
            sums[i] += (factors ? factors[i] : 1) * values[nodes[i]];
    } else if (factors) {
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            sums[i] += factors[i] * values[first + i];
    } else {
        mo_add_multiple(sums, 1, values + first, count);
    }
}

/* In the batch's direction. */
MO_CLONED static void find_velocities(const mo_law *law, const mo_batch *b, double *restrict out)
{
    const size_t count = b->count;
    const double constant = law->linear ? law->constant_speed[b->axis] : 0;
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        out[i] = constant;
    for (size_t c = 0; !law->linear && c < law->grid->rank; c++)
        if (b->normal[0] || c == b->axis)
            add_at_nodes(b, b->normal[c], law->velocity[c], out);
}

MO_CLONED static void flux(const mo_law *law, const mo_batch *b, double *restrict out)
{
    const size_t count = b->count;
    const double *q = b->q;
    find_velocities(law, b, out);
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        out[i] *= q[i];
}

MO_CLONED static void speeds(const mo_law *law, const mo_batch *b, double *out)
{
    const size_t count = b->count;
    find_velocities(law, b, out);
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        out[i] = fabs(out[i]);
}

static bool waves(const mo_law *law, const mo_batch *b, mo_waves *w)
{
    double velocities[MO_WAVE_BATCH];
    find_velocities(law, b, velocities);
    for (size_t i = 0; i < b->count; i++)
        mo_fields_as_waves(w, 1, i, velocities[i]);
    return true;
}

static void find_divergences(const mo_flow *f)
{
    const mo_law *law = &f->setup.law;
    for (size_t a = 0; a < f->grid->rank; a++) {
        const mo_batch all = mo_flow_batch(f, a, 0, f->q, 0, f->grid->size);
        if (f->volume)
            find_velocities(law, &all, law->work);
        mo_flow_skew(f, a, true, f->volume ? law->work : law->velocity[a], law->divergence[a]);
    }
}

static mo_status compile_moving(mo_flow *f, mo_error *error)
{
    mo_law *law = &f->setup.law;
    struct mo_moving_speeds *moving = law->moving = mo_store_bytes(&f->store, sizeof *moving);
    if (!moving)
        return MO_NO_MEMORY(error);
    mo_graph g = {0};
    size_t nodes[MO_DIMENSIONS], count = 0;
    for (size_t a = 0; a < f->grid->rank; a++) {
        if (!mo_unsteady(&law->functions[a]))
            continue;
        moving->arrays[count] = law->velocity[a];
        nodes[count++] = mo_graph_import_cheaply(&g, law->functions[a].formula, NULL);
    }
    const mo_sites sites = mo_grid_sites(f->grid);
    const mo_status status =
        mo_tabulator_make(&g, (mo_node_list){count, nodes}, &sites, &moving->formulas, error);
    mo_graph_clear(&g);
    return status;
}

/* On a curved grid the wall's direction is known only as well as the grid resolves it. */
static mo_status check_walls(const mo_flow *f, mo_error *error)
{
    const mo_law *law = &f->setup.law;
    MO_EACH_FACE(face, f) {
        for (size_t i = 0; face->here && i < face->lines; i++) {
            const size_t node = mo_face_node(f->grid, face->axis, face->side, i);
            const mo_batch probe = mo_flow_probe(f, face->axis, 0, NULL, node);
            double allowed = 1e-9, across;
            speeds(law, &probe, &across);
            for (size_t c = 0; f->volume && c < f->grid->rank; c++)
                allowed += 1e-2 * fabs(law->velocity[c][node]);
            if (face->kinds[i] >= MO_WALL && across > allowed * mo_area_at(f, face->axis, node))
                return MO_FAIL(error, MO_EDATA,
                               "the speed crosses the wall at %s; make that face inflow or outflow",
                               mo_grid_place(f->grid, node).text);
        }
    }
    return MO_OK;
}

static mo_status prepare(mo_flow *f, mo_error *error)
{
    mo_law *law = &f->setup.law;
    if (law->linear)
        return check_walls(f, error);
    law->work = mo_store_doubles(&f->store, f->grid->size);
    for (size_t a = 0; a < f->grid->rank; a++) {
        law->velocity[a] = mo_store_doubles(&f->store, f->grid->size);
        law->divergence[a] = mo_store_doubles(&f->store, f->grid->size);
    }
    if (f->store.failed)
        return MO_NO_MEMORY(error);
    for (size_t a = 0; a < f->grid->rank; a++)
        MO_TRY(mo_function_sample(&law->functions[a], f->grid, 0, "the speed", law->velocity[a],
                                  error));
    find_divergences(f);
    if (law->unsteady)
        MO_TRY(compile_moving(f, error));
    return check_walls(f, error);
}

/* A speed that is not finite stays in the array, and is reported with the state. */
static void begin(mo_flow *f, double t)
{
    struct mo_moving_speeds *moving = f->setup.law.moving;
    if (!moving || moving->time == t)
        return;
    moving->time = t;
    mo_tabulate(moving->formulas, t, (const double *[MO_MAX_VARIABLES]){NULL}, moving->arrays);
    find_divergences(f);
}

static void release(mo_law *law)
{
    if (law->moving)
        mo_tabulator_free(law->moving->formulas);
}

mo_law mo_advection(const mo_grid *grid, const mo_function *velocity)
{
    static const mo_law_type type = {.threaded = true,
                                     .flux = flux,
                                     .speeds = speeds,
                                     .waves = waves,
                                     .prepare = prepare,
                                     .release = release,
                                     .begin = begin};
    mo_law law = {.type = &type,
                  .grid = grid,
                  .fields = 1,
                  .linear = !grid->mapped[0],
                  .functions = velocity};
    for (size_t a = 0; a < grid->rank; a++) {
        law.constant_speed[a] = mo_function_at(&velocity[a], grid, 0, 0);
        law.linear &= velocity[a].at && velocity[a].uses == 0 && isfinite(law.constant_speed[a]);
        law.unsteady |= mo_unsteady(&velocity[a]);
    }
    return law;
}
