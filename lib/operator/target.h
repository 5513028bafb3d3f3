/* What an operator approximates. With T = exp(z), the derivative dK@X is z^K exp(X z), the integral
 * int:A:B is (exp(B z) - exp(A z))/z, and a filter is 1. */
#ifndef MO_OPERATOR_TARGET_H
#define MO_OPERATOR_TARGET_H

#include "exact/poly.h"

#include <complex.h>

enum { MO_MAX_DERIVATIVE = 32, MO_MAX_OFFSET = 128 };

typedef struct {
    long numerator, denominator;
} mo_fraction;

typedef enum { MO_DERIVATIVE, MO_INTEGRAL, MO_FILTER } mo_target_kind;

typedef struct {
    mo_target_kind kind;
    int derivative;       /* K; 0 for the other kinds */
    mo_fraction from, to; /* A and B, or both X */
} mo_target;

typedef struct {
    char text[96];
} mo_target_name;

mo_fraction mo_fraction_make(long numerator, long denominator);
double mo_fraction_value(mo_fraction f);

mo_target mo_target_derivative(int derivative);      /* at the node */
bool mo_target_is(mo_target target, int derivative); /* that derivative, at the node */
mo_status mo_target_parse(const char *text, mo_target *target, mo_error *error);
mo_target_name mo_target_text(mo_target target);
mo_target mo_target_mirror(mo_target target);

/* The operator's rows are multiplied by h to this power. */
int mo_target_h_power(mo_target target);

/* The exact symbol, at z = i alpha. */
long double complex mo_target_symbol(mo_target target, long double alpha);

/* Series are in z, or in t = tanh(z/2). A rational function of T is rational in t too, so its
 * series in t is cheap; and t, being odd in z, gives the same orders and parities. */
typedef enum { MO_IN_Z, MO_IN_T } mo_variable;

mo_poly mo_target_series(mo_pool *pool, mo_target target, mo_variable variable, size_t count);

#endif
