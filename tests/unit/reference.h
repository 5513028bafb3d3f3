/* Seeded random operators, and a plain way to apply them that shares nothing with the plans. */
#ifndef TESTS_REFERENCE_H
#define TESTS_REFERENCE_H

#include "apply/plan.h"
#include "operator/operator.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

void seed(uint64_t value);
size_t random_below(size_t limit);
double *random_values(size_t count); /* in [-1, 1] */

/* Sets MO_SIMD to each instruction set in turn, or clears it if the processor lacks that one. */
void use_instruction_set(size_t turn);

mo_operator *named(const char *name);
mo_operator *from_text(const char *text);

/* cud3 on Chebyshev nodes over a wide interval. It has `order` - 2 poles each way, and a low gain.
 */
mo_operator *wide_multioperator(size_t order);

/* A derivative: a named scheme, a multioperator, or a ratio of random polynomials. */
mo_operator *random_operator(void);

/* Solves the periodic system by a discrete Fourier transform in long double, with h = 1. */
double *reference_apply(const mo_operator *op, const double *u, size_t n);

/* The result for each line of u by a plan for that line alone, with h = 1. */
double *apply_line_by_line(const mo_operator *op, mo_axis axis, const mo_end ends[2],
                           const double *u);

void assert_close(const double *got, const double *expected, size_t count, double tolerance);

/* What rounding may cost on data of size 1. */
double rounding_of(const mo_operator *op);

#endif
