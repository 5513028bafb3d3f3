/* The plans of mo.h for arrays of any shape, strides, ends and mesh. */
#include "reference.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_AXES = 4 };

/* An array inside a larger one, with its axes in any order and any of them reversed. */
typedef struct {
    double *memory, *origin;
    size_t size;
    ptrdiff_t strides[MOST_AXES];
} array;

static array random_array(size_t rank, const size_t *shape)
{
    array a = {.size = 1};
    const size_t first = random_below(rank);
    const bool packed = random_below(3) == 0;
    size_t start = 0;
    for (size_t i = 0; i < rank; i++) {
        const size_t axis = (first + i) % rank, ghosts = packed ? 0 : random_below(3);
        const bool reversed = !packed && random_below(5) == 0;
        a.strides[axis] = reversed ? -(ptrdiff_t)a.size : (ptrdiff_t)a.size;
        start += a.size * (reversed ? ghosts + shape[axis] - 1 : ghosts);
        a.size *= shape[axis] + 2 * ghosts;
    }
    a.memory = random_values(a.size);
    a.origin = a.memory + start;
    return a;
}

static ptrdiff_t line_start(const array *a, size_t rank, const size_t *shape, size_t axis,
                            size_t line)
{
    ptrdiff_t start = 0;
    for (size_t other = 0; other < rank; other++)
        if (other != axis) {
            start += (ptrdiff_t)(line % shape[other]) * a->strides[other];
            line /= shape[other];
        }
    return start;
}

/* A line between mirrors is part of a periodic one, four times as long. An odd end must be 0. */
static double *reference_line(const mo_operator *op, const mo_mesh_end ends[2], const double *u,
                              ptrdiff_t stride, size_t n)
{
    const size_t last = n - 1, period = ends[0] == MO_END_PERIODIC ? n : 4 * last;
    double *line = mo_doubles(period);
    for (size_t j = 0; j < period; j++) {
        if (j < n)
            line[j] = u[(ptrdiff_t)j * stride];
        else if (j <= 2 * last)
            line[j] = (ends[1] == MO_END_ODD ? -1 : 1) * line[2 * last - j];
        else
            line[j] = (ends[0] == MO_END_ODD ? -1 : 1) * line[period - j];
    }
    double *w = reference_apply(op, line, period);
    free(line);
    return w;
}

static mo_plan *plan_axis(const mo_operator *op, mo_mesh *mesh, size_t rank, const size_t *shape,
                          size_t axis, const ptrdiff_t *u_strides, const ptrdiff_t *w_strides)
{
    mo_plan *plan;
    mo_error error;
    if (mo_plan_axis(op, mesh, rank, shape, axis, u_strides, w_strides, 1 + random_below(3), &plan,
                     &error) != MO_OK)
        fail_msg("%s", error.message);
    mo_mesh_free(mesh);
    return plan;
}

static void check_random_array(const mo_operator *op, const mo_mesh_end ends[2], bool add)
{
    const size_t rank = 1 + random_below(MOST_AXES), axis = random_below(rank),
                 n = 3 + random_below(20);
    size_t shape[MOST_AXES], lines = 1;
    for (size_t a = 0; a < rank; a++) {
        shape[a] = a == axis ? n : 1 + random_below(lines < 8 ? 11 : 2);
        lines *= a == axis ? 1 : shape[a];
    }
    const array u = random_array(rank, shape), w = random_array(rank, shape);
    double *expected = mo_doubles(w.size);
    memcpy(expected, w.memory, w.size * sizeof *expected);
    for (size_t line = 0; line < lines; line++) {
        double *from = u.origin + line_start(&u, rank, shape, axis, line),
               *to = expected + (w.origin - w.memory) + line_start(&w, rank, shape, axis, line);
        for (size_t side = 0; side < 2; side++)
            if (ends[side] == MO_END_ODD)
                from[(ptrdiff_t)(side * (n - 1)) * u.strides[axis]] = 0;
        double *result = reference_line(op, ends, from, u.strides[axis], n);
        for (size_t j = 0; j < n; j++, to += w.strides[axis])
            *to = add * *to - 3 * result[j] * pow(2, -op->target.derivative);
        free(result);
    }
    mo_mesh *mesh;
    assert_int_equal(mo_mesh_uniform(n, 2, ends[0], ends[1], &mesh, NULL), MO_OK);
    mo_plan *plan = plan_axis(op, mesh, rank, shape, axis, u.strides, w.strides);
    assert_int_equal((add ? mo_plan_add : mo_plan_set)(plan, -3, u.origin, w.origin), MO_OK);
    assert_close(w.memory, expected, w.size, 10 * rounding_of(op)); /* the ghosts too */
    mo_plan_free(plan);
    free(u.memory);
    free(w.memory);
    free(expected);
}

static void any_shape_and_strides_agree_with_the_reference(void **unused)
{
    (void)unused;
    static const mo_mesh_end ends[][2] = {{MO_END_PERIODIC, MO_END_PERIODIC},
                                          {MO_END_EVEN, MO_END_EVEN},
                                          {MO_END_EVEN, MO_END_ODD},
                                          {MO_END_ODD, MO_END_EVEN},
                                          {MO_END_ODD, MO_END_ODD}};
    seed(1);
    for (size_t trial = 0; trial < 150; trial++) {
        mo_operator *op = random_operator();
        check_random_array(op, ends[trial % MO_COUNT(ends)], trial % 2);
        mo_operator_free(op);
    }
}

/* A cube whose axes lie in their order, within up to three layers of ghost cells. */
static array with_ghosts(const size_t shape[3])
{
    array a = {.size = 1};
    size_t start = 0;
    for (size_t axis = 3; axis-- > 0;) {
        const size_t ghosts = random_below(4);
        a.strides[axis] = (ptrdiff_t)a.size;
        start += a.size * ghosts;
        a.size *= shape[axis] + 2 * ghosts;
    }
    a.memory = random_values(a.size);
    a.origin = a.memory + start;
    return a;
}

static double *element(const array *a, const size_t shape[3], size_t index)
{
    double *at = a->origin;
    for (size_t axis = 3; axis-- > 0; index /= shape[axis])
        at += (ptrdiff_t)(index % shape[axis]) * a->strides[axis];
    return at;
}

static void check_ghost_cells(const mo_operator *op, mo_mesh_end end, const size_t shape[3],
                              size_t axis, bool add)
{
    const size_t size = shape[0] * shape[1] * shape[2];
    const array u = with_ghosts(shape), w = with_ghosts(shape);
    double *packed = mo_doubles(size), *result = mo_doubles(size), *expected = mo_doubles(w.size);
    mo_plan *plans[2];
    for (size_t i = 0; i < 2; i++) {
        mo_mesh *mesh;
        assert_int_equal(mo_mesh_uniform(shape[axis], 1, end, end, &mesh, NULL), MO_OK);
        plans[i] = plan_axis(op, mesh, 3, shape, axis, i ? u.strides : NULL, i ? w.strides : NULL);
    }
    for (size_t i = 0; i < size; i++)
        packed[i] = *element(&u, shape, i);
    mo_plan_apply(plans[0], packed, result);
    memcpy(expected, w.memory, w.size * sizeof *expected);
    for (size_t i = 0; i < size; i++) {
        double *to = expected + (element(&w, shape, i) - w.memory);
        *to = add * *to - 3 * result[i];
    }
    assert_int_equal((add ? mo_plan_add : mo_plan_set)(plans[1], -3, u.origin, w.origin), MO_OK);
    /* A polynomial of high degree through noise is large, and so is its rounding. */
    const double tolerance = end == MO_END_FREE ? 1e-8 : 10 * rounding_of(op);
    assert_close(w.memory, expected, w.size, tolerance); /* the ghosts too */
    mo_plan_free(plans[0]);
    mo_plan_free(plans[1]);
    double *const arrays[] = {u.memory, w.memory, packed, result, expected};
    for (size_t i = 0; i < MO_COUNT(arrays); i++)
        free(arrays[i]);
}

/* Such arrays are worked where they lie. The last operator is a filter, which keeps a constant. */
static void ghost_cells_change_nothing(void **unused)
{
    (void)unused;
    static const mo_mesh_end ends[] = {MO_END_PERIODIC, MO_END_ODD, MO_END_FREE, MO_END_STABLE};
    enum { OPERATORS = 4, FILTER = OPERATORS - 1 };
    mo_operator *ops[OPERATORS] = {named("c6"), named("l59"), wide_multioperator(10),
                                   from_text("#: format=1 target=d0\n-1 3 4\n0 10 8\n1 3 4\n")};
    seed(3);
    for (size_t trial = 0; trial < 3 * MO_COUNT(ends) * OPERATORS; trial++) {
        const size_t axis = trial % 3, which = trial / 3 % OPERATORS;
        const mo_mesh_end end = ends[trial / 3 / OPERATORS];
        size_t shape[3] = {1 + random_below(20), 8 + random_below(20), 8 + random_below(40)};
        shape[axis] = random_below(2) ? 8 * (2 + random_below(8)) : 16 + random_below(400);
        use_instruction_set(random_below(3));
        if (which != FILTER || end != MO_END_STABLE)
            check_ghost_cells(ops[which], end, shape, axis, random_below(2));
    }
    unsetenv("MO_SIMD");
    check_ghost_cells(ops[2], MO_END_PERIODIC, (const size_t[]){40, 2, 1100}, 0, true); /* panels */
    check_ghost_cells(ops[2], MO_END_PERIODIC, (const size_t[]){3, 9, 5}, 2,
                      false); /* a long memory */
    check_ghost_cells(ops[2], MO_END_FREE, (const size_t[]){2, 8, 17000}, 2,
                      false); /* split lines */
    for (size_t i = 0; i < OPERATORS; i++)
        mo_operator_free(ops[i]);
}

/* The error in a derivative of cos(2 pi x), on a mesh that is stretched evenly about each end. */
static double stretched_error(const mo_operator *op, mo_mesh_end end, size_t intervals)
{
    const size_t n = intervals + (end != MO_END_PERIODIC), shape[2] = {3, n};
    const double k = 2 * (double)MO_PI;
    double *x = mo_doubles(intervals + 1), *u = mo_doubles(3 * n), *w = mo_doubles(3 * n);
    for (size_t j = 0; j <= intervals; j++) {
        const double s = (double)j / (double)intervals;
        x[j] = s - 0.4 * sin(k * s) / k;
    }
    for (size_t i = 0; i < 3 * n; i++)
        u[i] = cos(k * x[i / 3]);
    mo_mesh *mesh;
    assert_int_equal(mo_mesh_stretched(n, x, end, end, &mesh, NULL), MO_OK);
    const ptrdiff_t by_columns[2] = {1, 3};
    mo_plan *plan = plan_axis(op, mesh, 2, shape, 1, by_columns, NULL);
    mo_plan_apply(plan, u, w);
    double worst = 0;
    for (size_t i = 0; i < 3 * n; i++) {
        const int d = op->target.derivative;
        worst = fmax(worst, fabs(w[i] - pow(k, d) * cos(k * x[i % n] + d * k / 4)));
    }
    mo_plan_free(plan);
    free(x);
    free(u);
    free(w);
    return worst;
}

static void stretched_axes_keep_the_order(void **unused)
{
    (void)unused;
    static const int three[] = {-1, 0, 1}, five[] = {-2, -1, 0, 1, 2};
    for (int derivative = 1; derivative <= 2; derivative++) {
        mo_operator *op;
        assert_int_equal(
            mo_operator_stencil(derivative == 1 ? "d1" : "d2", 3, three, 5, five, &op, NULL),
            MO_OK);
        const mo_mesh_end ends[] = {MO_END_PERIODIC, MO_END_EVEN, MO_END_FREE, MO_END_STABLE};
        for (size_t e = 0; e < MO_COUNT(ends) - (derivative == 2); e++)
            assert_true(
                log2(stretched_error(op, ends[e], 128) / stretched_error(op, ends[e], 256)) >
                (ends[e] == MO_END_STABLE ? 4.9 : 5.5)); /* its rows have degree 5 */
        mo_operator_free(op);
    }
}

static double dot(const double *a, const double *b, size_t n)
{
    double sum = 0;
    for (size_t j = 0; j < n; j++)
        sum += a[j] * b[j];
    return sum;
}

static void stable_ends_sum_by_parts_and_lift_a_flux(void **unused)
{
    (void)unused;
    enum { MOST = 80 };
    seed(2);
    mo_operator *op = named("c10");
    for (size_t n = 6; n <= MOST; n += 1 + random_below(20)) {
        double x[MOST], du[MOST], lift[MOST], *u = random_values(n);
        for (size_t j = 0; j < n; j++)
            x[j] = exp((double)j / (double)n);
        mo_mesh *mesh;
        assert_int_equal(mo_mesh_stretched(n, x, MO_END_STABLE, MO_END_STABLE, &mesh, NULL), MO_OK);
        mo_plan *plan = plan_axis(op, mesh, 1, &n, 0, NULL, NULL);
        mo_plan_apply(plan, u, du);
        assert_int_equal(mo_plan_norm(plan, du, du, NULL), MO_OK);
        assert_true(fabs(2 * dot(u, du, n) - (u[n - 1] * u[n - 1] - u[0] * u[0])) < 1e-10);
        for (int end = 0; end < 2; end++) {
            assert_int_equal(mo_plan_lift(plan, end, lift, NULL), MO_OK);
            assert_int_equal(mo_plan_norm(plan, lift, lift, NULL), MO_OK);
            assert_true(fabs(dot(u, lift, n) - u[end ? n - 1 : 0]) < 1e-10);
        }
        mo_plan_free(plan);
        free(u);
    }
    mo_operator_free(op);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_shape_and_strides_agree_with_the_reference),
        cmocka_unit_test(ghost_cells_change_nothing),
        cmocka_unit_test(stretched_axes_keep_the_order),
        cmocka_unit_test(stable_ends_sum_by_parts_and_lift_a_flux),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
