/* Finds the stencil and the taps of an operator's ladder.
 *
 * Multiplied by the operator's denominator, each weight of the ladder contributes a known
 * polynomial in T. Their sum must be the numerator: one linear solve, in high precision. */
#include "recurrence/ladder.h"

#include "exact/system.h"
#include "operator/poles.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

typedef double vec;
#include "recurrence/section_step.h"

enum { LONGEST_TRIAL = 1 << 16 };

typedef struct {
    mo_poly *at;
    size_t count;
} basis;

static size_t degree_of(mo_poles poles)
{
    size_t degree = 0;
    for (size_t i = 0; i < poles.count; i++)
        degree += poles.at[i].factor.count - 1;
    return degree;
}

static mo_poly in_shift(mo_poly in_s, bool forward)
{
    return forward ? mo_poly_reverse(in_s) : in_s;
}

/* Tap k sees S (or S^2) times the all-pass sections before it, over its own factor. */
static void add_taps(basis *b, mo_poles own, mo_poles other, bool forward, mo_poly input)
{
    for (size_t i = 0; i < other.count; i++)
        input = mo_poly_mul(input, in_shift(other.at[i].factor, !forward));
    mo_poly *later = mo_pool_take(input.pool, own.count + 1, sizeof *later);
    later[own.count] = mo_poly_one(input.pool);
    for (size_t k = own.count; k-- > 0;)
        later[k] = mo_poly_mul(later[k + 1], in_shift(own.at[k].factor, forward));
    for (size_t k = 0; k < own.count; k++) {
        const int degree = mo_poly_high(own.at[k].factor), s = forward ? -1 : 1;
        const mo_poly tap = mo_poly_mul(input, later[k + 1]);
        for (int delay = 1; delay <= degree; delay++)
            b->at[b->count++] = mo_poly_shift(tap, s * delay);
        input = mo_poly_mul(input, mo_poly_shift(in_shift(own.at[k].factor, !forward), s * degree));
    }
}

/* What the stencil and the taps contribute, when `input` stands for the differences. Returns the
 * denominator times the input. There is room in `b` for `spare` more. */
static mo_poly make_basis(basis *b, const mo_ladder *l, mo_poles forward, mo_poles backward,
                          mo_poly input, size_t spare)
{
    mo_poly d = input;
    for (size_t i = 0; i < forward.count; i++)
        d = mo_poly_mul(d, in_shift(forward.at[i].factor, true));
    for (size_t i = 0; i < backward.count; i++)
        d = mo_poly_mul(d, backward.at[i].factor);
    *b = (basis){mo_pool_take(d.pool, (size_t)(l->high - l->low) + d.count + spare, sizeof *b->at),
                 0};
    for (int k = l->low; k <= l->high; k++)
        b->at[b->count++] = mo_poly_shift(d, k);
    add_taps(b, forward, backward, true, mo_poly_shift(input, l->low));
    add_taps(b, backward, forward, false, mo_poly_shift(input, l->high));
    return d;
}

static const mo_num *expand(mo_poly top, const basis *b, int low)
{
    mo_system system = mo_system_make(top.pool, b->count);
    for (int power = low; power < low + (int)b->count; power++) {
        mo_num *row = mo_nums(top.pool, b->count + 1);
        for (size_t i = 0; i <= b->count; i++) {
            const mo_poly p = i < b->count ? b->at[i] : top;
            if (power >= p.low && power <= mo_poly_high(p))
                mo_num_set(&row[i], &p.c[power - p.low]);
        }
        if (mo_system_add(&system, row, MO_LOG2_ZERO) != MO_ROW_NEW)
            return NULL;
    }
    return mo_system_solve(&system);
}

/* Follows the response to an impulse, and finds from where on its sum is unseen. */
static mo_status find_decay(mo_chain *chain, double radius, mo_error *error)
{
    const double bound = (60 + 6 * (double)chain->count) / -log(radius) + 2 * (double)chain->count;
    chain->decay = chain->count ? (size_t)fmin(bound, 1e15) + 1 : 0;
    if (chain->count == 0 || chain->decay > LONGEST_TRIAL)
        return MO_OK;
    double *response = calloc(chain->decay + 2 * chain->count, sizeof *response), tail = 0;
    if (!response)
        return MO_NO_MEMORY(error);
    double *states = response + chain->decay;
    for (size_t n = 0; n < chain->decay; n++) {
        double x = n == 0;
        for (size_t k = 0; k < chain->count; k++)
            x = step(&chain->sections[k], &states[2 * k], x, &response[n]);
    }
    while (chain->decay > 1 && (tail += fabs(response[chain->decay - 1])) < MO_UNSEEN)
        chain->decay--;
    free(response);
    return MO_OK;
}

static double scaled(const mo_num *weight, const mo_num *scale, mo_pool *pool)
{
    mo_num *product = mo_nums(pool, 1);
    mo_num_mul(product, weight, scale);
    return mo_num_double(product);
}

/* Since the sections are all-pass, those at the end whose taps are unseen can go. */
static mo_status make_chain(mo_chain *chain, mo_poles poles, const mo_num *taps,
                            const mo_num *scale, mo_error *error)
{
    if (!(chain->sections = calloc(poles.count + 1, sizeof *chain->sections)))
        return MO_NO_MEMORY(error);
    double radius = DBL_MIN;
    const mo_num *tap = taps;
    for (size_t k = 0; k < poles.count; k++) {
        const mo_poly factor = poles.at[k].factor;
        const bool pair = factor.count == 3;
        const mo_section s = chain->sections[k] = (mo_section){
            pair, -mo_num_double(&factor.c[1]), pair ? -mo_num_double(&factor.c[2]) : 0,
            mo_num_double(tap), pair ? mo_num_double(tap + 1) : 0};
        tap += 1 + pair;
        const double size = cabs(poles.at[k].pole);
        if (fabs(s.c1) + fabs(s.c2) > MO_UNSEEN * pow(1 - size, 1 + pair))
            chain->count = k + 1;
        radius = fmax(radius, size);
    }
    MO_TRY(find_decay(chain, radius, error));
    for (size_t k = 0; k < chain->count; k++) {
        mo_pool *pool = poles.at[k].factor.pool;
        chain->sections[k].c1 = scaled(taps++, scale, pool);
        if (chain->sections[k].pair)
            chain->sections[k].c2 = scaled(taps++, scale, pool);
    }
    return MO_OK;
}

static mo_status make_scale(mo_num *scale, mo_target target, double h, mo_error *error)
{
    if (!(h != 0 && isfinite(h)))
        return MO_FAIL(error, MO_EINVAL, "the grid step must be finite and not zero");
    mo_num_set_double(scale, h);
    mpfr_pow_si(scale->f, scale->f, mo_target_h_power(target), MPFR_RNDN);
    if (labs(mo_num_log2(scale)) > 900)
        return MO_FAIL(error, MO_EINVAL, "a grid step of %g is too extreme for %s; rescale x", h,
                       mo_target_text(target).text);
    return MO_OK;
}

static mo_status fill(mo_pool *pool, const mo_operator *op, double h, mo_ladder *l, mo_error *error)
{
    mo_factored f;
    mo_num *scale = mo_nums(pool, 1);
    MO_TRY(make_scale(scale, op->target, h, error));
    l->scale = mo_num_double(scale);
    MO_TRY(mo_operator_factor(pool, op, &f, error));

    /* The rows send polynomials below this degree to zero. */
    const int vanishing = op->target.derivative + MO_MIN(op->accuracy.order, 0);
    l->differences = MO_MAX(vanishing, 1);
    mo_poly difference = mo_poly_one(pool);
    for (int k = 0; k < l->differences; k++)
        difference = mo_poly_mul(difference, mo_poly_integers(pool, -1, 2, (const long[]){-1, 1}));
    difference = mo_poly_shift(difference, l->differences / 2);

    l->low = MO_MIN(0, f.top.low - f.bottom.low - difference.low);
    l->high = MO_MAX(1, mo_poly_high(f.top) - mo_poly_high(f.bottom) - mo_poly_high(difference));
    const size_t width = (size_t)(l->high - l->low) + 1, forward = degree_of(f.forward),
                 backward = degree_of(f.backward);

    /* After the stencil and the taps come the weights of the undifferenced u. They take up what
     * the differences cannot give: the constant, or the rounding of the rows. */
    basis b;
    const mo_poly d = make_basis(&b, l, f.forward, f.backward, difference, difference.count);
    for (int k = difference.low + 1; k <= mo_poly_high(difference); k++)
        b.at[b.count++] = mo_poly_shift(f.bottom, k);
    const mo_num *weights = expand(f.top, &b, d.low + l->low);
    if (!weights)
        return MO_FAIL(error, MO_ENUMERIC, "the poles lie too near the unit circle");

    if (!(l->stencil = mo_doubles(width)))
        return MO_NO_MEMORY(error);
    for (size_t k = 0; k < width; k++)
        l->stencil[k] = scaled(&weights[k], scale, pool);
    const mo_num *taps = weights + width;
    l->constant = vanishing == 0 ? scaled(taps + forward + backward, scale, pool) : 0;
    MO_TRY(make_chain(&l->forward, f.forward, taps, scale, error));
    MO_TRY(make_chain(&l->backward, f.backward, taps + forward, scale, error));

    /* The cascade's stencil is the numerator of what is left of the ladder. */
    const mo_poles kept[2] = {{l->forward.count, f.forward.at}, {l->backward.count, f.backward.at}};
    make_basis(&b, l, kept[0], kept[1], mo_poly_one(pool), 0);
    const size_t first_backward = width + degree_of(kept[0]);
    mo_poly top = mo_poly_zeros(pool, 0, 1);
    for (size_t i = 0; i < b.count; i++)
        top = mo_poly_add(top, mo_poly_scale(b.at[i], i < first_backward
                                                          ? &weights[i]
                                                          : &taps[forward + i - first_backward]));
    l->cascade = mo_cascade_make(&l->forward, &l->backward, l->differences, top, scale);
    return MO_OK;
}

mo_status mo_ladder_make(const mo_operator *op, double h, mo_ladder *ladder, mo_error *error)
{
    long bits;
    *ladder = (mo_ladder){0};
    MO_TRY(mo_factoring_bits(op, &bits, error));
    mo_pool *pool = mo_pool_alloc(bits);
    const mo_status status = fill(pool, op, h, ladder, error);
    mo_pool_free(pool);
    if (status != MO_OK)
        mo_ladder_clear(ladder);
    return status;
}

void mo_ladder_clear(mo_ladder *ladder)
{
    free(ladder->stencil);
    free(ladder->forward.sections);
    free(ladder->backward.sections);
    *ladder = (mo_ladder){0};
}
