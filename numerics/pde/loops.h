/* Loops over the nodes, vectorised and threaded. */
#ifndef MO_PDE_LOOPS_H
#define MO_PDE_LOOPS_H

#include "expression/bounds.h"

/* Compiles a function for each instruction set. Nothing is fused, so all give the same results. */
#if defined __x86_64__ && defined __GLIBC__ && !defined __clang__
#define MO_CLONED __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define MO_CLONED
#endif

enum { MO_BLOCK = 512 }; /* nodes that a loop can keep in the first cache */

bool mo_uses_threads(size_t nodes); /* whether the loops below would, for so much work */

/* Calls `body` on stretches of at most MO_BLOCK that cover 0 to count, and returns the largest
 * result. Large counts use threads if `threaded`. */
double mo_for_blocks(size_t count, bool threaded,
                     double (*body)(const void *data, size_t first, size_t count),
                     const void *data);

/* Calls `body` for each of `count` items, which cost about as much as so many nodes each. */
void mo_for_each(size_t count, size_t nodes, void (*body)(const void *data, size_t item),
                 const void *data);

/* out = base + sum(weights[k] vectors[k]). `base` may be NULL, and `out` may be one of
 * the others. */
typedef struct {
    double *out;
    const double *base;
    size_t count;
    double weights[16];
    const double *vectors[16];
} mo_combination;

void mo_combination_add(mo_combination *c, double weight, const double *vector); /* skips a zero */
void mo_combine(const mo_combination *c, size_t size);
void mo_combine_part(const mo_combination *c, size_t first, size_t count); /* on this thread */
void mo_combine_all(const mo_combination *list, size_t count,
                    size_t size); /* in order, in one pass */

/* These two run on one thread, and give the same on any processor. The second is u += factor v. */
double mo_dot(const double *u, const double *v, size_t size);
void mo_add_multiple(double *restrict u, double factor, const double *restrict v, size_t size);

double mo_largest(const double *values, size_t size); /* in size; infinite if any is not finite */
size_t mo_place_of_largest(const double *values,
                           size_t size); /* the first; 0 if any is not finite */

mo_interval mo_range(const double *values, size_t size); /* it passes over nan */

typedef struct {
    void *start;
    size_t mapped; /* bytes; 0 if it is from the heap */
} mo_allocation;

/* Arrays that are released together. After a failure `failed` is set, and the result is NULL. */
typedef struct {
    mo_allocation *allocations;
    size_t count, capacity;
    size_t middling; /* bytes of such arrays, on the heap */
    char *unused;    /* the rest of the pages that they share, */
    size_t room;     /* and its bytes */
    bool failed;
} mo_store;

double *mo_store_doubles(mo_store *store, size_t count); /* zeros */
void *mo_store_bytes(mo_store *store, size_t size);      /* likewise, for any other type */
void mo_store_clear(mo_store *store);

#endif
