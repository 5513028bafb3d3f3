/* Lets the usual rules vote on an integral.
 *
 * On a coarse or noisy table several rules lie within the error of the corrected trapezoid rule,
 * and any of them may be the best. Each votes with the probability that the integral lies near it.
 * The weighted median of the votes is then the value least likely to be far worse than one of them,
 * and is on average within a few percent as accurate as the corrected rule. Where the table
 * resolves its function the others lie many deviations off, and have no say. */
#include "sampled/consensus.h"

#include "sampled/interpolant.h"
#include "sampled/seamless.h"

#include <math.h>

#define TRAPEZOID_VOTE 2.0 /* beside a spline's */
#define OWN_VOTE 0.1       /* of the corrected rule, which also sets the weights of the others */
#define WIDEST_SWING 1.0   /* in brackets: a spline that is further off has no vote */
#define WIDTH 1.4          /* of the distribution of the integral, in deviations */
#define DOUBTFUL 100.0     /* deviations: a seamless table does without a smaller correction */

const char *const mo_rule_names[] = {[MO_CORRECTED_RULE] = "corrected",
                                     [MO_TRAPEZOID_RULE] = "trapezoid",
                                     [MO_CUBIC_RULE] = "cubic-spline",
                                     [MO_QUINTIC_RULE] = "quintic-spline"};

/* Weighs a value by Student's distribution with two degrees of freedom. */
static mo_vote vote_of(mo_rule rule, double value, mo_rules rules)
{
    const double distance = (value - rules.corrected) / (WIDTH * rules.deviation),
                 spread = 1 + distance * distance,
                 weight = rule == MO_TRAPEZOID_RULE ? TRAPEZOID_VOTE : 1;
    return (mo_vote){.rule = rule, .value = value, .weight = weight / (spread * sqrt(spread))};
}

/* The vote whose weighted distance from all the others is least; the first of equals. */
static mo_vote weighted_median(const mo_vote *votes, size_t count)
{
    mo_vote median = votes[0];
    double least = INFINITY;
    for (size_t i = 0; i < count; i++) {
        double distance = 0;
        for (size_t k = 0; k < count; k++)
            distance += votes[k].weight * fabs(votes[k].value - votes[i].value);
        if (distance < least) {
            least = distance;
            median = votes[i];
        }
    }
    return median;
}

mo_vote mo_consensus(mo_samples s, mo_rules rules)
{
    const mo_abscissa *a = s.abscissa;
    if (fabs(rules.trapezoid - rules.corrected) <= DOUBTFUL * rules.deviation && mo_is_seamless(s))
        return (mo_vote){.rule = MO_TRAPEZOID_RULE, .value = rules.trapezoid};
    const bool has_splines =
        a->n <= MO_MOST_FOR_SPLINES && a->ends[0] == MO_POLYNOMIAL && a->ends[1] == MO_POLYNOMIAL;
    /* Without the splines, the corrected rule votes in their place. */
    mo_vote votes[MO_COUNT(mo_rule_names)] = {
        {.rule = MO_CORRECTED_RULE, .value = rules.corrected, .weight = has_splines ? OWN_VOTE : 1},
        vote_of(MO_TRAPEZOID_RULE, rules.trapezoid, rules)};
    size_t count = 2;
    for (int degree = 3; has_splines && degree <= 5 && (size_t)degree < a->n; degree += 2) {
        const double value = mo_interpolant_integral(s, degree);
        if (fabs(value - rules.trapezoid) <= WIDEST_SWING * rules.bracket)
            votes[count++] = vote_of(degree == 3 ? MO_CUBIC_RULE : MO_QUINTIC_RULE, value, rules);
    }
    return weighted_median(votes, count);
}
