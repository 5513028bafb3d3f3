/* Sums Newton's series as far as it helps.
 *
 * Each partial sum has a cost: its estimated truncation and noise, times a handicap that grows with
 * the count of points, so that more are used only where they clearly help. Sums whose costs are
 * close are averaged, and how far they disagree adds to the estimate of the error. */
#include "sampled/series.h"

#include <math.h>

enum { HIGHEST_ONE_SIDED = 12, UNBIASED_POINTS = 5, HIGH_ORDER = 5, MANY_POINTS = 11 };

/* These were fitted on tables like those of tests/validate/sampled, drawn with other seeds. */
#define NEIGHBOUR 0.5       /* the share with which the differences beside one count for its size */
#define LONE 6.0            /* the error of a sum, over the one term that is left to judge it */
#define UNJUDGED 2.2        /* and over its own last term, if none is left */
#define USUAL_FALL 0.55     /* of the error, with a point more on one side */
#define GREATEST_LUCK 100.0 /* no error is taken to be further above what is seen */
#define MOST_LUCK 4.0   /* by which the stated error of a central derivative is raised for that */
#define LEAST_SEEN 0.03 /* of the noise of a term that is lost in it, as a floor to that fall */
#define CENTRAL_HANDICAP 1.25
#define CONVERGED 0.02   /* a sum with so small an error is believed, however far it swings */
#define WIDEST_SWING 0.6 /* of another from the trapezoid rule, over the range of its data */
#define HIDDEN 0.3       /* the share of the next two terms that adds to an error, noise or not */
#define TINY 0.25        /* and of the last one, in a table too short to have more */
#define UNCHECKED 0.1    /* and of a derivative from the fewest rows that give one */
#define HARMLESS 0.5     /* the noise that a term may add to an integral, relative to a point's */

/* What differs between first derivatives, higher ones and integrals. */
typedef struct {
    /* In standard deviations: a smaller difference may be noise. */
    double central_significant, leaning_significant;
    double second_term;                  /* its weight in an error, beside the first's */
    double central_noise, leaning_noise; /* the weight of noise in a cost */
    double leaning_handicap;             /* for each point that is added on one side */
    double high_handicap;                /* once more, on reaching HIGH_ORDER */
    double spread; /* the weight in an error of the disagreement between sums */
} caution;

static const caution for_slopes = {.central_significant = 3.5,
                                   .leaning_significant = 2.5,
                                   .second_term = 0.4,
                                   .central_noise = 2,
                                   .leaning_noise = 9,
                                   .leaning_handicap = 1.4,
                                   .high_handicap = 1.5,
                                   .spread = 0.5};
static const caution for_higher_derivatives = {.central_significant = 5.5,
                                               .leaning_significant = 2.5,
                                               .second_term = 0.4,
                                               .central_noise = 2,
                                               .leaning_noise = 9,
                                               .leaning_handicap = 1.55,
                                               .high_handicap = 1.5,
                                               .spread = 0.5};
static const caution for_integrals = {.central_significant = 3.5,
                                      .leaning_significant = 0.35,
                                      .second_term = 1.4,
                                      .central_noise = 2,
                                      .leaning_noise = 2.5,
                                      .leaning_handicap = 1.35,
                                      .high_handicap = 1,
                                      .spread = 1.5};

typedef struct {
    double sum;    /* up to and with this term */
    double raw;    /* its size */
    double size;   /* the size that such a term has here; 0 if that may be noise */
    double noise;  /* its standard deviation */
    bool central;  /* the points so far lie evenly about the centre */
    bool balanced; /* or as evenly as they can */
} term;

typedef struct {
    mo_patch *patch;
    const mo_question *question;
    const caution *caution;
    mo_entries used;
    mo_product product;
    int count, most, *points;
    term terms[MO_MAX_TERMS_IN_SERIES];
} series;

/* Positive if more of the points lie to the right of the centre. */
static inline double lean(const series *s)
{
    return s->used.low + s->used.high - 2 * s->question->centre;
}

static inline bool goes_left(const series *s)
{
    const mo_question *q = s->question;
    if (s->used.low == q->room.low || s->used.high == q->room.high)
        return s->used.low > q->room.low;
    if (lean(s) != 0)
        return lean(s) > 0;
    const double *x = s->patch->x;
    const bool left_is_nearer = q->x - x[s->used.low - 1] <= x[s->used.high + 1] - q->x;
    return q->width > 0 && s->count == 1 ? !left_is_nearer : left_is_nearer;
}

/* The size of difference i of order k, or 0 if it may be noise. */
static inline double significant(const series *s, int k, int i)
{
    const mo_patch *p = s->patch;
    const caution *c = s->caution;
    const double size = fabs(p->difference[k][i]),
                 deviations = fabs(lean(s)) > 1 ? c->leaning_significant : c->central_significant;
    return size > deviations * p->norm_ratio[k] * p->noise[k][i] ? size : 0;
}

/* One difference may be small by chance, so those beside it count too. `twin` is the one that could
 * as well have been taken, which counts in full. */
static inline double typical_difference(const series *s, int k, int twin)
{
    const mo_question *q = s->question;
    const int i = s->used.low;
    double size = significant(s, k, i);
    for (int side = -1; side <= 1; side += 2) {
        if (i + side < q->room.low || i + side + k > q->room.high)
            continue;
        const double other = (side == twin ? 1 : NEIGHBOUR) * significant(s, k, i + side);
        size = MO_MAX(size, other);
    }
    return size;
}

MO_INLINE void add_term(series *s)
{
    const mo_question *q = s->question;
    mo_patch *p = s->patch;
    const int k = s->count;
    if (k >= p->orders)
        mo_patch_deepen(p, k);
    int twin = 0;
    if (k == 0) {
        s->points[0] = s->used.low;
    } else {
        const bool left = goes_left(s);
        if (lean(s) == 0)
            twin = left ? 1 : -1;
        mo_multiply(&s->product, p->x[s->points[k - 1]] - q->x, q->functional->highest);
        s->points[k] = left ? --s->used.low : ++s->used.high;
    }
    const int i = s->used.low;
    const double basis = mo_functional_of(q->functional, &s->product), leaning = lean(s),
                 value = basis * p->difference[k][i];
    const bool blocked = leaning > 0 ? i == q->room.low : s->used.high == q->room.high;
    s->terms[s->count++] =
        (term){.sum = (k ? s->terms[k - 1].sum : 0) + value,
               .raw = fabs(value),
               .size = k < q->fewest - 1 ? 0 : fabs(basis) * typical_difference(s, k, twin),
               .noise = fabs(basis) * p->norm_ratio[k] * p->noise[k][i],
               .central = fabs(leaning) < 1,
               .balanced = fabs(leaning) < 1 || blocked};
}

/* How many terms may be computed, two of which only judge the others. */
static int most_terms(const mo_question *q)
{
    const int derivative = q->width > 0 ? 0 : q->functional->lowest,
              nearest = (int)MO_MIN(q->centre - q->room.low, q->room.high - q->centre),
              wanted = MO_MAX(derivative + HIGHEST_ONE_SIDED, 2 * nearest + 1) + 2;
    return MO_MIN(MO_MIN(wanted, derivative + MO_SPARE_POINTS), q->room.high - q->room.low + 1);
}

/* On a wild grid a polynomial can swing far outside its data, and spoil an integral. */
static bool is_tame(const series *s, int count)
{
    const double *y = s->patch->difference[0];
    double low = INFINITY, high = -INFINITY;
    for (int k = 0; k < count; k++) {
        low = MO_MIN(low, y[s->points[k]]);
        high = MO_MAX(high, y[s->points[k]]);
    }
    return fabs(s->terms[count - 1].sum) <= s->question->width * (high - low) * WIDEST_SWING;
}

/* A partial sum. */
typedef struct {
    int count;
    bool at_noise;
    double truncation, doubt; /* as the next terms give it; and with the allowance for luck */
    double handicap, cost;
} candidate;

/* How much the differences of order k vary over the points in use, relative to their size. */
static double variation(const series *s, int k)
{
    double low = INFINITY, high = -INFINITY;
    for (int i = s->used.low; i + k <= s->used.high; i++) {
        low = MO_MIN(low, s->patch->difference[k][i]);
        high = MO_MAX(high, s->patch->difference[k][i]);
    }
    return high > low ? (high - low) / fmax(fabs(low), fabs(high)) : 0;
}

/* The last term that the points allow has none to judge it. It stands for its own error, unless
 * the differences below it hardly vary, as in a fine table of a smooth function. */
static double last_truncation(const series *s)
{
    const int k = s->count - 1;
    if (k < 2)
        return 0;
    const double varies = fmax(variation(s, k - 1), variation(s, k - 2) / 2);
    return s->terms[k].size * fmin(UNJUDGED, 4 * UNJUDGED * varies * varies);
}

static double truncation_after(const series *s, int count)
{
    if (count + 1 < s->most)
        return s->terms[count].size + s->caution->second_term * s->terms[count + 1].size;
    if (count < s->most)
        return LONE * s->terms[count].size;
    return last_truncation(s);
}

/* How much of a fall that is so many times faster than usual is not believed: the power 3/4. */
static double luck_in(double fall)
{
    const double root = sqrt(fall);
    return MO_MIN(root * sqrt(root), GREATEST_LUCK);
}

/* Central stencils grow by pairs of points. An error that falls faster than usual may have done so
 * by luck, so it is put between what is seen and what was to be expected. */
static candidate weigh(const series *s, int count, const candidate *previous)
{
    const caution *k = s->caution;
    const bool pair = previous && count - previous->count > 1;
    const double truncation = truncation_after(s, count);
    candidate c = {.count = count,
                   .at_noise = truncation == 0,
                   .truncation = truncation,
                   .doubt = truncation,
                   .handicap = 1};
    if (previous) {
        const double expected = (pair ? 1 : USUAL_FALL) * previous->doubt,
                     seen = truncation + LEAST_SEEN * s->terms[MO_MIN(count, s->most - 1)].noise;
        if (seen < expected && seen > 0)
            c.doubt += seen * luck_in(expected / seen) - seen;
        c.handicap = previous->handicap * (pair ? CENTRAL_HANDICAP : k->leaning_handicap);
        const int high = s->question->fewest + HIGH_ORDER;
        if (previous->count < high && count >= high)
            c.handicap *= k->high_handicap;
    }
    const double noise = (pair ? k->central_noise : k->leaning_noise) * s->terms[count - 1].noise;
    c.cost = (c.doubt + noise) * c.handicap;
    const bool converged =
        truncation <= CONVERGED * fabs(s->terms[count - 1].sum) && count < s->most;
    if (previous && s->question->width > 0 && !converged && !is_tame(s, count))
        c.cost = INFINITY;
    return c;
}

/* Terms that are lost in the noise still remove a bias: from an integral, and from a central
 * derivative of high order, whose noise they hardly raise. */
static int with_harmless_terms(series *s, int count)
{
    const mo_question *q = s->question;
    if (q->width == 0) {
        const bool central = s->count == count + 2 && fabs(lean(s)) < 1;
        return central && count >= q->fewest + HIGH_ORDER ? s->count : count;
    }
    const double allowed = HARMLESS * q->width * s->patch->noise[0][s->points[0]];
    const int wanted = MO_MIN(s->most, MO_MAX(UNBIASED_POINTS, count + 2));
    for (int k = count; k < wanted; k++) {
        if (k == s->count)
            add_term(s);
        if (s->terms[k].noise > allowed)
            break;
        count = s->terms[k].balanced ? k + 1 : count;
    }
    return count;
}

/* Moves the answer towards the other sums, by the inverse fourth powers of their costs. */
static void blend(const series *s, const candidate *all, int count, const candidate *best,
                  mo_answer *answer)
{
    double shift = 0, spread = 0, total = 0;
    for (const candidate *c = all; c < all + count; c++) {
        const double ratio = best->cost / c->cost, weight = (ratio * ratio) * (ratio * ratio),
                     change = s->terms[c->count - 1].sum - answer->value;
        if (weight > 0) {
            total += weight;
            shift += weight * change;
            spread += weight * fabs(change);
        }
    }
    if (total > 0) {
        answer->value += shift / total;
        answer->truncation += s->caution->spread * spread / total;
    }
}

/* Returns how many there are: at least one. */
static int list_candidates(series *s, candidate *all)
{
    const mo_question *q = s->question;
    const int fewest = MO_MIN(q->fewest, s->most),
              last = s->most == q->room.high - q->room.low + 1 ? s->most : s->most - 2;
    int count = 0;
    for (int m = fewest; m <= last && (count == 0 || !all[count - 1].at_noise); m++) {
        while (s->count < MO_MIN(m + 2, s->most))
            add_term(s);
        if (s->terms[m - 1].balanced || (q->width > 0 && m == fewest) ||
            (m == last && count == 0)) {
            all[count] = weigh(s, m, count > 0 ? &all[count - 1] : NULL);
            count++;
        }
    }
    return count;
}

/* Terms that fell steadily into the noise have gone on falling beneath it. A central sum, or a long
 * one, leaves little room for luck. */
static double stated_doubt(const series *s, const candidate *all, const candidate *best)
{
    double doubt = best->doubt;
    if (best->at_noise && best >= all + 2)
        doubt = fmin(doubt, best[-1].truncation * (best[-1].truncation / best[-2].truncation));
    if (s->question->width == 0 && best->count < s->count &&
        (s->terms[best->count - 1].central || best->count >= MANY_POINTS))
        doubt = fmin(doubt, MOST_LUCK * best->truncation + s->terms[best->count].noise);
    return doubt;
}

static const caution *caution_for(const mo_question *q)
{
    if (q->width > 0)
        return &for_integrals;
    return q->functional->lowest > 1 ? &for_higher_derivatives : &for_slopes;
}

void mo_series_sum(mo_patch *patch, const mo_question *q, mo_answer *answer)
{
    const int nearest = MO_MAX(q->room.low, MO_MIN((int)ceil(q->centre - 0.5), q->room.high));
    series s; /* too large to clear for every point */
    s.patch = patch;
    s.question = q;
    s.caution = caution_for(q);
    s.used = (mo_entries){.low = nearest, .high = nearest};
    s.product.degree = s.count = 0;
    s.product.taylor[0] = 1;
    s.most = most_terms(q);
    s.points = answer->points;
    add_term(&s);

    candidate all[MO_MAX_TERMS_IN_SERIES];
    const int count = list_candidates(&s, all);
    const candidate *best = all;
    for (int i = 1; i < count; i++)
        best = all[i].cost < best->cost ? &all[i] : best;
    answer->at_noise = best->at_noise;
    answer->truncation = stated_doubt(&s, all, best);
    answer->count = best->count;

    /* A table too short to judge anything gets the textbook's rule. */
    const bool tiny = patch->count <= MO_TINY_TABLE && s.count == patch->count && !best->at_noise &&
                      (q->width == 0 || is_tame(&s, s.count));
    if (tiny) {
        answer->count = s.count;
        answer->truncation = s.count > 2 ? TINY * s.terms[s.count - 1].raw : 0;
    } else if (best->at_noise) {
        answer->count = with_harmless_terms(&s, best->count);
    }
    answer->value = s.terms[answer->count - 1].sum;
    if (q->width == 0 && patch->count == q->fewest)
        answer->truncation = UNCHECKED * fabs(answer->value);
    if (!tiny && !best->at_noise)
        blend(&s, all, count, best, answer);
    for (int k = answer->count; k < MO_MIN(answer->count + 2, s.count); k++)
        answer->truncation += HIDDEN * s.terms[k].raw;
}
