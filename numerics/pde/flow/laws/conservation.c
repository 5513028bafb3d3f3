/* A system given by its fluxes alone. They are compiled with their Jacobians. Speeds and waves
 * are found for many states at once, and GSL decides only what that leaves in doubt. */
#include "pde/flow/state.h"

#include "pde/flow/laws/compiled.h"
#include "pde/flow/laws/eigenvectors.h"
#include "pde/flow/laws/radius.h"

#include <gsl/gsl_eigen.h>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_linalg.h>
#include <omp.h>
#include <string.h>

/* A speed's imaginary part, over the Jacobian's size; a double root splits by less. */
#define NOT_REAL 1e-3

enum { ALONG_NORMAL = MO_DIMENSIONS, DIRECTIONS };

struct mo_typed_law {
    mo_compiled fluxes[DIRECTIONS], jacobians[DIRECTIONS], positives[MO_MAX_FIELDS];
    size_t threads;
    gsl_eigen_nonsymmv_workspace **workspaces; /* one for each thread */
};

static size_t direction_of(const mo_batch *b)
{
    return b->normal[0] ? ALONG_NORMAL : b->axis;
}

static void flux(const mo_law *law, const mo_batch *b, double *out)
{
    mo_compiled_run(&law->typed->fluxes[direction_of(b)], b, 0, b->count, law->fields, out,
                    b->stride);
}

static void find_jacobians(const mo_law *law, const mo_batch *b, size_t first, size_t count,
                           mo_jacobians all)
{
    mo_compiled_run(&law->typed->jacobians[direction_of(b)], b, first, count,
                    law->fields * law->fields, all[0], MO_JACOBIAN_BATCH);
    for (size_t k = 0; k < law->fields * law->fields; k++)
        for (size_t i = count; i % MO_JACOBIAN_LANES; i++)
            all[k][i] = all[k][0];
}

/* Of Jacobian i. `vectors` gets a column for each speed. */
static bool speeds_at(const mo_law *law, mo_jacobians all, size_t i, double *speeds,
                      double complex *vectors)
{
    const size_t m = law->fields;
    double a[MO_MAX_FIELDS * MO_MAX_FIELDS] = {0};
    double complex values[MO_MAX_FIELDS];
    for (size_t k = 0; k < m * m; k++)
        a[k] = all[k][i];
    const double size = mo_largest(a, m * m);
    speeds[0] = a[0];
    if (isinf(size) || m == 1)
        return !isinf(size);
    gsl_matrix_view matrix = gsl_matrix_view_array(a, m, m);
    gsl_vector_complex_view found = gsl_vector_complex_view_array((double *)values, m);
    gsl_matrix_complex_view columns = gsl_matrix_complex_view_array((double *)vectors, m, m);
    if (gsl_eigen_nonsymmv(&matrix.matrix, &found.vector, &columns.matrix,
                           law->typed->workspaces[omp_get_thread_num()]) != GSL_SUCCESS)
        return false;
    for (size_t k = 0; k < m; k++) {
        if (fabs(cimag(values[k])) > NOT_REAL * size)
            return false;
        speeds[k] = creal(values[k]);
        for (size_t row = 0; cimag(values[k]) < 0 && row < m; row++) /* a pair spans a real plane */
            vectors[row * m + k] = cimag(vectors[row * m + k]);
    }
    return true;
}

MO_CLONED static void scalar_speeds(const mo_law *law, const mo_batch *b, double *out)
{
    mo_compiled_run(&law->typed->jacobians[direction_of(b)], b, 0, b->count, 1, out, 0);
    const size_t count = b->count;
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        out[i] = fabs(out[i]);
}

static void fastest(const mo_law *law, const mo_batch *b, double *out)
{
    if (law->fields == 1) {
        scalar_speeds(law, b, out);
        return;
    }
    for (size_t first = 0; first < b->count; first += MO_JACOBIAN_BATCH) {
        const size_t count = MO_MIN(MO_JACOBIAN_BATCH, b->count - first);
        alignas(64) mo_jacobians all;
        double radii[MO_JACOBIAN_BATCH], speeds[MO_MAX_FIELDS];
        double complex vectors[MO_MAX_FIELDS * MO_MAX_FIELDS];
        find_jacobians(law, b, first, count, all);
        mo_real_radii(law->fields, all, count, radii);
        for (size_t i = 0; i < count; i++) {
            out[first + i] = radii[i];
            if (!isfinite(radii[i]))
                out[first + i] = speeds_at(law, all, i, speeds, vectors)
                                     ? mo_largest(speeds, law->fields)
                                     : INFINITY;
        }
    }
}

static bool waves_at(const mo_law *law, mo_jacobians all, size_t i, mo_waves *w)
{
    const size_t m = law->fields;
    double complex vectors[MO_MAX_FIELDS * MO_MAX_FIELDS] = {1};
    double speeds[MO_MAX_FIELDS], lu[MO_MAX_FIELDS * MO_MAX_FIELDS],
        left[MO_MAX_FIELDS * MO_MAX_FIELDS];
    size_t order[MO_MAX_FIELDS];
    if (!speeds_at(law, all, i, speeds, vectors))
        return false;
    for (size_t k = 0; k < m * m; k++)
        w->right[k / m][k % m][i] = lu[k] = creal(vectors[k]);
    gsl_matrix_view factors = gsl_matrix_view_array(lu, m, m),
                    inverse = gsl_matrix_view_array(left, m, m);
    gsl_permutation permutation = {m, order};
    int sign;
    if (gsl_linalg_LU_decomp(&factors.matrix, &permutation, &sign) != GSL_SUCCESS ||
        !(fabs(gsl_linalg_LU_det(&factors.matrix, sign)) > 1e-12) ||
        gsl_linalg_LU_invert(&factors.matrix, &permutation, &inverse.matrix) != GSL_SUCCESS)
        return false;
    for (size_t k = 0; k < m * m; k++) {
        w->left[k / m][k % m][i] = left[k];
        w->speed[k / m][i] = speeds[k / m];
    }
    return true;
}

static bool waves(const mo_law *law, const mo_batch *b, mo_waves *w)
{
    alignas(64) mo_jacobians jacobians;
    find_jacobians(law, b, 0, b->count, jacobians);
    bool found[MO_WAVE_BATCH], all = true;
    mo_real_eigenvectors(law->fields, jacobians, b->count, w, found);
    for (size_t i = 0; i < b->count; i++) {
        if (!found[i] && !waves_at(law, jacobians, i, w)) {
            mo_fields_as_waves(w, law->fields, i, 0);
            all = false;
        }
    }
    return all;
}

static void positive(const mo_law *law, const mo_batch *b, size_t which, double *values)
{
    if (!law->positives) {
        memcpy(values, b->q + law->positive_fields[which] * b->stride, b->count * sizeof *values);
        return;
    }
    mo_compiled_run(&law->typed->positives[which], b, 0, b->count, 1, values, 0);
}

/* Whether a field is nowhere negative, and the system would not be hyperbolic if it were, as with
 * the depth of water. That is tried where the field is largest. */
static bool must_be_positive(const mo_flow *f, size_t k)
{
    const double *field = f->q + k * f->grid->size;
    size_t top = 0;
    double found[2] = {0, 0}; /* a negative value; a state that negation spoils */
    for (size_t node = 0; node < f->grid->size; node++) {
        found[0] = fmax(found[0], field[node] < 0);
        top = field[node] > field[top] ? node : top;
    }
    double state[MO_MAX_FIELDS];
    mo_flow_gather(f, f->q, top, state);
    const mo_batch probe = mo_flow_probe(f, 0, 0, state, top);
    const bool real = isfinite(mo_probe_speed(f, &probe));
    state[k] = -state[k];
    found[1] = real && isinf(mo_probe_speed(f, &probe));
    mo_grid_reduce(f->grid, MO_LARGEST, found, MO_COUNT(found));
    return found[0] == 0 && found[1] != 0;
}

/* The flux of field k along an axis, or along a batch's normal. */
static size_t flux_node(const mo_law *law, mo_graph *g, size_t direction, size_t k)
{
    size_t sum = mo_graph_constant(g, 0);
    for (size_t c = 0; c < law->grid->rank; c++) {
        const size_t part = direction == ALONG_NORMAL ? mo_graph_variable(g, MO_FIRST_NORMAL + c)
                                                      : mo_graph_constant(g, c == direction);
        sum = mo_graph_sum(
            g, sum,
            mo_graph_product(
                g, part,
                mo_graph_import_cheaply(g, law->functions[c * law->fields + k].formula, NULL)));
    }
    return sum;
}

static mo_status compile(mo_flow *f, mo_graph *g, mo_error *error)
{
    const mo_law *law = &f->setup.law;
    const size_t m = law->fields;
    for (size_t direction = 0; direction < DIRECTIONS; direction++) {
        if (direction == ALONG_NORMAL ? !f->volume : direction >= f->grid->rank)
            continue;
        size_t fluxes[MO_MAX_FIELDS], slopes[MO_MAX_FIELDS * MO_MAX_FIELDS];
        for (size_t k = 0; k < m; k++) {
            fluxes[k] = flux_node(law, g, direction, k);
            for (size_t c = 0; c < m; c++)
                slopes[k * m + c] = mo_graph_slope(g, fluxes[k], MO_TIME + 1 + c);
        }
        MO_TRY(mo_compile_for_batches(law, g, (mo_node_list){m, fluxes}, &f->store,
                                      &law->typed->fluxes[direction], error));
        MO_TRY(mo_compile_for_batches(law, g, (mo_node_list){m * m, slopes}, &f->store,
                                      &law->typed->jacobians[direction], error));
    }
    for (size_t i = 0; law->positives && i < law->positive_count; i++) {
        const size_t node = mo_graph_import_cheaply(g, law->positives[i].formula, NULL);
        MO_TRY(mo_compile_for_batches(law, g, (mo_node_list){1, &node}, &f->store,
                                      &law->typed->positives[i], error));
    }
    return MO_OK;
}

static mo_status make_workspaces(mo_flow *f, mo_error *error)
{
    const size_t threads = (size_t)MO_MAX(omp_get_max_threads(), omp_get_num_procs());
    struct mo_typed_law *typed = f->setup.law.typed = mo_store_bytes(&f->store, sizeof *typed);
    if (!typed || !(typed->workspaces = mo_store_bytes(&f->store, threads * sizeof(void *))))
        return MO_NO_MEMORY(error);
    for (; typed->threads < threads; typed->threads++)
        if (!(typed->workspaces[typed->threads] = gsl_eigen_nonsymmv_alloc(f->fields)))
            return MO_NO_MEMORY(error);
    return MO_OK;
}

static mo_status prepare(mo_flow *f, mo_error *error)
{
    mo_law *law = &f->setup.law;
    for (size_t i = 0; i < f->grid->rank * f->fields + (law->positives ? law->positive_count : 0);
         i++) {
        const size_t fluxes = f->grid->rank * f->fields;
        if (!(i < fluxes ? &law->functions[i] : &law->positives[i - fluxes])->formula)
            return MO_FAIL(error, MO_EINVAL, "a flux must be a formula, and not a file");
    }
    MO_TRY(make_workspaces(f, error));
    mo_graph g = {0};
    const mo_status status = compile(f, &g, error);
    mo_graph_clear(&g);
    MO_TRY(status);
    for (size_t k = 0; f->captures && !law->positives && k < f->fields; k++) {
        if (!must_be_positive(f, k))
            continue;
        law->positive_fields[law->positive_count] = k;
        law->positive_names[law->positive_count++] = law->field_names[k];
    }
    return MO_OK;
}

static void release(mo_law *law)
{
    const struct mo_typed_law *typed = law->typed;
    for (size_t i = 0; typed && i < DIRECTIONS; i++) {
        mo_program_free(typed->fluxes[i].program);
        mo_program_free(typed->jacobians[i].program);
    }
    for (size_t i = 0; typed && i < MO_MAX_FIELDS; i++)
        mo_program_free(typed->positives[i].program);
    for (size_t i = 0; typed && i < typed->threads; i++)
        gsl_eigen_nonsymmv_free(typed->workspaces[i]);
}

mo_law mo_conservation(const mo_grid *grid, size_t fields, const char *const *names,
                       const mo_function *fluxes)
{
    static const mo_law_type type = {.threaded = true,
                                     .flux = flux,
                                     .speeds = fastest,
                                     .waves = waves,
                                     .positive = positive,
                                     .prepare = prepare,
                                     .release = release};
    mo_law law = {.type = &type,
                  .grid = grid,
                  .fields = fields,
                  .any_shape = true,
                  .functions = fluxes,
                  .field_names = names};
    for (size_t i = 0; i < grid->rank * fields; i++)
        law.unsteady |= mo_unsteady(&fluxes[i]);
    return law;
}
