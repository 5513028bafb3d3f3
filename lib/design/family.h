/* Tolstykh's multioperators: sum(gamma_i L(s_i)) over a one-parameter family L(s), with weights
 * that sum to 1 and cancel the first M - 1 error terms that do not cancel by themselves. */
#ifndef MO_DESIGN_FAMILY_H
#define MO_DESIGN_FAMILY_H

#include "operator/operator.h"

typedef struct {
    const char *name, *target;
    const char *formula; /* see formula.h */
    const char *summary;
    double lowest, usual, highest; /* where to look for good parameters */
} mo_family;

extern const mo_family mo_families[]; /* ends with a NULL name */

const mo_family *mo_family_find(const char *name);
mo_target mo_family_target(const mo_family *family);

typedef enum { MO_CHEBYSHEV, MO_UNIFORM } mo_nodes;

/* Exact arithmetic gives fractions. For floats the precision is chosen to outlast the solve, and
 * whatever is done with the operator after. MO_FOR_DOUBLES is for one that will only be rounded. */
typedef enum { MO_FLOATS, MO_FRACTIONS, MO_FOR_DOUBLES } mo_arithmetic;

/* The multioperator on the `count` parameters s. */
mo_status mo_family_combine(const mo_family *family, const mo_num *s, size_t count,
                            mo_arithmetic arithmetic, mo_operator **op, mo_error *error);

/* The multioperator on `count` nodes over [smin, smax], which are of one kind. */
mo_status mo_family_spread(const mo_family *family, mo_nodes nodes, size_t count,
                           const mo_num *smin, const mo_num *smax, mo_arithmetic arithmetic,
                           mo_operator **op, mo_error *error);

/* The multioperator that cancels as many terms as one on `moments` arbitrary parameters, with half
 * as many: the nodes of Gauss's rule for the moments sum(gamma s^k), or, for an odd count, of
 * Radau's with a node at 0. Fails if the family has no such real nodes. */
mo_status mo_family_gauss(const mo_family *family, size_t moments, mo_operator **op,
                          mo_error *error);

/* What resolution means: the largest error between two angles (in units of pi) or, if `high` is 0,
 * the efficiency at a tolerance. */
typedef struct {
    double low, high, tolerance;
} mo_band;

/* Searches [smin, smax] for the best multioperator of `count` terms or, if that is 0, of this
 * order. Best means the lowest gain or, given a band, the finest resolution. A first derivative
 * must keep one sign, and comes out positive. */
mo_status mo_family_search(const mo_family *family, size_t count, int order, const mo_band *band,
                           mo_operator **op, mo_error *error);

#endif
