/* The eigenvectors of small matrices that were built from known ones. */
#include "reference.h"

#include "pde/flow/laws/eigenvectors.h"

#include <gsl/gsl_linalg.h>
#include <stdlib.h>

enum { MOST = MO_MAX_FIELDS, COUNT = MO_WAVE_BATCH, TRIALS = 60 };

static mo_jacobians matrices;
static mo_waves waves;
static bool found[COUNT];

/* Matrix i becomes R diag(speeds) R^-1, for a random R that is far from singular. */
static void build(size_t m, size_t i, const double *speeds)
{
    double *right = random_values(m * m), factors[MOST * MOST], left[MOST * MOST];
    for (size_t k = 0; k < m * m; k++)
        factors[k] = right[k] += k % (m + 1) == 0 ? (double)m : 0;
    gsl_matrix_view lu = gsl_matrix_view_array(factors, m, m),
                    inverse = gsl_matrix_view_array(left, m, m);
    size_t order[MOST];
    gsl_permutation permutation = {m, order};
    int sign;
    gsl_linalg_LU_decomp(&lu.matrix, &permutation, &sign);
    gsl_linalg_LU_invert(&lu.matrix, &permutation, &inverse.matrix);
    for (size_t k = 0; k < m * m; k++) {
        matrices[k][i] = 0;
        for (size_t wave = 0; wave < m; wave++)
            matrices[k][i] += right[k / m * m + wave] * speeds[wave] * left[wave * m + k % m];
    }
    free(right);
}

static void assert_decomposes(size_t m, size_t i, const double *speeds, double size)
{
    assert_true(found[i]);
    for (size_t j = 0; j < m; j++) {
        assert_true(fabs(waves.speed[j][i] - speeds[j]) <= 1e-11 * size);
        for (size_t k = 0; k < m; k++) {
            double unit = 0, entry = 0;
            for (size_t wave = 0; wave < m; wave++) {
                const double part = waves.right[j][wave][i] * waves.left[wave][k][i];
                unit += part;
                entry += part * waves.speed[wave][i];
            }
            assert_true(fabs(unit - (j == k)) <= 1e-12);
            assert_true(fabs(entry - matrices[j * m + k][i]) <= 1e-11 * size);
        }
    }
}

/* The speeds fall by steps of any size, or are repeated, and may ride on a fast stream. */
static void real_waves_are_found(void **unused)
{
    (void)unused;
    static const double steps[] = {0, 0, 1, 1, 0.3, 0.01};
    seed(1);
    for (size_t trial = 0; trial < TRIALS; trial++) {
        const size_t m = 1 + trial % MOST;
        const double scale = pow(10, (double)random_below(13) - 6), stream = trial % 3 ? 1 : 30;
        double speeds[COUNT][MOST];
        for (size_t i = 0; i < COUNT; i++) {
            speeds[i][0] = scale * stream;
            for (size_t k = 1; k < m; k++)
                speeds[i][k] = speeds[i][k - 1] - scale * steps[random_below(MO_COUNT(steps))];
            build(m, i, speeds[i]);
        }
        mo_real_eigenvectors(m, matrices, COUNT, &waves, found);
        for (size_t i = 0; i < COUNT; i++)
            assert_decomposes(m, i, speeds[i], scale * (stream + MOST));
    }
}

static void the_vectors_of_a_repeated_speed_do_not_follow_rounding(void **unused)
{
    (void)unused;
    enum { M = 5 };
    seed(2);
    for (size_t trial = 0; trial < TRIALS; trial++) {
        build(M, 0, (const double[M]){1.3, 0.3, 0.3, 0.3, -0.7});
        for (size_t k = 0; k < (size_t)M * M; k++)
            for (size_t i = 1; i < COUNT; i++)
                matrices[k][i] = matrices[k][0] * (1 + 2e-16 * (double)random_below(4));
        mo_real_eigenvectors(M, matrices, COUNT, &waves, found);
        for (size_t k = 0; k < (size_t)M * M; k++)
            for (size_t i = 1; i < COUNT; i++)
                assert_true(fabs(waves.right[k / M][k % M][i] - waves.right[k / M][k % M][0]) <
                            1e-10);
    }
}

static void other_matrices_are_refused(void **unused)
{
    (void)unused;
    enum { M = 3, CASES = MO_JACOBIAN_LANES };
    static const double cases[CASES][M * M] = {
        {0, 1, 0, -1, 0, 0, 0, 0, 0},     /* a rotation */
        {0, 0.1, 0, -0.1, 0, 0, 0, 0, 5}, /* a slow one beside a fast wave */
        {2, 1, 0, 0, 2, 0, 0, 0, 2},      /* too few vectors */
        {0, 1, 0, -0.25, 1, 0, 0, 0, 3},  /* a gas with no pressure */
        {1, 0, 0, 0, NAN, 0, 0, 0, 1},    {1, INFINITY, 0, 0, 2, 0, 0, 0, 3},
        {0, 1, 0, 0, 0, 1, 0, 0, 0},      {0}}; /* but this has any vectors */
    for (size_t i = 0; i < CASES; i++)
        for (size_t k = 0; k < (size_t)M * M; k++)
            matrices[k][i] = cases[i][k];
    mo_real_eigenvectors(M, matrices, CASES, &waves, found);
    for (size_t i = 0; i + 1 < CASES; i++)
        assert_false(found[i]);
    assert_decomposes(M, CASES - 1, (const double[M]){0}, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(real_waves_are_found),
        cmocka_unit_test(the_vectors_of_a_repeated_speed_do_not_follow_rounding),
        cmocka_unit_test(other_matrices_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
