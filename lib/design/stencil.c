/* The order conditions are linear: the series of rhs(T) - target lhs(T) must begin late. */
#include "design/stencil.h"

#include "exact/system.h"

mo_offsets mo_offsets_between(int low, int high)
{
    mo_offsets offsets = {0};
    for (int k = low; k <= high; k++)
        offsets.at[offsets.count++] = k;
    return offsets;
}

static mo_poly shift_series(mo_pool *pool, int offset, size_t length)
{
    return mo_series_of_shift(mo_poly_shift(mo_poly_one(pool), offset), length);
}

static mo_poly scatter(mo_pool *pool, const mo_offsets *offsets, const mo_num *values)
{
    const int low = offsets->at[0], width = offsets->at[offsets->count - 1] - low + 1;
    const mo_poly p = mo_poly_zeros(pool, low, (size_t)width);
    for (size_t i = 0; i < offsets->count; i++)
        mo_num_set(&p.c[offsets->at[i] - low], &values[i]);
    return p;
}

/* The unknowns are the right side and then the left. */
static const mo_num *solve(mo_pool *pool, const mo_offsets *lhs, const mo_offsets *rhs,
                           mo_target target)
{
    const size_t unknowns = rhs->count + lhs->count, length = unknowns + 2;
    const mo_poly minus_target = mo_poly_neg(mo_target_series(pool, target, MO_IN_Z, length));
    mo_poly *columns = mo_pool_take(pool, unknowns, sizeof *columns);
    mo_num *scale = mo_nums(pool, unknowns + 1);
    for (size_t i = 0; i < rhs->count; i++)
        columns[i] = shift_series(pool, rhs->at[i], length);
    for (size_t i = 0; i < lhs->count; i++) {
        columns[rhs->count + i] =
            mo_series_mul(minus_target, shift_series(pool, lhs->at[i], length), length);
        mo_num_set_long(&scale[rhs->count + i], lhs->at[i] == 0);
    }
    mo_num_set_long(&scale[unknowns], 1);

    mo_system system = mo_system_make(pool, unknowns);
    mo_system_add(&system, scale, 0);
    for (size_t n = 0; n < length && system.rank < unknowns; n++) {
        mo_num *row = mo_nums(pool, unknowns + 1);
        for (size_t i = 0; i < unknowns; i++)
            mo_num_set(&row[i], &columns[i].c[n]);
        if (mo_system_add(&system, row, 0) == MO_ROW_CONTRADICTS)
            break;
    }
    return system.rank == unknowns ? mo_system_solve(&system) : NULL;
}

mo_status mo_stencil_solve(const mo_offsets *lhs, const mo_offsets *rhs, mo_target target,
                           mo_operator **op, mo_error *error)
{
    mo_pool *pool = mo_pool_alloc(MO_EXACT);
    const mo_num *x = solve(pool, lhs, rhs, target);
    *op = x ? mo_operator_alloc(MO_EXACT, target, 1) : NULL;
    if (*op)
        (*op)->terms[0] =
            mo_term_make((*op)->pool, scatter(pool, lhs, x + rhs->count), scatter(pool, rhs, x));
    mo_pool_free(pool);
    if (!*op)
        return MO_FAIL(error, MO_ENUMERIC, "the order conditions do not fix a scheme on this stencil");
    return mo_operator_finish(op, error);
}
