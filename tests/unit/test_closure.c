/* The stable closure: its accuracy, its summation by parts, and its plans. */
#include "reference.h"

#include "analysis/positivity.h"
#include "apply/plan.h"
#include "closure/stable.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *const schemes[] = {"l59", "c10", "l57", "c4", "c6", "c16", "e2", "e10", "kim"};

typedef struct {
    mo_operator *op;
    mo_stable_closure closure;
    mo_end_block blocks[2];
    mo_end ends[2];
} closed;

static closed *close_operator(mo_operator *op, size_t nodes)
{
    closed *c = calloc(1, sizeof *c);
    c->op = op;
    mo_operator_make_positive(&c->op);
    assert_int_equal(mo_stable_closure_make(c->op, nodes, &c->closure, NULL), MO_OK);
    mo_stable_ends(&c->closure, c->op->accuracy.real_power != MO_NEVER, c->blocks);
    for (size_t side = 0; side < 2; side++)
        c->ends[side] = (mo_end){.kind = MO_BLOCK_END, .block = &c->blocks[side]};
    return c;
}

static closed *close_scheme(const char *name, size_t nodes)
{
    return close_operator(named(name), nodes);
}

static void release(closed *c)
{
    mo_operator_free(c->op);
    free(c);
}

/* Adds twice the derivative to ones, and then takes both away again. */
static double *derivative(const closed *c, mo_axis axis, const double *u, size_t threads)
{
    mo_plan *plan;
    assert_int_equal(mo_plan_make(c->op, axis, 0.5, c->ends, threads, &plan, NULL), MO_OK);
    double *w = mo_doubles(mo_axis_size(axis));
    for (size_t i = 0; i < mo_axis_size(axis); i++)
        w[i] = 1;
    mo_plan_run(plan, 2, u, w, true);
    for (size_t i = 0; i < mo_axis_size(axis); i++)
        w[i] = (w[i] - 1) / 4;
    mo_plan_free(plan);
    return w;
}

/* u' H w */
static double inner_product(const mo_stable_closure *c, const double *u, const double *w, size_t n)
{
    double sum = 0;
    for (size_t j = c->size; j + c->size < n; j++)
        sum += u[j] * w[j];
    for (size_t j = 0; j < c->size; j++)
        for (size_t k = 0; k < c->size; k++)
            sum += c->norm[j][k] * (u[j] * w[k] + (n > c->size) * u[n - 1 - j] * w[n - 1 - k]);
    return sum;
}

/* The figures are those of an independent design, in dense NumPy. */
static void the_norm_has_its_reference_values(void **unused)
{
    (void)unused;
    closed *c = close_scheme("c10", 100);
    assert_int_equal(c->closure.degree, 9);
    assert_close(c->closure.norm[0], (const double[]){0.173895, 0.265799}, 2, 1e-4);
    release(c);
}

static void it_is_exact_on_polynomials(void **unused)
{
    (void)unused;
    for (size_t trial = 0; trial < 2 * MO_COUNT(schemes); trial++) {
        const size_t n = trial % 2 ? 28 + 37 * trial : 2 + trial % 7;
        closed *c = close_scheme(schemes[trial / 2], n);
        const bool damps_top = c->closure.size == n && c->op->accuracy.real_power != MO_NEVER;
        const double degree = (double)(c->closure.degree - damps_top);
        double *u = mo_doubles(n), *expected = mo_doubles(n);
        for (size_t j = 0; j < n; j++) {
            u[j] = pow(0.5 + (double)j / (double)n / 2, degree);
            expected[j] = degree * u[j] / (double)(n + j);
        }
        double *w = derivative(c, (mo_axis){1, n, 1}, u, 1);
        assert_close(w, expected, n, 1e-12);
        free(u);
        free(expected);
        free(w);
        release(c);
    }
}

static void it_conserves_and_sums_by_parts_on_any_line(void **unused)
{
    (void)unused;
    seed(6);
    for (size_t trial = 0; trial < 6 * MO_COUNT(schemes); trial++) {
        const size_t n = 2 + random_below(trial % 6 ? 32 : 400);
        closed *c = close_scheme(schemes[trial / 6], n);
        double *u = random_values(n), *ones = mo_doubles(n);
        for (size_t j = 0; j < n; j++)
            ones[j] = 1;
        double *w = derivative(c, (mo_axis){1, n, 1}, u, 1),
               *zeros = derivative(c, (mo_axis){1, n, 1}, ones, 1);
        for (size_t j = 0; j < n; j++)
            assert_true(zeros[j] == 0);
        const double through = u[n - 1] - u[0], total = inner_product(&c->closure, ones, w, n),
                     loss = inner_product(&c->closure, u, w, n) - through * (u[n - 1] + u[0]) / 2;
        assert_close(&total, &through, 1, 1e-12);
        assert_true(c->op->accuracy.real_power == MO_NEVER ? fabs(loss) < 1e-12 : loss > 0);
        free(u);
        free(ones);
        free(w);
        free(zeros);
        release(c);
    }
}

/* Every line must be what it is alone, whatever the threads, whether stored or added. */
static void check_array(const closed *c, mo_axis axis)
{
    const size_t size = mo_axis_size(axis);
    double *u = random_values(size), *added = derivative(c, axis, u, 3),
           *alone = derivative(c, axis, u, 1), *stored = mo_doubles(size),
           *expected = apply_line_by_line(c->op, axis, c->ends, u);
    assert_int_equal(memcmp(added, alone, size * sizeof *added), 0);
    mo_plan *all;
    assert_int_equal(mo_plan_make(c->op, axis, 1, c->ends, 2, &all, NULL), MO_OK);
    mo_plan_apply(all, u, stored);
    assert_close(added, expected, size, 1e-11);
    assert_close(stored, expected, size, 1e-11);

    for (size_t i = 0; i < size; i++)
        u[i] = 1e9 / 7;
    mo_plan_apply(all, u, stored);
    for (size_t i = 0; i < size; i++)
        assert_true(stored[i] == 0);
    mo_plan_free(all);
    double *const arrays[] = {u, added, alone, stored, expected};
    for (size_t i = 0; i < MO_COUNT(arrays); i++)
        free(arrays[i]);
}

static void each_line_of_an_array_is_treated_alike(void **unused)
{
    (void)unused;
    static const mo_axis shapes[] = {{5, 9, 1},     {37, 65, 1},   {3, 5000, 1},  {1, 40, 3},
                                     {4, 21, 21},   {2, 1500, 17}, {600, 131, 1}, {1, 29, 2100},
                                     {1, 70, 4003}, {9, 4096, 1}};
    seed(7);
    for (size_t trial = 0; trial < 2 * MO_COUNT(shapes); trial++) {
        setenv("MO_SIMD", trial % 2 ? "none" : "", 1);
        const mo_axis axis = shapes[trial / 2];
        closed *c = close_scheme(schemes[trial % 3], axis.n);
        check_array(c, axis);
        release(c);
    }
    unsetenv("MO_SIMD");
}

/* The shortest lines have nothing between their blocks. The operators have every kind of
 * recurrence: the last two are a scheme with many poles, and a damping with no poles. */
static void blocks_suit_any_length_and_count_of_lines(void **unused)
{
    (void)unused;
    enum { SCHEMES = MO_COUNT(schemes), DAMPING = SCHEMES + 1 };
    seed(9);
    for (size_t i = 0; i <= DAMPING; i++) {
        mo_operator *op = i == SCHEMES ? wide_multioperator(10) : named(schemes[i % SCHEMES]);
        closed *c = close_operator(op, 2 * (size_t)MO_MAX_BLOCK);
        if (i == DAMPING) {
            mo_operator_free(c->op);
            assert_int_equal(mo_damping_operator(c->closure.degree + 1, &c->op, NULL), MO_OK);
            mo_damping_end(&c->closure, &c->blocks[0]);
            c->blocks[1] = c->blocks[0];
        }
        const size_t shortest = MO_MAX(MO_DENSE_NODES, 2 * c->closure.size);
        for (size_t trial = 0; trial < 6; trial++) {
            use_instruction_set(trial);
            const size_t n = shortest + random_below(random_below(2) ? 16 : 120),
                         lines = 8 + random_below(20);
            check_array(c, trial % 2 ? (mo_axis){lines, n, 1} : (mo_axis){2, n, lines});
        }
        release(c);
    }
    unsetenv("MO_SIMD");
}

static void a_mirror_is_half_of_a_longer_line(void **unused)
{
    (void)unused;
    seed(8);
    for (size_t trial = 0; trial < 24; trial++) {
        const size_t n = 6 + trial, whole = 2 * n - 1, side = trial % 2;
        const bool odd = trial % 4 > 1;
        closed *c = close_scheme(schemes[trial % 3], whole);
        double *u = random_values(whole);
        for (size_t j = 0; j < n; j++)
            u[whole - 1 - j] = odd ? 2 * u[n - 1] - u[j] : u[j];
        double *expected = derivative(c, (mo_axis){1, whole, 1}, u, 1);
        const size_t first = side ? 0 : n - 1;
        c->ends[side].kind = odd ? MO_ODD : MO_EVEN;
        double *w = derivative(c, (mo_axis){1, n, 1}, u + first, 1);
        assert_close(w, expected + first, n, 1e-11);
        free(u);
        free(expected);
        free(w);
        release(c);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_norm_has_its_reference_values),
        cmocka_unit_test(it_is_exact_on_polynomials),
        cmocka_unit_test(it_conserves_and_sums_by_parts_on_any_line),
        cmocka_unit_test(each_line_of_an_array_is_treated_alike),
        cmocka_unit_test(blocks_suit_any_length_and_count_of_lines),
        cmocka_unit_test(a_mirror_is_half_of_a_longer_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
