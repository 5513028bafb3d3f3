/* The matrices that give a cascade its periodic states on a short line. */
#include "apply/kernel.h"

/* One period takes the states from s to P s + b, so the periodic ones are (1 - P)^-1 b. */
static void close_period(const double *poles, size_t size, size_t n,
                         double closing[MO_MAX_CASCADE][MO_MAX_CASCADE])
{
    long double p[MO_MAX_CASCADE][MO_MAX_CASCADE] = {{0}}; /* transposed */
    for (size_t c = 0; c < size; c++) {
        p[c][c] = 1;
        for (size_t j = 0; j < n; j++)
            for (size_t k = c; k < size; k++)
                p[c][k] = (k > c ? p[c][k - 1] : 0) + poles[k] * p[c][k];
    }
    for (size_t c = 0; c < size; c++) {
        for (size_t k = c; k < size; k++) {
            long double sum = k == c;
            for (size_t i = c; i < k; i++)
                sum += p[i][k] * closing[i][c];
            closing[k][c] = (double)(sum / (1 - p[k][k]));
        }
    }
}

mo_short_periodic mo_short_periodic_make(const mo_cascade *c, size_t n)
{
    mo_short_periodic period = {n, {MO_MIN(n, c->forward_decay), MO_MIN(n, c->backward_decay)}};
    /* The line, what the stencil reaches, and the backward warm-up. An odd pitch puts the columns
     * on different sets of the cache. */
    period.pitch = ((size_t)(mo_taps((int)c->size, c->kind) + mo_delay(c)) + mo_whole_blocks(n) +
                    mo_whole_blocks(period.rows[1])) |
                   1;
    for (size_t way = 0; way < 2; way++) {
        for (size_t k = 0; k < c->size; k++)
            period.closing[way][k][k] = 1;
        if (period.rows[way] == n)
            close_period(way ? c->backward : c->forward, c->size, n, period.closing[way]);
    }
    return period;
}
