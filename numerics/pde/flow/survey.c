/* Finds the fastest waves and the fastest diffusion of a flow, among its nodes and its data. */
#include "pde/flow/survey.h"

#include "pde/flow/failure.h"
#include "pde/flow/viscous.h"

enum { DATA_BATCH = 64 };

typedef struct {
    const mo_flow *flow;
    size_t axis;
    double t;
    const double *divisors; /* of the speeds, or NULL */
} axis_job;

MO_CLONED static double fastest_in_block(const void *data, size_t first, size_t count)
{
    const axis_job *job = data;
    const mo_flow *f = job->flow;
    const mo_batch batch = mo_flow_batch(f, job->axis, job->t, f->q, first, count);
    double speeds[MO_BLOCK];
    f->setup.law.type->speeds(&f->setup.law, &batch, speeds);
    if (job->divisors) {
        const double *divisors = job->divisors + first;
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            speeds[i] /= divisors[i];
    }
    return mo_largest(speeds, count);
}

static double diffusivity_in_block(const void *data, size_t first, size_t count)
{
    const axis_job *job = data;
    const mo_flow *f = job->flow;
    double largest = 0;
    for (size_t node = first; node < first + count; node++) {
        const double fineness = mo_area_at(f, job->axis, node) / mo_volume_at(f, node),
                     here = mo_diffusivity_at(f, node, &f->q[node]) * fineness * fineness;
        largest = MO_MAX(largest, here);
    }
    return largest;
}

void mo_raise_to_state(const mo_flow *f, size_t node, double t, const double *state, double *speeds)
{
    for (size_t a = 0; a < f->grid->rank; a++) {
        const mo_batch probe = mo_flow_probe(f, a, t, state, node);
        const double *areas = mo_splitting_areas(f, a),
                     speed = mo_probe_speed(f, &probe) / (areas ? areas[node] : 1);
        speeds[a] = isinf(speed) ? speeds[a] : fmax(speeds[a], speed);
    }
}

/* most[0] is the most that a scalar lies below zero, and most[1] above. */
static void widen_range(double most[2], double value)
{
    most[0] = MO_MAX(-value, most[0]);
    most[1] = MO_MAX(value, most[1]);
}

/* A flux that is not convex may be fastest between the values that there are, as across a jump. The
 * first process tries the whole range of a scalar. */
static void raise_to_range(const mo_flow *f, double t, double most[2], double *speeds)
{
    enum { SAMPLES = 64 };
    const mo_interval range = mo_range(f->q, f->grid->size);
    widen_range(most, range.low);
    widen_range(most, range.high);
    mo_grid_reduce(f->grid, MO_LARGEST, most, 2);
    for (size_t i = 1; i < SAMPLES && mo_grid_number(f->grid, 0) == 0; i++) {
        const double state = (most[0] + most[1]) * (double)i / SAMPLES - most[0];
        mo_raise_to_state(f, 0, t, &state, speeds);
    }
}

/* The data of some nodes of a face. */
typedef struct {
    size_t count, nodes[DATA_BATCH];
    double states[MO_MAX_FIELDS][DATA_BATCH];
} data_batch;

/* Empties the batch. */
static void raise_to_batch(const mo_flow *f, double t, data_batch *b, double *speeds)
{
    for (size_t a = 0; b->count > 0 && a < f->grid->rank; a++) {
        mo_batch batch = {.axis = a,
                          .count = b->count,
                          .stride = DATA_BATCH,
                          .t = t,
                          .q = b->states[0],
                          .nodes = b->nodes};
        double normals[MO_DIMENSIONS][DATA_BATCH], found[DATA_BATCH];
        for (size_t c = 0; f->volume && c < f->grid->rank; c++) {
            for (size_t i = 0; i < b->count; i++)
                normals[c][i] = f->axes[a].normal[c][b->nodes[i]];
            batch.normal[c] = normals[c];
        }
        f->setup.law.type->speeds(&f->setup.law, &batch, found);
        for (size_t i = 0; i < b->count; i++) {
            const double speed = f->volume ? found[i] / f->axes[a].area[b->nodes[i]] : found[i];
            speeds[a] = isfinite(speed) ? MO_MAX(speeds[a], speed) : speeds[a];
        }
    }
    b->count = 0;
}

static void raise_to_data(const mo_flow *f, double t, double *speeds)
{
    double most[2] = {-INFINITY, -INFINITY};
    data_batch batch;
    batch.count = 0;
    MO_EACH_FACE(face, f) {
        for (size_t i = 0; face->here && !f->setup.first_release && i < face->lines; i++) {
            if (face->kinds[i] != MO_INFLOW && face->kinds[i] != MO_INLET)
                continue;
            const double *data = face->data + i * f->fields;
            widen_range(most, *data);
            for (size_t k = 0; k < f->fields; k++)
                batch.states[k][batch.count] = data[k];
            batch.nodes[batch.count++] = mo_face_node(f->grid, face->axis, face->side, i);
            if (batch.count == DATA_BATCH)
                raise_to_batch(f, t, &batch, speeds);
        }
    }
    raise_to_batch(f, t, &batch, speeds);
    if (f->setup.law.any_shape && f->fields == 1)
        raise_to_range(f, t, most, speeds);
}

static double fastest(const mo_flow *f, size_t a, double t, const double *divisors)
{
    return mo_for_blocks(f->grid->size, f->setup.law.type->threaded, fastest_in_block,
                         &(axis_job){.flow = f, .axis = a, .t = t, .divisors = divisors});
}

static void find_speeds(mo_flow *f, double t, double *speeds)
{
    const mo_law *law = &f->setup.law;
    if (law->unsteady && law->type->begin)
        law->type->begin(f, t);
    for (size_t a = 0; a < f->grid->rank; a++)
        speeds[a] =
            law->linear ? fabs(law->constant_speed[a]) : fastest(f, a, t, mo_splitting_areas(f, a));
}

/* A scalar's viscous flux does not reach the shortest wave, so the splitting must damp that. */
static void set_speed(mo_flow *f, size_t a, double speed)
{
    mo_flow_axis *axis = &f->axes[a];
    axis->speed = speed * axis->fineness;
    axis->damping = f->setup.split >= 0 ? f->setup.split : speed;
    if (f->gradients && !f->setup.law.gas)
        axis->damping += axis->diffusivity / (f->grid->h[a] * axis->fineness);
}

void mo_flow_raise_speeds(mo_flow *f, double *speeds)
{
    mo_grid_reduce(f->grid, MO_LARGEST, speeds, f->grid->rank);
    for (size_t a = 0; a < f->grid->rank; a++)
        if (isfinite(speeds[a]) && speeds[a] * f->axes[a].fineness > f->axes[a].speed)
            set_speed(f, a, speeds[a]);
}

void mo_flow_look_ahead(mo_flow *f, double t)
{
    bool moves = f->setup.law.unsteady;
    MO_EACH_FACE(face, f)
        moves |= face->moves;
    if (!moves || f->setup.law.linear)
        return;
    double speeds[MO_DIMENSIONS] = {0};
    if (f->setup.law.unsteady)
        find_speeds(f, t, speeds);
    mo_faces_update(f, t);
    raise_to_data(f, t, speeds);
    mo_flow_raise_speeds(f, speeds);
}

/* With one C for a whole curved grid, the first release took its step from the waves alone, and
 * from the largest diffusivity along any axis. */
static void survey_as_first_release(mo_flow *f, const double *diffusivities)
{
    double speeds[MO_DIMENSIONS];
    for (size_t a = 0; a < f->grid->rank; a++)
        speeds[a] = fastest(f, a, f->t, f->volume);
    mo_grid_reduce(f->grid, MO_LARGEST, speeds, f->grid->rank);
    for (size_t a = 0; a < f->grid->rank; a++) {
        f->axes[a].speed = speeds[a];
        f->axes[a].diffusivity = mo_largest(diffusivities, f->grid->rank);
    }
}

mo_status mo_flow_survey(mo_flow *f, mo_error *error)
{
    const size_t rank = f->grid->rank;
    double found[1 + 2 * MO_DIMENSIONS] = {mo_largest(f->q, f->fields * f->grid->size)},
                         *speeds = found + 1, *diffusivities = speeds + MO_DIMENSIONS;
    find_speeds(f, f->t, speeds);
    mo_status status = MO_OK;
    mo_error of_data;
    of_data.message[0] = '\0';
    if (found[0] <= f->bound && !isinf(mo_largest(found, MO_COUNT(found)))) {
        status = mo_faces_check(f, f->t, &of_data);
        if (status == MO_OK)
            status = mo_viscosity_check(f, &of_data);
    }
    if (status != MO_OK) /* so that the other processes fail too */
        found[0] = INFINITY;
    raise_to_data(f, f->t, speeds);
    for (size_t a = 0; f->setup.viscosity && a < rank; a++)
        diffusivities[a] = a > 0 && !f->volume
                               ? diffusivities[0]
                               : mo_for_blocks(f->gradients ? f->grid->size : 1, true,
                                               diffusivity_in_block, &(axis_job){f, a});
    mo_grid_reduce(f->grid, MO_LARGEST, found, MO_COUNT(found));
    if (!(found[0] <= f->bound) || isinf(mo_largest(found, MO_COUNT(found))))
        return mo_explain_failure(f, status, &of_data, error);
    for (size_t a = 0; a < rank; a++) {
        f->axes[a].diffusivity = diffusivities[a];
        set_speed(f, a, speeds[a]);
    }
    if (f->setup.first_release && f->volume)
        survey_as_first_release(f, diffusivities);
    return MO_OK;
}

/* Diffusion and the source count in proportion to their own limits. */
double mo_flow_pace(const mo_flow *f, bool penalties)
{
    const double limit = f->cfl_limit > 0 ? fmin(f->cfl_limit, 10) : 1;
    const bool splits = !f->central || f->captures || !f->setup.op;
    const double given_split = splits ? f->setup.split : 0;
    double sum = penalties ? limit * (f->stiffness + f->strongest_sponge) / 2 : 0;
    for (size_t a = 0; a < f->grid->rank; a++) {
        const mo_flow_axis *axis = &f->axes[a];
        const double h = f->grid->h[a], split = penalties ? axis->damping : given_split,
                     waves = fmax(axis->speed, split * axis->fineness) / h,
                     diffusion = limit / f->diffusion_limit * axis->diffusivity / (h * h);
        sum += penalties ? axis->wave_penalty * waves + axis->diffusion_penalty * diffusion
                         : waves + diffusion;
    }
    return sum;
}
