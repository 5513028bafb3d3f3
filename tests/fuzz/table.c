#include "fuzz.h"

#include "mo.h"

static void try_stream(FILE *stream)
{
    mo_operator *op;
    mo_plan *plan;
    mo_error error;
    if (mo_operator_read(stream, &op, &error) != MO_OK)
        return;
    if (mo_plan_periodic(op, 9, 1, 1, &plan, &error) == MO_OK)
        mo_plan_apply(plan, (const double[9]){1}, (double[9]){0});
    mo_plan_free(plan);
    mo_operator_free(op);
}
