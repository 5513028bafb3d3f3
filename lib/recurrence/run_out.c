/* Follows each state of a cascade as it decays, and sums what it leaves for the backward poles. */
#include "recurrence/run_out.h"

#include <string.h>

/* The coefficients of the product of (x - p) over the backward poles, from the constant on. */
static void multiply_poles(const mo_cascade *c, long double d[MO_MAX_CASCADE + 1])
{
    d[0] = 1;
    for (size_t k = 0; k < c->size; k++) {
        d[k + 1] = 1;
        for (size_t i = k + 1; i-- > 0;)
            d[i] = (i > 0 ? d[i - 1] : 0) - c->backward[k] * d[i];
    }
}

/* Takes the forward half one step with no input, and returns the row that it makes. */
static long double next_row(const mo_cascade *c, size_t taps, long double *states)
{
    long double x = 0, row = 0, *window = states + c->size;
    for (size_t k = 0; k < c->size; k++)
        x = states[k] = x + c->forward[k] * states[k];
    window[taps - 1] = x;
    for (size_t k = 0; k < taps; k++)
        row += c->stencil[k] * window[k];
    memmove(window, window + 1, (taps - 1) * sizeof *window);
    return row;
}

/* `power` becomes x times itself, modulo d. */
static void raise_power(long double *power, const long double *d, size_t degree)
{
    const long double top = power[degree - 1];
    for (size_t k = degree; k-- > 0;)
        power[k] = (k > 0 ? power[k - 1] : 0) - top * d[k];
}

mo_run_out mo_run_out_make(const mo_cascade *c)
{
    const size_t taps = (size_t)mo_taps((int)c->size, c->kind);
    mo_run_out out = {.rows = c->backward_decay > 0 ? c->size : 0, .states = c->size + taps - 1};
    long double d[MO_MAX_CASCADE + 1];
    multiply_poles(c, d);
    for (size_t i = 0; out.rows > 0 && i < out.states; i++) {
        long double states[MO_MAX_CASCADE + MO_MAX_TAPS] = {0}, power[MO_MAX_CASCADE] = {1},
                                            sums[MO_MAX_CASCADE] = {0};
        states[i] = 1;
        for (size_t s = 0; s < taps + c->forward_decay; s++) {
            const long double row = next_row(c, taps, states);
            for (size_t k = 0; k < out.rows; k++)
                sums[k] += row * power[k];
            raise_power(power, d, out.rows);
        }
        for (size_t k = 0; k < out.rows; k++)
            out.weights[i][k] = (double)sums[k];
    }
    return out;
}
