/* Finds the corrections at a node, from Newton's series about it. */
#include "sampled/node.h"

#include "sampled/series.h"

#include <math.h>

#define ALIASING 0.1 /* the share of a node's doubt that stays though its corrections cancel */
#define MILD 4.0 /* steps within this factor of each other do not raise the noise of a stencil */

/* B(2k)/2k, which multiplies h^2k and Taylor coefficient 2k - 1. */
static const double bernoulli[] = {1.0 / 12,   -1.0 / 120,     1.0 / 252,
                                   -1.0 / 240, 1.0 / 132,      -691.0 / 32760,
                                   1.0 / 12,   -3617.0 / 8160, 43867.0 / 14364};

/* The correction for an interval of length `after`, less that for one of length `before`. */
static void correction_between(mo_functional *f, double before, double after)
{
    double power_before = 1, power_after = 1;
    f->lowest = 1;
    f->stride = 2;
    f->highest = 2 * (int)MO_COUNT(bernoulli) - 1;
    for (size_t k = 0; k < MO_COUNT(bernoulli); k++) {
        power_before *= before * before;
        power_after *= after * after;
        f->weights[2 * k + 1] = bernoulli[k] * (power_after - power_before);
    }
}

/* The node, seen from the intervals within `from`. */
static mo_node correct_node(mo_patch *p, int i, mo_entries from)
{
    const mo_entries room = mo_patch_unbroken(p, from, MO_SPARE_POINTS);
    const double before = i > room.low ? p->x[i] - p->x[i - 1] : 0,
                 after = i < room.high ? p->x[i + 1] - p->x[i] : 0, longer = MO_MAX(before, after),
                 shorter = MO_MIN(before, after);
    if (longer == 0)
        return (mo_node){.order = 2};
    mo_functional f;
    correction_between(&f, 0, longer);
    const mo_question q = {
        .functional = &f, .centre = i, .x = p->x[i], .room = room, .fewest = 2, .width = longer};
    mo_answer a;
    mo_series_sum(p, &q, &a);

    mo_noisy_value net = {0};
    if (before != after) {
        correction_between(&f, before, after);
        net = mo_patch_evaluate(p, &f, q.x, a.points, a.count);
    }
    const double uneven = 1 - (shorter / longer) * (shorter / longer);
    mo_node n = {.before = before >= after ? a.value : a.value - net.value,
                 .after = before >= after ? a.value + net.value : a.value,
                 .doubt = uneven * a.truncation,
                 .unresolved = (1 - uneven) * ALIASING * a.truncation,
                 .noise = net.noise,
                 .order = a.count};
    if (room.high - room.low == 1) /* a straight line, with nothing to check it */
        n.doubt = fabs(a.value);
    n.before = before > 0 ? n.before : 0;
    n.after = after > 0 ? n.after : 0;
    return n;
}

mo_node mo_node_at(mo_patch *p, int i)
{
    if (p->breaks[i] != MO_BREAK_AT)
        return correct_node(p, i, (mo_entries){.low = i, .high = i});
    const mo_node left = correct_node(p, i, (mo_entries){.low = i - 1, .high = i});
    mo_node n = correct_node(p, i, (mo_entries){.low = i, .high = i + 1});
    n.before = left.before;
    n.doubt += left.doubt;
    n.noise = hypot(n.noise, left.noise);
    return n;
}

static bool has_mild_steps(const mo_patch *p, int i)
{
    double least = INFINITY, most = 0;
    for (int k = i - MO_QUIET_NODE_ORDER / 2; !p->even && k < i + MO_QUIET_NODE_ORDER / 2; k++) {
        least = MO_MIN(least, p->x[k + 1] - p->x[k]);
        most = MO_MAX(most, p->x[k + 1] - p->x[k]);
    }
    return most <= MILD * least;
}

/* Takes the quartic through five points, whose slope is known already. */
mo_node mo_quiet_node_at(mo_patch *p, mo_entries core, const mo_quiet_slopes *slopes, int j)
{
    const int i = core.low + j;
    if (!has_mild_steps(p, i))
        return mo_node_at(p, i);
    const double slope = slopes->values[j];
    const double *x = p->x + i, before = x[0] - x[-1], after = x[1] - x[0];
    const double cubic =
        p->difference[3][i - 2] + p->difference[4][i - 2] * ((x[0] - x[-2]) + before - after);
    const double square[] = {before * before, after * after};
    return (mo_node){.before =
                         square[0] * (bernoulli[0] * slope + bernoulli[1] * square[0] * cubic),
                     .after = square[1] * (bernoulli[0] * slope + bernoulli[1] * square[1] * cubic),
                     .noise = bernoulli[0] * fabs(square[1] - square[0]) * slopes->noise[j],
                     .order = MO_QUIET_NODE_ORDER + 1};
}
