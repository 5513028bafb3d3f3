/* A ladder on a periodic line that its chains do not forget: each recurrence starts from its exact
 * periodic state. A line of up to MO_CIRCULANT_POINTS points is faster still as a product with a
 * circulant. */
#ifndef MO_APPLY_EXACT_PERIODIC_H
#define MO_APPLY_EXACT_PERIODIC_H

#include "apply/kernel.h"

enum { MO_CIRCULANT_POINTS = 144 };

typedef struct mo_exact_periodic mo_exact_periodic;

mo_exact_periodic *mo_exact_periodic_alloc(const mo_ladder *ladder, size_t n,
                                           const mo_kernel *kernel); /* NULL if out of memory */
/* Leaves out the ladder's constant. */
void mo_exact_periodic_apply(mo_exact_periodic *line, const double *u, double *out,
                             const ptrdiff_t strides[2], double factor, bool add);
void mo_exact_periodic_free(mo_exact_periodic *line);

#endif
