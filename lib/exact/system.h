/* A small linear system that takes its equations one at a time. Order conditions come as an endless
 * list in which some follow from those before, so the caller adds them until enough
 * have counted. */
#ifndef MO_EXACT_SYSTEM_H
#define MO_EXACT_SYSTEM_H

#include "exact/num.h"

typedef struct {
    mo_pool *pool;
    size_t unknowns, rank;
    mo_num **rows;  /* reduced, and scaled to 1 at the pivot */
    size_t *pivots; /* the column of each */
    bool doubtful;  /* it is in pairs, and needs more */
} mo_system;

typedef enum { MO_ROW_NEW, MO_ROW_REDUNDANT, MO_ROW_CONTRADICTS } mo_row_kind;

mo_system mo_system_make(mo_pool *pool, size_t unknowns);

/* Adds sum(row[i] x[i]) = row[unknowns], and takes over `row`. In floats, `log2_scale` is the size
 * of the numbers whose differences made the row, or MO_LOG2_ZERO if nothing cancelled. */
mo_row_kind mo_system_add(mo_system *system, mo_num *row, long log2_scale);

/* The solution, once the rank equals the count of unknowns. */
mo_num *mo_system_solve(const mo_system *system);

/* Before that, the unknowns that are no pivot are free. Given those in x, this sets the others. */
bool mo_system_is_free(const mo_system *system, size_t unknown);
void mo_system_complete(const mo_system *system, mo_num *x);

#endif
