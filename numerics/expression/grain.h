/* Formulas that change far more often within a cell than can be followed, as hashed noise does. */
#ifndef MO_EXPRESSION_GRAIN_H
#define MO_EXPRESSION_GRAIN_H

#include "expression/bounds.h"

/* A number between 0 and 1 that looks random. It moves the state on. */
double mo_scatter(uint64_t *state);

/* A state that depends only on the spans of a box. */
uint64_t mo_scatter_seed(const mo_interval *box, size_t count);

/* Whether the formula, or with `inverse` its inverse, often swings through much of its bounds
 * within a small part of the box along one variable. No thin feature can then hide from samples.
 * The box has `count` variables. */
bool mo_is_grainy(const mo_expression *formula, bool inverse, const mo_interval *box, size_t count,
                  size_t variable, uint64_t *state);

#endif
