/* Gathers the orders that were chosen along a line, and the sizes of its results and errors. */
#include "sampled/survey.h"

#include <float.h>
#include <math.h>

bool mo_task_shows(const mo_derivative_task *t, size_t j)
{
    const double place = (double)j + t->probe.at;
    return t->samples.abscissa->ends[0] == MO_PERIODIC || fabs(t->probe.at) >= 1 ||
           (place >= 0 && place <= (double)t->axis.n - 1);
}

static void rescale(mo_survey *s, double scale)
{
    if (!(scale > s->scale))
        return;
    const double shrink = (s->scale / scale) * (s->scale / scale);
    s->squared_size *= shrink;
    s->squared_error *= shrink;
    s->squared_noise *= shrink;
    s->scale = scale;
}

void mo_survey_add(mo_survey *s, double value, double error, double noise)
{
    rescale(s, MO_MAX(MO_MAX(fabs(value), error), DBL_MIN));
    const double inverse = 1 / s->scale;
    s->squared_size += (value * inverse) * (value * inverse);
    s->squared_error += (error * inverse) * (error * inverse);
    s->squared_noise += (noise * inverse) * (noise * inverse);
    s->count++;
}

void mo_survey_add_all(mo_survey *s, size_t count, const double *values, const double *errors,
                       const double *noise)
{
    double sum = DBL_MIN; /* serves as a scale, and is quicker to find than the largest */
#pragma omp simd reduction(+ : sum)
    for (size_t j = 0; j < count; j++)
        sum += (fabs(values[j]) + errors[j]) * (0.5 / (double)count);
    rescale(s, sum);
    const double inverse = 1 / s->scale;
    double squared_size = 0, squared_error = 0, squared_noise = 0;
#pragma omp simd reduction(+ : squared_size, squared_error, squared_noise)
    for (size_t j = 0; j < count; j++) {
        squared_size += (values[j] * inverse) * (values[j] * inverse);
        squared_error += (errors[j] * inverse) * (errors[j] * inverse);
        squared_noise += (noise[j] * inverse) * (noise[j] * inverse);
    }
    s->squared_size += squared_size;
    s->squared_error += squared_error;
    s->squared_noise += squared_noise;
    s->count += count;
}

void mo_survey_forget_sizes(mo_survey *s)
{
    s->count = 0;
    s->scale = s->squared_size = s->squared_error = s->squared_noise = 0;
}

void mo_survey_merge(mo_survey *s, const mo_survey *more)
{
    mo_survey other = *more;
    rescale(s, other.scale);
    rescale(&other, s->scale);
    s->squared_size += other.squared_size;
    s->squared_error += other.squared_error;
    s->squared_noise += other.squared_noise;
    s->at_noise += other.at_noise;
    s->count += other.count;
    for (size_t order = 0; order < MO_COUNT(s->by_order); order++)
        s->by_order[order] += other.by_order[order];
    for (size_t side = 0; side < 2; side++)
        s->closure[side] = MO_MAX(s->closure[side], other.closure[side]);
}

mo_orders mo_survey_orders(const mo_survey *s)
{
    mo_orders orders = {.order = 2, .noisy = 2 * s->at_noise > s->count};
    size_t most = 0;
    for (size_t even = 2; even < MO_COUNT(s->by_order); even += 2) {
        const size_t count = s->by_order[even - 1] + s->by_order[even];
        if (count > most)
            most = count, orders.order = (int)even;
    }
    for (size_t side = 0; side < 2; side++)
        orders.closure[side] = s->closure[side] ? s->closure[side] : orders.order;
    return orders;
}

mo_quality mo_survey_quality(const mo_survey *s)
{
    const double count = (double)MO_MAX(s->count, 1);
    return (mo_quality){.size = s->scale * sqrt(s->squared_size / count),
                        .error = s->scale * sqrt(s->squared_error / count),
                        .noise = s->scale * sqrt(s->squared_noise / count)};
}
