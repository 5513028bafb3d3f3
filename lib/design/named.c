#include "design/named.h"

#include "design/stencil.h"

#include <stdlib.h>
#include <string.h>

static mo_status central(int diagonals, int order, mo_operator **op, mo_error *error)
{
    const int pairs = order / 2 - diagonals;
    const mo_offsets lhs = mo_offsets_between(-diagonals, diagonals),
                     rhs = mo_offsets_between(-pairs, pairs);
    return mo_stencil_solve(&lhs, &rhs, mo_target_derivative(1), op, error);
}

static mo_status compact(const mo_scheme *scheme, int order, mo_arithmetic arithmetic,
                         mo_operator **op, mo_error *error)
{
    (void)scheme, (void)arithmetic;
    return central(order / 4, order, op, error);
}

static mo_status explicit(const mo_scheme *scheme, int order, mo_arithmetic arithmetic,
                          mo_operator **op, mo_error *error)
{
    (void)scheme, (void)arithmetic;
    return central(0, order, op, error);
}

/* The mirror image of a multioperator on uniform nodes. The data are family, M, smin, smax. */
static mo_status upwind(const mo_scheme *scheme, int order, mo_arithmetic arithmetic,
                        mo_operator **op, mo_error *error)
{
    (void)order;
    mo_pool *pool = mo_pool_alloc(MO_EXACT);
    mo_num *ends = mo_nums(pool, 2);
    mo_num_parse(&ends[0], scheme->data[2]);
    mo_num_parse(&ends[1], scheme->data[3]);
    mo_operator *negative;
    const mo_status status = mo_family_spread(mo_family_find(scheme->data[0]), MO_UNIFORM,
                                              strtoul(scheme->data[1], NULL, 10), &ends[0], &ends[1],
                                              arithmetic, &negative, error);
    *op = status == MO_OK ? mo_operator_mirror(negative) : NULL;
    mo_operator_free(negative);
    mo_pool_free(pool);
    return status;
}

#define DATA(...) ((const char *const[]){__VA_ARGS__, NULL})

const mo_scheme mo_schemes[] = {
    {"cN", "d1", "central compact, even order N", compact, NULL},
    {"eN", "d1", "central explicit, even order N", explicit, NULL},
    {"l57", "d1", "Tolstykh's positive multioperator of order 7", upwind,
     DATA("cud5", "3", "0.82", "10")},
    {"l59", "d1", "Tolstykh's positive multioperator of order 9", upwind,
     DATA("cud5", "5", "0.835", "15")},
    {NULL, NULL, NULL, NULL, NULL},
};

/* The digits in `name` that stand for the N of the scheme, "" if it has none, or NULL. */
static const char *match(const mo_scheme *scheme, const char *name)
{
    const size_t stem = strcspn(scheme->name, "N");
    if (strncmp(scheme->name, name, stem) != 0)
        return NULL;
    const char *rest = name + stem;
    const bool numbered = *rest && rest[strspn(rest, "0123456789")] == '\0';
    return (scheme->name[stem] ? numbered : *rest == '\0') ? rest : NULL;
}

const mo_scheme *mo_scheme_find(const char *name)
{
    for (const mo_scheme *scheme = mo_schemes; scheme->name; scheme++)
        if (match(scheme, name))
            return scheme;
    return NULL;
}

mo_status mo_scheme_make(const char *name, mo_arithmetic arithmetic, mo_operator **op,
                         mo_error *error)
{
    *op = NULL;
    const mo_scheme *scheme = mo_scheme_find(name);
    if (!scheme)
        return MO_FAIL(error, MO_EINVAL, "unknown scheme '%.40s'", name);
    const char *digits = match(scheme, name);
    const long order = strtol(digits, NULL, 10);
    if (*digits && (order < 2 || order > MO_MAX_NAMED_ORDER || order % 2))
        return MO_FAIL(error, MO_EINVAL,
                       "there is no %.40s: a central scheme has an even order, from 2 to %d", name,
                       MO_MAX_NAMED_ORDER);
    MO_TRY(scheme->make(scheme, (int)order, arithmetic, op, error));
    (*op)->name = mo_operator_label(*op, name);
    return MO_OK;
}

mo_status mo_operator_named(const char *name, mo_operator **op, mo_error *error)
{
    return mo_scheme_make(name, MO_FLOATS, op, error);
}
