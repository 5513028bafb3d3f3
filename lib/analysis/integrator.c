#include "analysis/integrator.h"

#include <string.h>

const mo_integrator mo_integrators[] = {
    {.name = "rk4",
     .summary = "classical Runge-Kutta, order 4",
     .order = 4,
     .stages = 4,
     .a = {{0}, {0.5}, {0, 0.5}, {0, 0, 1}},
     .b = {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6}},
    {.name = NULL},
};

const mo_integrator *mo_integrator_find(const char *name)
{
    for (const mo_integrator *method = mo_integrators; method->name; method++)
        if (strcmp(method->name, name) == 0)
            return method;
    return NULL;
}

/* r[k] = b' A^(k-1) 1, which is 1/k! up to the order. */
void mo_integrator_polynomial(const mo_integrator *method, long double r[MO_MAX_STAGES + 1])
{
    long double power[MO_MAX_STAGES];
    for (size_t i = 0; i < MO_MAX_STAGES; i++)
        power[i] = 1;
    r[0] = 1;
    for (size_t k = 1; k <= method->stages; k++) {
        r[k] = 0;
        for (size_t i = method->stages; i-- > 0;) {
            r[k] += method->b[i] * power[i];
            power[i] = 0;
            for (size_t j = 0; j < i; j++)
                power[i] += method->a[i][j] * power[j];
        }
        if ((int)k <= method->order)
            r[k] = r[k - 1] / (long double)k;
    }
}
