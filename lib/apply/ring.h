/* A ladder on a periodic line that its chains do not forget: each recurrence starts from its exact
 * periodic state. A line of up to MO_SHORT_RING points is faster still as a product with a
 * circulant. */
#ifndef MO_APPLY_RING_H
#define MO_APPLY_RING_H

#include "apply/kernel.h"

enum { MO_SHORT_RING = 144 };

typedef struct mo_ring mo_ring;

mo_ring *mo_ring_alloc(const mo_ladder *ladder, size_t n,
                       const mo_kernel *kernel); /* NULL if out of memory */
/* Leaves out the ladder's constant. */
void mo_ring_apply(mo_ring *ring, const double *u, double *out, ptrdiff_t stride, double factor,
                   bool add);
void mo_ring_free(mo_ring *ring);

#endif
