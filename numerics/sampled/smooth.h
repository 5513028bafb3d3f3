/* Values and derivatives of noisy data, from a penalised spline through each line. */
#ifndef MO_SAMPLED_SMOOTH_H
#define MO_SAMPLED_SMOOTH_H

#include "sampled/survey.h"

enum { MO_MAX_SMOOTH_DERIVATIVE = 5 };

/* Of an array, the means over its lines. */
typedef struct {
    double noise;   /* a standard deviation of y */
    double order;   /* of the derivative that is penalised */
    double freedom; /* how many parameters the fit amounts to */
    double pieces;  /* into which jumps and kinks have cut the line */
} mo_smoothing;

size_t mo_fewest_to_smooth(int derivative); /* points of a line */

/* `noise` is 0 if it is to be found. */
mo_status mo_smooth(const mo_derivative_task *task, double noise, mo_smoothing *found,
                    mo_survey *survey, mo_error *error);

#endif
