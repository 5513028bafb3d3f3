/* Operator formulas as the literature writes them, such as "U / (1 + D2/6 - s D0/4)".
 *
 * They have + - / ^, brackets, whole numbers, and multiplication by juxtaposition. The names are
 * the parameter (s or c) and T, D0 = T - 1/T, D2 = T - 2 + 1/T, B = 1 - 1/T, U = (D0 - s D2)/2 and
 * N = 1/(1 + c B). Formulas come from the library's own tables, so they are well formed. */
#ifndef MO_DESIGN_FORMULA_H
#define MO_DESIGN_FORMULA_H

#include "operator/operator.h"

/* The terms that `formula` gives for the parameters s. Returns their count, which stops short at
 * one that divides by zero. */
size_t mo_formula_terms(mo_pool *pool, const char *formula, const mo_num *s, size_t count,
                        mo_term *terms);

#endif
