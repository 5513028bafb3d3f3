/* The roots of a polynomial that has been trimmed, so that none is zero. */
#ifndef MO_EXACT_ROOTS_H
#define MO_EXACT_ROOTS_H

#include "exact/poly.h"

#include <complex.h>

typedef struct {
    mo_num *re, *im;
} mo_complex;

/* All p.count - 1 roots, in double precision. */
mo_status mo_poly_roots(mo_poly p, double complex *roots, mo_error *error);

/* The same to the precision of the pool, which must hold floats. The array lives in the pool. A
 * real root has an imaginary part of exactly zero. */
mo_status mo_poly_fine_roots(mo_poly p, mo_complex **roots, mo_error *error);

#endif
