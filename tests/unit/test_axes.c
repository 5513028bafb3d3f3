/* Plans with ends, and plans for all the lines of an array. */
#include "reference.h"

#include "apply/kernel.h"
#include "apply/plan.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static mo_plan *plan_for(const mo_operator *op, mo_axis axis, mo_end end, size_t threads)
{
    mo_plan *plan;
    mo_error error;
    if (mo_plan_make(op, axis, 1, (const mo_end[]){end, end}, threads, &plan, &error) != MO_OK)
        fail_msg("%s", error.message);
    return plan;
}

static double *apply_to_line(const mo_operator *op, mo_end end, const double *u, size_t n)
{
    mo_plan *plan = plan_for(op, (mo_axis){1, n, 1}, end, 1);
    double *w = mo_doubles(n);
    mo_plan_apply(plan, u, w);
    mo_plan_free(plan);
    return w;
}

static void symmetric_ends_are_a_ring_of_twice_the_length(void **unused)
{
    (void)unused;
    seed(1);
    for (size_t trial = 0; trial < 60; trial++) {
        const size_t n = 3 + random_below(trial % 3 ? 30 : 600), ring = 2 * (n - 1);
        const bool odd = trial % 2;
        mo_operator *op = random_operator();
        double *u = random_values(ring);
        for (size_t j = 0; j < n; j++)
            u[(ring - j) % ring] = odd ? (j % (n - 1) ? -u[j] : 0) : u[j];
        double *expected = reference_apply(op, u, ring),
               *w = apply_to_line(op, (mo_end){odd ? MO_ODD : MO_EVEN}, u, n);
        assert_close(w, expected, n, rounding_of(op));
        free(u);
        free(expected);
        free(w);
        mo_operator_free(op);
    }
}

static void free_ends_are_exact_on_polynomials(void **unused)
{
    (void)unused;
    seed(2);
    for (size_t trial = 0; trial < 200; trial++) {
        mo_operator *op = random_operator();
        const int degree = MO_MIN(mo_operator_order(op), 5), k = op->target.derivative;
        const size_t n = 7 + random_below(trial % 3 ? 30 : 3000);
        double *u = mo_doubles(n), *expected = mo_doubles(n);
        for (size_t j = 0; j < n; j++) {
            const double x = 0.5 + (double)j / (double)n / 2, h = 0.5 / (double)n;
            u[j] = pow(x, degree);
            expected[j] = degree * (k == 2 ? degree - 1 : 1) * pow(x, degree - k) * pow(h, k);
        }
        double *w = apply_to_line(op, (mo_end){MO_POLYNOMIAL, 5, 6}, u, n);
        assert_close(w, expected, n, 10 * rounding_of(op));
        free(u);
        free(expected);
        free(w);
        mo_operator_free(op);
    }
}

/* Doubles the result, and then adds it to the data, to try the factor and the sum as well. */
static void check_array(const mo_operator *op, mo_axis axis, mo_end end)
{
    const size_t size = mo_axis_size(axis);
    double *u = random_values(size), *w = mo_doubles(size), *expected = mo_doubles(size),
           *line = mo_doubles(axis.n), *result = mo_doubles(axis.n);
    mo_plan *one = plan_for(op, (mo_axis){1, axis.n, 1}, end, 1),
            *all = plan_for(op, axis, end, 2 + random_below(3));
    for (size_t i = 0; i < axis.outer * axis.inner; i++) {
        const size_t start = mo_line_start(axis, i);
        for (size_t j = 0; j < axis.n; j++)
            line[j] = u[start + j * axis.inner];
        mo_plan_apply(one, line, result);
        for (size_t j = 0; j < axis.n; j++)
            expected[start + j * axis.inner] = 2 * result[j];
    }
    mo_plan_run(all, 2, u, w, false);
    assert_close(w, expected, size, 10 * rounding_of(op));
    mo_plan *alone = plan_for(op, axis, end, 1);
    double *again = mo_doubles(size);
    mo_plan_run(alone, 2, u, again, false);
    assert_int_equal(memcmp(again, w, size * sizeof *w), 0);
    mo_plan_free(alone);
    free(again);
    for (size_t i = 0; i < size; i++)
        expected[i] += w[i] = u[i];
    mo_plan_run(all, 2, u, w, true);
    assert_close(w, expected, size, 10 * rounding_of(op));
    mo_plan_free(one);
    mo_plan_free(all);
    free(u);
    free(w);
    free(expected);
    free(line);
    free(result);
}

static void each_line_of_an_array_is_treated_alike(void **unused)
{
    (void)unused;
    static const mo_axis shapes[] = {{5, 9, 1},    {37, 64, 1},    {3, 3000, 1}, {1, 40, 3},
                                     {4, 33, 21},  {2, 1500, 17},  {64, 512, 1}, {1, 24, 4100},
                                     {70, 16, 70}, {1, 256, 2048}, {1, 30, 1},   {1, 200, 1},
                                     {11, 301, 1}};
    static const mo_end ends[] = {{MO_PERIODIC}, {MO_EVEN}, {MO_POLYNOMIAL, 3, 4}};
    seed(3);
    for (size_t trial = 0; trial < 2 * MO_COUNT(shapes) * MO_COUNT(ends); trial++) {
        if (trial % 4 == 3)
            setenv("MO_SIMD", "none", 1);
        mo_operator *op = random_operator();
        check_array(op, shapes[trial % MO_COUNT(shapes)], ends[trial % MO_COUNT(ends)]);
        mo_operator_free(op);
        unsetenv("MO_SIMD");
    }
}

/* Many lines take shorter margins than one does, above all if their poles go one way or none. */
static void long_lines_have_no_seams(void **unused)
{
    (void)unused;
    static const char *const names[] = {"pc4", "pc10", "pc24", "c16", "e16", "lele"};
    seed(5);
    for (size_t trial = 0; trial < 6 * MO_COUNT(names); trial++) {
        mo_operator *op = named(names[trial / 6]), *image = mo_operator_mirror(op);
        check_array(trial % 2 ? image : op, (mo_axis){1, 600 + trial % 3 * 777, 9},
                    (mo_end){MO_POLYNOMIAL, 2, 3});
        check_array(trial % 2 ? image : op, (mo_axis){9, 496 + trial % 3 * 333, 1},
                    (mo_end){MO_PERIODIC});
        mo_operator_free(op);
        mo_operator_free(image);
    }
}

/* One line of 900 points is split and keeps whole margins; those of the arrays are cut short at a
 * free end. */
static void many_poles_suit_any_array(void **unused)
{
    (void)unused;
    static const mo_axis shapes[] = {
        {9, 900, 1}, {1, 900, 11}, {1, 37, 1100}, {1, 4200, 9}, {19, 61, 1}};
    static const mo_end ends[] = {{MO_PERIODIC}, {MO_ODD}, {MO_POLYNOMIAL, 3, 4}};
    mo_operator *op = wide_multioperator(17);
    seed(6);
    for (size_t trial = 0; trial < MO_COUNT(shapes) * MO_COUNT(ends); trial++)
        check_array(op, shapes[trial % MO_COUNT(shapes)], ends[trial % MO_COUNT(ends)]);
    mo_operator_free(op);
}

static void check_ends(const mo_operator *op, mo_axis axis, const mo_end ends[2])
{
    const size_t size = mo_axis_size(axis);
    double *u = random_values(size), *w = mo_doubles(size),
           *expected = apply_line_by_line(op, axis, ends, u);
    mo_plan *all;
    assert_int_equal(mo_plan_make(op, axis, 1, ends, 1, &all, NULL), MO_OK);
    mo_plan_apply(all, u, w);
    assert_close(w, expected, size, 10 * rounding_of(op));
    mo_plan_free(all);
    free(u);
    free(w);
    free(expected);
}

/* The margins of l59 hold many images of the shortest lines, and less than one of the longest. */
static void any_two_ends_go_together(void **unused)
{
    (void)unused;
    static const mo_axis shapes[] = {{1, 6, 17},  {17, 6, 1},  {1, 49, 17}, {17, 49, 1},
                                     {1, 129, 9}, {9, 129, 1}, {9, 700, 1}};
    static const mo_end kinds[] = {
        {MO_EVEN}, {MO_ODD}, {MO_POLYNOMIAL, 0, 1}, {MO_POLYNOMIAL, 2, 3}};
    const size_t count = MO_COUNT(kinds);
    enum { OPERATORS = 3 };
    mo_operator *ops[OPERATORS] = {named("l59"), named("c6"), wide_multioperator(10)};
    seed(8);
    for (size_t i = 0; i < OPERATORS; i++) {
        for (size_t pair = 0; pair < count * count; pair++)
            for (size_t s = 0; s < MO_COUNT(shapes); s++)
                check_ends(ops[i], shapes[s],
                           (const mo_end[]){kinds[pair / count], kinds[pair % count]});
        mo_operator_free(ops[i]);
    }
}

static mo_operator *tridiagonal(const char *target, size_t count, const int *offsets)
{
    mo_operator *op;
    assert_int_equal(
        mo_operator_stencil(target, 3, (const int[]){-1, 0, 1}, count, offsets, &op, NULL), MO_OK);
    return op;
}

/* The lines fill tiles of every width, and leave some over. They are shorter and longer than the
 * poles remember, and the operators take each kind of difference. */
static void short_periodic_lines_go_in_tiles_of_any_width(void **unused)
{
    (void)unused;
    static const mo_axis shapes[] = {{2, 7, 59},  {59, 7, 1}, {1, 32, 571}, {3, 45, 24},
                                     {61, 48, 1}, {35, 8, 1}, {27, 131, 1}, {1, 290, 41}};
    static const char *const sets[] = {"none", "avx2", "avx512"};
    enum { OPERATORS = 8 };
    mo_operator *ops[OPERATORS] = {named("c6"),
                                   named("c10"),
                                   named("c16"),
                                   named("l59"),
                                   named("pc6"),
                                   named("e4"),
                                   tridiagonal("d2", 5, (const int[]){-2, -1, 0, 1, 2}),
                                   tridiagonal("d1@1/2", 4, (const int[]){-1, 0, 1, 2})};
    seed(7);
    for (size_t set = 0; set < MO_COUNT(sets); set++) {
        const mo_kernel *kernel;
        setenv("MO_SIMD", sets[set], 1);
        if (mo_kernel_choose(&kernel, NULL) != MO_OK) /* this processor lacks it */
            continue;
        for (size_t i = 0; i < OPERATORS * MO_COUNT(shapes); i++)
            check_array(ops[i / MO_COUNT(shapes)], shapes[i % MO_COUNT(shapes)],
                        (mo_end){MO_PERIODIC});
    }
    unsetenv("MO_SIMD");
    check_array(ops[0], (mo_axis){128, 128, 128}, (mo_end){MO_PERIODIC}); /* past the caches */
    check_array(ops[0], (mo_axis){16387, 128, 1}, (mo_end){MO_PERIODIC});
    for (size_t i = 0; i < OPERATORS; i++)
        mo_operator_free(ops[i]);
}

/* Against the reference itself, at lengths shorter and longer than the poles remember. */
static void check_periodic_lines(const mo_operator *op, mo_axis axis, double tolerance)
{
    double *u = random_values(mo_axis_size(axis)), *w = mo_doubles(mo_axis_size(axis)),
           *line = mo_doubles(axis.n);
    mo_plan *plan = plan_for(op, axis, (mo_end){MO_PERIODIC}, 1);
    mo_plan_apply(plan, u, w);
    for (size_t trial = 0; trial < 2; trial++) {
        const size_t start = mo_line_start(axis, random_below(axis.outer * axis.inner));
        for (size_t j = 0; j < axis.n; j++)
            line[j] = u[start + j * axis.inner];
        double *expected = reference_apply(op, line, axis.n);
        for (size_t j = 0; j < axis.n; j++)
            line[j] = w[start + j * axis.inner];
        assert_close(line, expected, axis.n, tolerance);
        free(expected);
    }
    mo_plan_free(plan);
    free(u);
    free(w);
    free(line);
}

static void short_periodic_lines_lose_no_digits(void **unused)
{
    (void)unused;
    enum { OPERATORS = 6 };
    mo_operator *ops[OPERATORS] = {
        named("c4"),
        named("c10"),
        tridiagonal("d2", 3, (const int[]){-1, 0, 1}),
        tridiagonal("d1@1/2", 6, (const int[]){-2, -1, 0, 1, 2, 3}),
        wide_multioperator(17),
        from_text(
            "#: format=1 target=d2\n-3 1 0\n-2 2 0\n-1 1 20\n0 12 -40\n1 1 20\n2 2 0\n3 1 0\n")};
    seed(9);
    for (size_t i = 0; i < OPERATORS; i++) {
        for (size_t trial = 0; trial < 12; trial++) {
            use_instruction_set(trial);
            const size_t lines = 8 + random_below(30),
                         n = trial < 6 ? 8 * (1 + random_below(40)) : 8 + random_below(180);
            check_periodic_lines(
                ops[i], trial % 2 ? (mo_axis){lines, n, 1} : (mo_axis){1, n, lines}, 1e-14);
        }
        mo_operator_free(ops[i]);
    }
    unsetenv("MO_SIMD");
}

/* Whole lines stop soon after a free end, at a point that depends on their length. The reference
 * has the same line inside a longer one, whose ends are too far away to matter. */
static void constant_ends_stand_for_endless_lines(void **unused)
{
    (void)unused;
    enum { LINES = 9, MARGIN = 400 };
    const mo_end constant = {.kind = MO_POLYNOMIAL, .degree = 0, .points = 1};
    seed(10);
    for (size_t trial = 0; trial < 60; trial++) {
        use_instruction_set(trial);
        mo_operator *op = random_operator();
        const size_t n = 2 + random_below(40), whole = n + 2 * (size_t)MARGIN;
        const mo_axis axis = trial % 2 ? (mo_axis){LINES, n, 1} : (mo_axis){1, n, LINES};
        double *u = random_values(LINES * n), *w = mo_doubles(LINES * n), *line = mo_doubles(whole);
        mo_plan *plan = plan_for(op, axis, constant, 1);
        mo_plan_apply(plan, u, w);
        const size_t start = mo_line_start(axis, random_below(LINES));
        for (size_t j = 0; j < whole; j++)
            line[j] = u[start + (MO_MIN(MO_MAX(j, MARGIN), MARGIN + n - 1) - MARGIN) * axis.inner];
        double *expected = apply_to_line(op, (mo_end){MO_PERIODIC}, line, whole);
        for (size_t j = 0; j < n; j++)
            line[j] = w[start + j * axis.inner];
        assert_close(line, expected + MARGIN, n, rounding_of(op));
        mo_plan_free(plan);
        mo_operator_free(op);
        free(u);
        free(w);
        free(line);
        free(expected);
    }
    unsetenv("MO_SIMD");
}

/* These take wide tiles, several segments, prefetched streams, and stores past the caches. */
static void so_is_each_line_of_a_large_array(void **unused)
{
    (void)unused;
    static const mo_axis shapes[] = {{1, 200, 10560}, {1, 201, 1403}, {2, 1300, 219}, {1, 4500, 72},
                                     {34, 248, 256},  {8801, 240, 1}, {19, 5001, 1}};
    static const char *const names[] = {"c6", "l59", "pc8", "c10", "e8"}, *const sets[] = {
                                                                              "", "none", "avx2"};
    static const mo_end ends[] = {{MO_PERIODIC}, {MO_POLYNOMIAL, 3, 4}};
    seed(4);
    for (size_t trial = 0; trial < 2 * MO_COUNT(shapes); trial++) {
        const mo_kernel *kernel;
        setenv("MO_SIMD", trial < MO_COUNT(shapes) ? "" : sets[trial % MO_COUNT(sets)], 1);
        if (mo_kernel_choose(&kernel, NULL) != MO_OK) /* this processor lacks it */
            unsetenv("MO_SIMD");
        mo_operator *op = named(names[trial % MO_COUNT(names)]);
        check_array(op, shapes[trial % MO_COUNT(shapes)], ends[trial % MO_COUNT(ends)]);
        mo_operator_free(op);
    }
    unsetenv("MO_SIMD");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(symmetric_ends_are_a_ring_of_twice_the_length),
        cmocka_unit_test(free_ends_are_exact_on_polynomials),
        cmocka_unit_test(each_line_of_an_array_is_treated_alike),
        cmocka_unit_test(long_lines_have_no_seams),
        cmocka_unit_test(many_poles_suit_any_array),
        cmocka_unit_test(short_periodic_lines_go_in_tiles_of_any_width),
        cmocka_unit_test(short_periodic_lines_lose_no_digits),
        cmocka_unit_test(constant_ends_stand_for_endless_lines),
        cmocka_unit_test(any_two_ends_go_together),
        cmocka_unit_test(so_is_each_line_of_a_large_array),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
