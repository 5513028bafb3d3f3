/* Finds the taps of a tapped chain from those of a ladder, and tries them on an impulse. The
 * polynomials are in the delay S. */
#include "recurrence/tapped.h"

#include <math.h>

typedef double vec;
#include "recurrence/section_step.h"

enum { BITS = 256, LONGEST_DECAY = 1 << 12 };

static mo_poly quadratic(mo_pool *pool, double constant, double linear, double square)
{
    const mo_poly p = mo_poly_zeros(pool, 0, 3);
    mo_num_set_double(&p.c[0], constant);
    mo_num_set_double(&p.c[1], linear);
    mo_num_set_double(&p.c[2], square);
    return p;
}

static mo_poly denominator(mo_pool *pool, const mo_section *s)
{
    return quadratic(pool, 1, -s->p1, -s->p2);
}

/* The response of a ladder's chain, times the denominators of all its sections. */
static mo_poly numerator(mo_pool *pool, const mo_chain *chain)
{
    mo_poly sum = mo_poly_zeros(pool, 0, 1), passed = mo_poly_one(pool);
    for (const mo_section *s = chain->sections; s < chain->sections + chain->count; s++) {
        sum = mo_poly_add(mo_poly_mul(sum, denominator(pool, s)),
                          mo_poly_mul(passed, quadratic(pool, 0, s->c1, s->c2)));
        passed = mo_poly_mul(passed, s->pair ? quadratic(pool, -s->p2, -s->p1, 1)
                                             : quadratic(pool, -s->p1, 1, 0));
    }
    return sum;
}

/* Keeps the order of the poles, but a real one waits for the next that is real. */
static bool pair_poles(const mo_chain *chain, mo_tapped_chain *t)
{
    t->poles = 0;
    for (size_t k = 0; k < chain->count; k++)
        t->poles += chain->sections[k].pair ? 2 : 1;
    if (mo_tapped_sections(t) > MO_MAX_TAPPED)
        return false;
    mo_section *next = t->sections;
    const mo_section *waiting = NULL;
    for (const mo_section *s = chain->sections; s < chain->sections + chain->count; s++) {
        if (s->pair) {
            *next++ = *s;
        } else if (waiting) {
            *next++ =
                (mo_section){.pair = true, .p1 = waiting->p1 + s->p1, .p2 = -waiting->p1 * s->p1};
            waiting = NULL;
        } else {
            waiting = s;
        }
    }
    if (waiting)
        *next = *waiting;
    return true;
}

/* The numerator up to section k is that of the sections before it times its denominator, plus
 * (c1 S + c2 S^2) S^2k. So the taps are remainders, from the last section to the first. */
static void find_taps(const mo_chain *chain, mo_tapped_chain *t)
{
    mo_pool *pool = mo_pool_alloc(BITS);
    mo_poly top = numerator(pool, chain);
    for (size_t k = mo_tapped_sections(t); k-- > 0;) {
        mo_section *s = &t->sections[k];
        const mo_poly bottom = denominator(pool, s),
                      earlier = mo_series_div(top, bottom, 2 * k + 1),
                      taps = mo_poly_window(mo_poly_sub(top, mo_poly_mul(earlier, bottom)),
                                            2 * (int)k + 1, 2 * (int)k + 2);
        s->c1 = mo_num_double(&taps.c[0]);
        s->c2 = mo_num_double(&taps.c[1]);
        top = earlier;
    }
    mo_pool_free(pool);
}

static double step_tapped(const mo_section *s, double state[2], double x, double *w)
{
    const double v1 = state[0], v2 = state[1];
    state[0] = (x + s->p2 * v2) + s->p1 * v1;
    state[1] = v1;
    *w += s->c1 * v1 + s->c2 * v2;
    return v2;
}

/* Whether the two forms respond alike to an impulse, beside a stencil of this size. Both amplify
 * rounding in proportion to how long they remember. */
static bool agree(const mo_chain *chain, const mo_tapped_chain *t, double size)
{
    double ladder[2 * MO_MAX_TAPPED][2] = {{0}}, tapped[MO_MAX_TAPPED][2] = {{0}}, gap = 0;
    for (size_t n = 0; n < chain->decay; n++) {
        double x = n == 0, y = x, expected = 0, got = 0;
        for (size_t k = 0; k < chain->count; k++)
            x = step(&chain->sections[k], ladder[k], x, &expected);
        for (size_t k = 0; k < mo_tapped_sections(t); k++)
            y = step_tapped(&t->sections[k], tapped[k], y, &got);
        size += fabs(expected);
        gap += fabs(got - expected);
    }
    return gap <= (2 + (double)chain->decay / 32) * DBL_EPSILON * size;
}

/* The first `length` points of the response to an impulse of the sections from `first` on. */
static void respond(const mo_tapped_chain *t, size_t first, size_t length, double *response)
{
    double states[MO_MAX_TAPPED][2] = {{0}};
    for (size_t n = 0; n < length; n++) {
        double x = n == 0;
        response[n] = 0;
        for (size_t k = first; k < mo_tapped_sections(t); k++)
            x = step_tapped(&t->sections[k], states[k], x, &response[n]);
    }
}

/* The most that the sections before `end` can amplify their input: the sum of the sizes of what
 * they pass on of an impulse. */
static double gain_before(const mo_tapped_chain *t, size_t end, size_t length)
{
    double states[MO_MAX_TAPPED][2] = {{0}}, sum = 0, unused = 0;
    for (size_t n = 0; n < length; n++) {
        double x = n == 0;
        for (size_t k = 0; k < end; k++)
            x = step_tapped(&t->sections[k], states[k], x, &unused);
        sum += fabs(x);
    }
    return sum;
}

/* If a section starts late, the results miss the end of the response that it and the later ones
 * give. That must be unseen beside an operator of this size. */
static void find_warm_ups(mo_tapped_chain *t, size_t decay, double size)
{
    double response[LONGEST_DECAY];
    t->warm_up[0] = decay;
    for (size_t k = mo_tapped_sections(t), later = 0; k-- > 1; later = t->warm_up[k]) {
        const double unseen = MO_UNSEEN * size / gain_before(t, k, decay);
        respond(t, k, decay, response);
        size_t rows = decay;
        for (double missed = 0; rows > later && (missed += fabs(response[rows - 1])) < unseen;)
            rows--;
        t->warm_up[k] = rows;
    }
}

static bool convert(const mo_chain *chain, mo_tapped_chain *t, double stencil_size)
{
    if (chain->decay > LONGEST_DECAY || !pair_poles(chain, t))
        return false;
    find_taps(chain, t);
    find_warm_ups(t, chain->decay, stencil_size);
    return agree(chain, t, stencil_size);
}

double mo_stencil_size(const mo_ladder *l)
{
    double size = 0;
    for (int k = 0; k <= l->high - l->low; k++)
        size += fabs(l->stencil[k]);
    return size;
}

bool mo_tapped_make(const mo_ladder *l, mo_tapped *tapped)
{
    const double stencil_size = mo_stencil_size(l);
    tapped->forward.period = tapped->backward.period = NULL;
    return convert(&l->forward, &tapped->forward, stencil_size) &&
           convert(&l->backward, &tapped->backward, stencil_size);
}
