/* The explicit time integrators, as Butcher tables. The analysis and the solvers share them. */
#ifndef MO_ANALYSIS_INTEGRATOR_H
#define MO_ANALYSIS_INTEGRATOR_H

#include "base.h"

enum { MO_MAX_STAGES = 7 };

typedef struct {
    const char *name, *summary;
    int order;
    size_t stages;
    double a[MO_MAX_STAGES][MO_MAX_STAGES], b[MO_MAX_STAGES];
} mo_integrator;

extern const mo_integrator mo_integrators[]; /* ends with a NULL name */

const mo_integrator *mo_integrator_find(const char *name);

/* A step multiplies a mode of u' = lambda u by sum(r[k] (lambda dt)^k), k = 0 to stages. */
void mo_integrator_polynomial(const mo_integrator *method, long double r[MO_MAX_STAGES + 1]);

#endif
