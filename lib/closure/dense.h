/* The matrix of an operator on a short line that has a block at one end or both. */
#ifndef MO_CLOSURE_DENSE_H
#define MO_CLOSURE_DENSE_H

#include "closure/ends.h"

/* Whether a line with these ends is so short that it is worked as a matrix. */
bool mo_is_dense(size_t n, const mo_end ends[2]);

/* Fills n columns of n entries, for h = 1. The ends are blocks, or a block and a mirror. */
mo_status mo_dense_matrix(const mo_operator *op, size_t n, const mo_end ends[2], double *matrix,
                          mo_error *error);

#endif
