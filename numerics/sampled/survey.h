/* A derivative that is asked of an array of samples, and a summary of how well it went. */
#ifndef MO_SAMPLED_SURVEY_H
#define MO_SAMPLED_SURVEY_H

#include "apply/axis.h"
#include "sampled/newton.h"

typedef struct {
    mo_samples samples; /* the first line of the array */
    mo_axis axis;
    mo_probe probe;
    double *values, *errors; /* laid out like the samples; `errors` may be NULL */
} mo_derivative_task;

/* Whether result j lies between the ends of its line, or was meant to lie outside. */
bool mo_task_shows(const mo_derivative_task *task, size_t j);

enum { MO_HIGHEST_SURVEYED = 19 };

/* The sums of squares are in units of `scale`, so that they neither overflow nor vanish. */
typedef struct {
    size_t count, at_noise; /* results; and those whose order was limited by noise */
    size_t by_order[MO_HIGHEST_SURVEYED + 1];
    int closure[2];
    double scale, squared_size, squared_error, squared_noise;
} mo_survey;

/* Adds a result, the estimate of its error, and the part of that which is noise. */
void mo_survey_add(mo_survey *survey, double value, double error, double noise);
void mo_survey_add_all(mo_survey *survey, size_t count, const double *values, const double *errors,
                       const double *noise);
void mo_survey_forget_sizes(mo_survey *survey); /* undoes that, but keeps the orders */
void mo_survey_merge(mo_survey *survey, const mo_survey *more);
mo_orders
mo_survey_orders(const mo_survey *survey); /* the commonest order, and those at the ends */

/* Root mean squares over the results. */
typedef struct {
    double size, error, noise;
} mo_quality;

mo_quality mo_survey_quality(const mo_survey *survey);

#endif
