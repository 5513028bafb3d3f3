/* Several passes over a ring of items, run close behind each other so that each item is read from
 * memory once. The results are those of one whole pass after another. */
#ifndef MO_PDE_MULTIGRID_FRONT_H
#define MO_PDE_MULTIGRID_FRONT_H

#include <stddef.h>

typedef struct {
    size_t passes, items;
    size_t nodes; /* of an item */
    size_t reach; /* an item needs the pass before on so many items to either side */
    void (*body)(const void *data, size_t pass, size_t item);
    const void *data;
} mo_front;

void mo_front_run(const mo_front *front);

#endif
