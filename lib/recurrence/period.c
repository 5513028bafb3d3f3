/* Follows the poles with no input until they have decayed, and sums what they give to each row of
 * the period as they go round it. */
#include "recurrence/period.h"

/* Returns the output of the last pole. */
static long double step(const double *poles, size_t size, long double x, long double *states)
{
    for (size_t k = 0; k < size; k++)
        x = states[k] = x + poles[k] * states[k];
    return x;
}

void mo_period_weights_make(const mo_cascade *c, size_t n, size_t start, mo_period_weights *w)
{
    long double correction[MO_LONGEST_PERIOD][MO_FEW_POLES] = {{0}},
                of_rows[MO_LONGEST_PERIOD][MO_FEW_POLES] = {{0}};
    const size_t size = c->size, decay = MO_MAX(c->forward_decay, c->backward_decay) + size;
    for (size_t k = 0; k < size; k++) {
        long double states[MO_FEW_POLES] = {0};
        states[k] = 1;
        for (size_t j = 0; j < decay; j++)
            correction[j % n][k] += step(c->forward, size, 0, states);
    }
    long double states[MO_FEW_POLES] = {0};
    for (size_t j = 0; j < decay; j++) {
        step(c->backward, size, j == 0, states);
        for (size_t k = 0; k < size; k++)
            of_rows[(start + j) % n][k] += states[k];
    }

    *w = (mo_period_weights){.n = n, .reach = MO_MIN(n, start + decay)};
    for (size_t k = 0; k < size; k++) {
        for (size_t i = 0; i < n; i++) {
            w->correction[i][k] = w->correction[n + i][k] = (double)correction[i][k];
            w->of_rows[i][k] = (double)of_rows[i][k];
        }
        for (size_t m = 0; m < size; m++) {
            long double sum = 0;
            for (size_t i = 0; i < n; i++)
                sum += of_rows[i][k] * correction[i][m];
            w->of_forward[m][k] = (double)sum;
        }
    }
}
