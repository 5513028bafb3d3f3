/* Let e_n be the coefficients of the error series, and let coefficient c of the rows move by
 * slack_c d_c, with |d_c| <= 1. To first order e_n changes by (J d)_n. We call e_n zero if some
 * such d cancels it together with all the e_m already called zero.
 *
 * Comparing e_n with its own noise would not do: a multioperator's leading error is often far below
 * that noise, but the noise is nearly the same combination of d as in the earlier conditions, and
 * they have pinned it down. So factor J J' = L D L', a row at a time. Then (L^-1 e)_n is the part
 * of e_n that the earlier conditions leave unexplained, and D_n is the square of the noise left in
 * it. The shortest d that meets the conditions, -J' (J J')^-1 e, gives the ideal terms. */
#include "operator/accuracy.h"

#include <math.h>

typedef struct {
    mo_num *coefficient;
    const mo_num *slack;
    mo_poly effect; /* a column of J */
} freedom;

typedef struct {
    mo_pool *pool;
    size_t length; /* of every series */
    mo_term *terms;
    mo_poly target, error;
    long *log2_size;        /* of the largest summand of any e_m, m <= n */
    long double *curvature; /* a bound on what J leaves out: products of two slacks */
    freedom *freedoms;
    size_t freedom_count;

    size_t *met, met_count; /* the powers whose conditions hold */
    mo_num **l, *d, *reduced;
} fit;

/* Multiplies a series in t by T = (1 + t)/(1 - t). */
static mo_poly shifted(mo_poly x)
{
    const mo_poly y = mo_poly_copy(x.pool, x);
    for (size_t n = 1; n < x.count; n++) {
        mo_num_add(&y.c[n], &y.c[n], &x.c[n - 1]);
        mo_num_add(&y.c[n], &y.c[n], &y.c[n - 1]);
    }
    return y;
}

static void add_magnitudes(long double *bound, mo_poly series, long double factor)
{
    for (size_t n = 0; n < series.count; n++)
        if (mo_num_sign(&series.c[n]) != 0)
            bound[n] += factor * ldexpl(1, (int)mo_num_log2(&series.c[n]));
}

static void add_freedom(fit *f, mo_num *coefficient, long double slack, mo_poly derivative,
                        long double *bound)
{
    if (slack == 0)
        return;
    mo_num *size = mo_nums(f->pool, 1);
    mpfr_set_ld(size->f, slack, MPFR_RNDN);
    const mo_poly effect = mo_poly_scale(derivative, size);
    f->freedoms[f->freedom_count++] = (freedom){coefficient, size, effect};
    add_magnitudes(bound, effect, 1);
}

/* For the term gamma P/Q, the derivatives by gamma, P_k and Q_k are P/Q, gamma T^k/Q and
 * -gamma T^k P/Q^2. The second-order change is the first times (dgamma/gamma - dQ/Q). */
static void add_freedoms(fit *f, mo_term *term, mo_poly ratio, const mo_slack *slack)
{
    long double *first = mo_pool_take(f->pool, f->length, sizeof *first),
                *relative = mo_pool_take(f->pool, f->length, sizeof *relative);
    mo_num *gamma = mo_nums_copy(f->pool, term->gamma, 1);
    term->gamma = gamma;
    if (mo_num_sign(gamma) == 0)
        return;
    const long double per_gamma = 1 / fabsl(mo_num_long_double(gamma));

    mo_term lowest = *term;
    lowest.rhs = mo_poly_zeros(f->pool, term->rhs.low, term->rhs.count);
    mo_num_set(lowest.rhs.c, gamma);
    mo_poly by_rhs = mo_term_series(&lowest, MO_IN_T, f->length),
            by_lhs = mo_poly_neg(mo_series_mul(by_rhs, ratio, f->length));
    for (size_t k = 0; k < term->lhs.count; k++) {
        if (k > 0) {
            by_rhs = shifted(by_rhs);
            by_lhs = shifted(by_lhs);
        }
        add_freedom(f, &term->rhs.c[k], slack->rhs[k], by_rhs, first);
        add_freedom(f, &term->lhs.c[k], slack->lhs[k], by_lhs, first);
        if (slack->lhs[k] != 0)
            add_magnitudes(relative, by_rhs, slack->lhs[k] * per_gamma);
    }
    add_freedom(f, gamma, slack->gamma, ratio, first);
    relative[0] += slack->gamma * per_gamma;

    for (size_t n = 0; n < f->length; n++)
        for (size_t m = 0; m <= n; m++)
            f->curvature[n] += first[m] * relative[n - m];
}

static fit fit_make(mo_pool *pool, const mo_operator *op, const mo_slack *slack, size_t length)
{
    fit f = {.pool = pool,
             .length = length,
             .terms = mo_pool_take(pool, op->count, sizeof *f.terms),
             .target = mo_target_series(pool, op->target, MO_IN_T, length),
             .log2_size = mo_pool_take(pool, length, sizeof *f.log2_size),
             .curvature = mo_pool_take(pool, length, sizeof *f.curvature),
             .freedoms =
                 mo_pool_take(pool, 2 * mo_operator_span(op) + 3 * op->count, sizeof(freedom)),
             .met = mo_pool_take(pool, length, sizeof *f.met),
             .l = mo_pool_take(pool, length, sizeof(mo_num *)),
             .d = mo_nums(pool, length),
             .reduced = mo_nums(pool, length)};
    f.error = mo_poly_neg(f.target);
    for (size_t i = 0; i < op->count; i++) {
        mo_term *term = &f.terms[i];
        *term = mo_term_copy(pool, &op->terms[i]);
        const mo_poly ratio = mo_term_series(term, MO_IN_T, length);
        long size = 0;
        for (size_t n = 0; n < length; n++) {
            mo_num_add_product(&f.error.c[n], term->gamma, &ratio.c[n]);
            size = MO_MAX(size, mo_num_log2(term->gamma) + mo_num_log2(&ratio.c[n]));
            f.log2_size[n] = MO_MAX(f.log2_size[n], size);
        }
        if (slack)
            add_freedoms(&f, term, ratio, &slack[i]);
    }
    return f;
}

static void gram(mo_num *sum, const fit *f, size_t m, size_t n)
{
    mo_num_set_long(sum, 0);
    for (size_t c = 0; c < f->freedom_count; c++)
        mo_num_add_product(sum, &f->freedoms[c].effect.c[m], &f->freedoms[c].effect.c[n]);
}

/* Whether e_n is zero. If so it joins the conditions that hold. */
static bool vanishes(fit *f, size_t n)
{
    if (f->freedom_count == 0)
        return mo_num_negligible(&f->error.c[n], f->log2_size[n]);

    const size_t r = f->met_count;
    mo_num *l = f->l[r] = mo_nums(f->pool, r), *ld = mo_nums(f->pool, r), *d = &f->d[r],
           *reduced = &f->reduced[r], *noise = mo_nums(f->pool, 1);
    gram(d, f, n, n);
    const long lost = MO_MAX(f->log2_size[n], mo_num_log2(d) / 2 + 16) - mo_pool_bits(f->pool) / 2;
    mpfr_set_ld(noise->f, f->curvature[n] + ldexpl(1, (int)lost), MPFR_RNDN);
    mo_num_add_product(d, noise, noise);
    mo_num_set(reduced, &f->error.c[n]);
    for (size_t k = 0; k < r; k++) {
        gram(&ld[k], f, f->met[k], n);
        for (size_t j = 0; j < k; j++)
            mo_num_sub_product(&ld[k], &ld[j], &f->l[k][j]);
        mo_num_div(&l[k], &ld[k], &f->d[k]);
        mo_num_sub_product(d, &l[k], &ld[k]);
        mo_num_sub_product(reduced, &l[k], &f->reduced[k]);
    }

    /* |d_c| <= 1 allows a squared length of freedom_count. */
    mo_num_scale(noise, d, (long)f->freedom_count, 1);
    mo_num_sub_product(noise, reduced, reduced);
    if (mo_num_sign(noise) < 0)
        return false;
    f->met[f->met_count++] = n;
    return true;
}

static const mo_term *ideal_terms(const fit *f, mo_operator *op)
{
    mo_num *x = mo_nums(f->pool, f->met_count), *move = mo_nums(f->pool, 1);
    for (size_t r = f->met_count; r-- > 0;) {
        mo_num_div(&x[r], &f->reduced[r], &f->d[r]);
        for (size_t k = r + 1; k < f->met_count; k++)
            mo_num_sub_product(&x[r], &f->l[k][r], &x[k]);
    }
    for (const freedom *c = f->freedoms; c < f->freedoms + f->freedom_count; c++) {
        mo_num_set_long(move, 0);
        for (size_t r = 0; r < f->met_count; r++)
            mo_num_add_product(move, &c->effect.c[f->met[r]], &x[r]);
        mo_num_sub_product(c->coefficient, move, c->slack);
    }
    mo_term *ideal = mo_pool_take(op->pool, op->count, sizeof *ideal);
    for (size_t i = 0; i < op->count; i++)
        ideal[i] = mo_term_copy(op->pool, &f->terms[i]);
    return ideal;
}

/* Whether each term has a symmetric left side and an antisymmetric right side. */
static bool is_skew(mo_pool *pool, const mo_operator *op)
{
    for (size_t i = 0; i < op->count; i++) {
        const mo_term t = mo_term_copy(pool, &op->terms[i]);
        if (mo_poly_trim(mo_poly_sub(t.lhs, mo_poly_reverse(t.lhs))).count > 0 ||
            mo_poly_trim(mo_poly_add(t.rhs, mo_poly_reverse(t.rhs))).count > 0)
            return false;
    }
    return true;
}

/* Walks up the series. Returns false if it was too short to tell. */
static bool measure(fit *f, const mo_operator *op, int claimed, mo_accuracy *a)
{
    const int derivative = op->target.derivative;
    const bool may_hide = f->freedom_count > 0 && mo_operator_gain(op) > MO_HIDING_GAIN;
    bool has_real_power = is_skew(f->pool, op);
    *a = (mo_accuracy){MO_NEVER, MO_NEVER, false};
    for (int n = 0; n < (int)f->length; n++) {
        if (a->order != MO_NEVER && n % 2)
            continue;
        const size_t met_before = f->met_count;
        bool zero = vanishes(f, (size_t)n);
        if (zero && may_hide && claimed != MO_UNCLAIMED && n - derivative >= claimed) {
            f->met_count = met_before;
            a->hidden = true;
            zero = false;
        }
        if (!zero && a->order == MO_NEVER)
            a->order = n - derivative;
        if (!has_real_power && n % 2 == 0 && (!zero || mo_num_sign(&f->target.c[n]) != 0)) {
            a->real_power = n;
            has_real_power = true;
        }
        if (a->order != MO_NEVER && has_real_power)
            return true;
    }
    return false;
}

void mo_operator_settle(mo_operator *op, const mo_slack *slack, int claimed)
{
    /* A ratio of degree d cannot match more than 2 d + 1 coefficients unless it is the target. */
    const size_t derivative = (size_t)op->target.derivative,
                 longest = 2 * mo_operator_span(op) + derivative + 4;
    const long gain_bits = lround(log2(fmin(mo_operator_gain(op) + 1, 1e300)));
    size_t length = derivative + 2 + (claimed > 0 ? (size_t)claimed : op->count + 5);
    for (bool done = false; !done; length *= 2) {
        length = MO_MIN(length, longest);
        mo_pool *pool =
            mo_pool_alloc(slack ? 128 + 4 * (long)length + 2 * gain_bits : mo_pool_bits(op->pool));
        fit f = fit_make(pool, op, slack, length);
        done = measure(&f, op, claimed, &op->accuracy) || length == longest;
        if (done)
            op->ideal = f.freedom_count > 0 ? ideal_terms(&f, op) : op->terms;
        mo_pool_free(pool);
    }
}
