/* Finds the modes of a tapped chain by Gram and Schmidt's process, from the farthest rows to the
 * nearest. States are measured in the largest size that they can have, so the modes are orthonormal
 * among numbers of size 1, and lose no digits. */
#include "recurrence/tapped_period.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK = MO_PERIOD_BLOCK };

typedef long double state_vector[MO_MAX_MODES];

typedef struct {
    const mo_tapped_chain *chain;
    size_t states, modes;
    state_vector sizes, basis[MO_MAX_MODES];
    state_vector rows[]; /* what each point of the line gets from each state */
} design;

/* Takes the chain one step, and returns its result. */
static long double step(const mo_tapped_chain *chain, long double *states, long double x)
{
    long double w = 0;
    for (size_t k = 0; k < mo_tapped_sections(chain); k++, states += 2) {
        const mo_section *s = &chain->sections[k];
        const long double last = states[0], earlier = states[1];
        states[0] = x + s->p1 * last + s->p2 * earlier;
        states[1] = last;
        w += s->c1 * last + s->c2 * earlier;
        x = earlier;
    }
    return w;
}

static void find_rows(design *d, size_t n, bool forward, size_t decay)
{
    const size_t steps = 2 * (decay + d->states);
    state_vector states = {0};
    for (size_t j = 0; j < steps; j++) {
        step(d->chain, states, j == 0);
        for (size_t k = 0; k < d->states; k++)
            d->sizes[k] += fabsl(states[k]);
    }
    for (size_t k = 0; k < d->states; k++) {
        memset(states, 0, sizeof states);
        states[k] = d->sizes[k];
        for (size_t j = 0; j < steps; j++)
            d->rows[forward ? j % n : n - 1 - j % n][k] += step(d->chain, states, 0);
    }
}

static long double dot(const design *d, const long double *a, const long double *b)
{
    long double sum = 0;
    for (size_t k = 0; k < d->states; k++)
        sum += a[k] * b[k];
    return sum;
}

/* Stores the part of a row that the modes do not give, and returns its size. Since that part is
 * small, they are taken away twice. */
static long double find_rest(const design *d, const long double *row, long double *rest)
{
    memcpy(rest, row, sizeof(state_vector));
    for (size_t i = 0; i < 2 * d->modes; i++) {
        const long double *mode = d->basis[i % d->modes], part = dot(d, rest, mode);
        for (size_t k = 0; k < d->states; k++)
            rest[k] -= part * mode[k];
    }
    return sqrtl(dot(d, rest, rest));
}

/* Adds modes until what the block that begins at row `first` lacks is unseen. */
static void cover_block(design *d, size_t first, double unseen)
{
    for (; d->modes < d->states; d->modes++) {
        long double most = 0;
        for (size_t j = first; j < first + BLOCK; j++) {
            state_vector rest;
            const long double size = find_rest(d, d->rows[j], rest);
            for (size_t k = 0; size > most && k < d->states; k++)
                d->basis[d->modes][k] = rest[k] / size;
            most = MO_MAX(most, size);
        }
        if (most <= unseen)
            return;
    }
}

/* The weights of the modes, and then those of the blocks, share one allocation. */
static bool store_weights(const design *d, size_t blocks, mo_tapped_period *p)
{
    p->states = d->states;
    p->modes = d->modes;
    const size_t for_modes = (d->modes + BLOCK - 1) / BLOCK * d->states;
    size_t count = for_modes;
    for (size_t b = 0; b < blocks; b++)
        count += p->blocks[b].modes;
    if (!(p->weights = calloc(count + 1, sizeof *p->weights)))
        return false;
    for (size_t i = 0; i < d->modes; i++)
        for (size_t k = 0; k < d->states; k++)
            p->weights[i / BLOCK * d->states + k][i % BLOCK] =
                (double)(d->basis[i][k] / d->sizes[k]);
    for (size_t b = 0, used = for_modes; b < blocks; used += p->blocks[b++].modes) {
        mo_period_block *block = &p->blocks[b];
        block->weights = p->weights + used;
        for (size_t i = 0; i < block->modes; i++)
            for (size_t j = 0; j < BLOCK; j++)
                block->weights[i][j] = (double)dot(d, d->rows[b * BLOCK + j], d->basis[i]);
    }
    return true;
}

static bool make_period(mo_tapped_chain *chain, size_t n, bool forward, size_t decay, double unseen)
{
    const size_t blocks = (n + BLOCK - 1) / BLOCK;
    mo_tapped_period *p = chain->period = calloc(1, sizeof *p + blocks * sizeof *p->blocks);
    design *d = calloc(1, sizeof *d + blocks * BLOCK * sizeof *d->rows);
    bool made = p && d;
    if (made) {
        d->chain = chain;
        d->states = chain->poles;
        find_rows(d, n, forward, decay);
        for (size_t i = 0; i < blocks; i++) {
            const size_t b = forward ? blocks - 1 - i : i;
            cover_block(d, b * BLOCK, unseen);
            p->blocks[b].modes = d->modes;
        }
        made = store_weights(d, blocks, p);
    }
    free(d);
    return made;
}

mo_status mo_tapped_period_make(const mo_ladder *l, size_t n, mo_tapped *tapped, mo_error *error)
{
    const double unseen = MO_UNSEEN * mo_stencil_size(l);
    if (!make_period(&tapped->forward, n, true, l->forward.decay, unseen) ||
        !make_period(&tapped->backward, n, false, l->backward.decay, unseen))
        return MO_NO_MEMORY(error);
    return MO_OK;
}

static void free_period(mo_tapped_period *period)
{
    if (period)
        free(period->weights);
    free(period);
}

void mo_tapped_period_clear(mo_tapped *tapped)
{
    free_period(tapped->forward.period);
    free_period(tapped->backward.period);
}
