/* Periodic plans, against a reference solve. */
#include "reference.h"

#include "apply/kernel.h"

#include <stdlib.h>

static const char *const instruction_sets[] = {"none", "avx2", "avx512"};

static void apply(const mo_operator *op, size_t n, size_t threads, const double *u, double *w)
{
    mo_plan *plan;
    assert_int_equal(mo_plan_periodic(op, n, 1, threads, &plan, NULL), MO_OK);
    mo_plan_apply(plan, u, w);
    mo_plan_free(plan);
}

static void check_line(const mo_operator *op, size_t n)
{
    double *u = random_values(n), *expected = reference_apply(op, u, n);
    double *w = mo_doubles(n), *again = mo_doubles(n), *constant = mo_doubles(n);
    for (size_t j = 0; j < n; j++)
        constant[j] = 1e9 / 7;
    for (size_t set = 0; set < MO_COUNT(instruction_sets); set++) {
        setenv("MO_SIMD", instruction_sets[set], 1);
        const mo_kernel *kernel;
        if (set > 0 && mo_kernel_choose(&kernel, NULL) != MO_OK) /* this processor lacks it */
            continue;
        apply(op, n, 1, u, w);
        assert_close(w, expected, n, rounding_of(op));
        for (size_t threads = 2; threads <= 3; threads++) {
            apply(op, n, threads, u, again);
            assert_memory_equal(again, w, n * sizeof *w);
        }
        apply(op, n, 1, constant, w);
        for (size_t j = 0; j < n; j++)
            assert_true(w[j] == 0);
    }
    free(u);
    free(expected);
    free(w);
    free(again);
    free(constant);
}

static void check_random_lines(size_t trials, size_t shortest, size_t longest)
{
    seed(shortest);
    for (size_t trial = 0; trial < trials; trial++) {
        mo_operator *op = random_operator();
        check_line(op, shortest + random_below(longest - shortest + 1));
        mo_operator_free(op);
    }
}

static void short_lines(void **unused)
{
    (void)unused;
    check_random_lines(150, 3, 40);
}

static void lines_near_the_decay_length(void **unused)
{
    (void)unused;
    check_random_lines(60, 41, 1500);
}

static void lines_that_threads_share(void **unused)
{
    (void)unused;
    check_random_lines(4, 66000, 140000);
}

static void a_plan_for_each_term(void **unused)
{
    (void)unused;
    setenv("MO_PLAN", "terms", 1);
    check_random_lines(30, 5, 900);
    unsetenv("MO_PLAN");
}

static void the_callers_denormals_survive(void **unused)
{
    (void)unused;
    mo_operator *op = named("c6");
    check_line(op, 64);
    mo_operator_free(op);
    volatile double tiny = 1e-308;
    assert_true(tiny / 1024 * 1024 > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(short_lines),
        cmocka_unit_test(lines_near_the_decay_length),
        cmocka_unit_test(lines_that_threads_share),
        cmocka_unit_test(a_plan_for_each_term),
        cmocka_unit_test(the_callers_denormals_survive),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
