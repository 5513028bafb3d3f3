/* What mo.h promises. */
#include "reference.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void the_step_scales_the_result(void **unused)
{
    (void)unused;
    mo_operator *op = from_text("-1 0 1\n0 1 -2\n1 0 1\n");
    assert_int_equal(mo_operator_order(op), 2);
    mo_plan *plan;
    assert_int_equal(mo_plan_periodic(op, 4, 0.5, 0, &plan, NULL), MO_OK);
    mo_operator_free(op);
    double w[4];
    mo_plan_apply(plan, (const double[]){1, 0, 0, 0}, w);
    assert_close(w, (const double[]){-8, 4, 0, 4}, 4, 1e-14);
    mo_plan_free(plan);
}

static void failures_are_described_and_make_nothing(void **unused)
{
    (void)unused;
    mo_error error;
    mo_operator *good = named("c4"), *op = good;
    assert_int_equal(mo_operator_named("c4x", &op, &error), MO_EINVAL);
    assert_null(op);
    assert_non_null(strstr(error.message, "c4x"));

    char text[] = "-1 0 -0.5\n0 1 zero\n";
    FILE *stream = fmemopen(text, strlen(text), "r");
    assert_int_equal(mo_operator_read(stream, &op, &error), MO_EDATA);
    assert_int_equal(error.line, 2);
    fclose(stream);

    mo_plan *plan;
    assert_int_equal(mo_plan_periodic(good, 0, 1, 1, &plan, NULL), MO_EINVAL);
    assert_int_equal(mo_plan_periodic(good, 8, 0, 1, &plan, NULL), MO_EINVAL);
    assert_int_equal(mo_plan_periodic(good, 8, NAN, 1, &plan, NULL), MO_EINVAL);
    assert_null(plan);
    mo_plan_free(plan);
    mo_operator_free(op);
    mo_operator_free(good);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_step_scales_the_result),
        cmocka_unit_test(failures_are_described_and_make_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
