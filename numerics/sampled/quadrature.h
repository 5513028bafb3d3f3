/* Integrals of sampled data, with an estimate of their error. */
#ifndef MO_SAMPLED_QUADRATURE_H
#define MO_SAMPLED_QUADRATURE_H

#include "sampled/consensus.h"
#include "sampled/transform.h"

typedef struct {
    double value, error;
    double noise;    /* the part of the error that comes from noise and rounding */
    double size;     /* roughly the integral of |y| */
    bool unresolved; /* the rows show too little of a peak or a fall to be sure even of the error */
    mo_rule rule;    /* that gave the value; the orders are those of the corrected one */
    mo_orders orders;
    size_t intervals;
    size_t lowered; /* intervals whose polynomial swung so wildly that its degree was cut */
} mo_integral;

/* The intervals of a line: n - 1, or n if it is periodic. */
size_t mo_intervals(const mo_abscissa *abscissa);

/* With orders, integrates the polynomial through the nearest points over each interval; on an even
 * grid that is Gregory's rule. If all are 0, the order is chosen at each node. `pieces` receives
 * each interval's part. */
mo_status mo_integrate(mo_samples samples, mo_orders orders, double *pieces, mo_integral *integral,
                       mo_error *error);

/* Two parts of mo_integrate. The first chooses the orders, and estimates the error. The second
 * replaces its results if the grid is logarithmic and the data are simpler in log x. */
mo_status mo_integrate_adaptively(mo_samples samples, double *pieces, mo_integral *integral,
                                  mo_error *error);
mo_status mo_try_logarithm(mo_samples samples, double *pieces, mo_integral *integral,
                           mo_error *error);

/* Corrects the result of mo_integrate to that of a quadrature operator. Its panels tile the right
 * half of the line and those of its mirror image the left half, so that each recurrence has
 * forgotten its start. Intervals left over in the middle stay as they are. The samples have
 * stride 1. */
mo_status mo_integrate_by_panels(const mo_operator *op, mo_plans *plans, mo_samples samples,
                                 int closure, double *pieces, mo_integral *integral,
                                 mo_error *error);

/* Where the orders do not converge, their differences can dwarf the integral. The lower and upper
 * sums then say more: they bracket it, if the function is monotone from one sample to the next. */
void mo_limit_error(mo_samples samples, mo_integral *integral);

double mo_total(const double *pieces, size_t count); /* a compensated sum */

/* Turns `count` pieces into the count + 1 running sums, in place. */
void mo_running_sums(double *pieces, size_t count);

#endif
