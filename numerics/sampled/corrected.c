/* Integrates by the trapezoid rule and its Euler-Maclaurin corrections, of an order that is chosen
 * at each node. Over an interval of length h,
 *
 *     integral = h (y0 + y1)/2 + C(0) - C(1),    C = h^2 y'/12 - h^4 y'''/720 + ...
 *
 * Each node takes C for both of its intervals from one polynomial. On an even grid they cancel,
 * whatever its order, so a peak is integrated as well as the trapezoid rule does it. */
#include "sampled/quadrature.h"

#include "sampled/consensus.h"
#include "sampled/crossing.h"
#include "sampled/node.h"
#include "sampled/series.h"

#include <math.h>
#include <stdlib.h>

enum { PARTS = 16, PATCHES_PER_THREAD = 16 };

#define TRUNCATION_MARGIN 4.0 /* the error is so many times the estimate of truncation */
#define NOISE_MARGIN 3.0      /* plus so many standard deviations of the noise */
#define EXACT 1e-15 /* of the integral of |y|: no other rule can improve on so small an error */

/* The error that each kind of evidence is likely to stand for. */
#define LIKELY_DOUBT 0.33
#define LIKELY_CROSSING 0.4  /* the doubt of an interval with a break, beside that of a node */
#define LIKELY_ALIASING 0.02 /* and so for what a node leaves unresolved */
#define LIKELY_JUMP 0.42
#define LIKELY_NOISE 0.45
#define LIKELY_ADDED_NOISE 0.75

/* A sum of squares, in units of its largest term so that it neither overflows nor vanishes. */
typedef struct {
    double unit, sum;
} squares;

static inline void add_square(squares *s, double part)
{
    if (part > s->unit) {
        s->sum = 1 + s->sum * (s->unit / part) * (s->unit / part);
        s->unit = part;
    } else if (part > 0) {
        s->sum += (part / s->unit) * (part / s->unit);
    }
}

static double root_of(squares s)
{
    return s.unit * sqrt(s.sum);
}

/* Lengths are in the units of x. */
typedef struct {
    double doubt;               /* of the net corrections */
    double unresolved;          /* what the samples may miss */
    squares scatter;            /* of the parts of those two */
    double jumps;               /* what the place of each jump within its interval can change */
    squares noise, added_noise; /* of the trapezoid rule, and of the corrections */
    double size, bracket;
    mo_survey survey;
} evidence;

static void add_node(evidence *e, const mo_node *n, double share)
{
    e->doubt += share * n->doubt;
    e->unresolved += share * n->unresolved;
    add_square(&e->scatter, share * (n->doubt + LIKELY_ALIASING * n->unresolved));
    add_square(&e->added_noise, share * n->noise);
}

typedef struct {
    mo_samples samples;
    mo_noise noise;
    size_t intervals;
    double *corrections; /* for each interval */
    size_t group;        /* so many intervals share an entry of `doubts`: one, or a patch of them */
    double *doubts;
} task;

static void run_patch(const task *t, mo_patch *p, size_t patch, evidence *e)
{
    const mo_abscissa *a = t->samples.abscissa;
    const size_t first = patch * MO_PATCH_CORE, end = MO_MIN(t->intervals, first + MO_PATCH_CORE);
    mo_patch_load(p, t->samples, &t->noise,
                  (mo_span){.first = (ptrdiff_t)first, .last = (ptrdiff_t)end}, 0);
    const double unit = fabs(p->unit), *y = p->difference[0];
    int i = (int)((ptrdiff_t)first - p->first);
    mo_node left = mo_node_at(p, i);
    if (first == 0 && a->ends[0] != MO_PERIODIC) {
        add_node(e, &left, unit);
        e->survey.closure[0] = left.order;
    }
    const mo_entries core = {.low = i + 1, .high = i + (int)(end - first)};
    mo_quiet_slopes slopes;
    const bool quiet = a->n >= MO_LONG_LINE && mo_find_quiet_slopes(p, core, MO_QUIET_NODE_ORDER,
                                                                    MO_QUIET_NODE_ORDER, &slopes);
    for (size_t j = first; j < end; j++, i++) {
        const mo_node right =
            quiet ? mo_quiet_node_at(p, core, &slopes, (int)(j - first)) : mo_node_at(p, i + 1);
        const double h = (p->x[i + 1] - p->x[i]) * unit;
        mo_crossing c = {.correction = left.after - right.before};
        if (p->breaks[i] == MO_BREAK_AFTER)
            c = mo_cross_break(p, i);
        t->corrections[j] = c.correction * p->unit;
        t->doubts[j / t->group] +=
            (left.doubt + left.noise + right.doubt + right.noise + c.doubt) * unit;
        add_node(e, &right, unit);
        e->doubt += c.doubt * unit;
        e->jumps += c.unknown * unit;
        if (c.doubt > 0)
            add_square(&e->scatter, LIKELY_CROSSING * c.doubt * unit);
        add_square(&e->noise, h * MO_MAX(p->noise[0][i], p->noise[0][i + 1]));
        e->bracket += h * fabs(y[i + 1] - y[i]) / 2;
        e->size += h * MO_MAX(fabs(y[i]), fabs(y[i + 1]));
        e->survey.by_order[MO_MIN(right.order - right.order % 2, MO_HIGHEST_SURVEYED)]++;
        left = right;
    }
    if (end == t->intervals)
        e->survey.closure[1] = left.order;
}

static bool run_part(const task *t, size_t first, size_t end, evidence *e)
{
    mo_patch *p = malloc(sizeof *p);
    for (size_t patch = first; p && patch < end; patch++)
        run_patch(t, p, patch, e);
    const bool done = p != NULL;
    free(p);
    return done;
}

static bool run_patches(const task *t, evidence *all)
{
    const size_t patches = (t->intervals + MO_PATCH_CORE - 1) / MO_PATCH_CORE,
                 parts = MO_MIN(patches / PATCHES_PER_THREAD, PARTS);
    if (parts < 2)
        return run_part(t, 0, patches, all);
    evidence each[PARTS] = {0};
    bool done = true;
#pragma omp parallel for schedule(dynamic) reduction(&& : done)
    for (size_t i = 0; i < parts; i++)
        done = run_part(t, i * patches / parts, (i + 1) * patches / parts, &each[i]) && done;
    for (const evidence *e = each; e < each + parts; e++) {
        all->doubt += e->doubt;
        all->unresolved += e->unresolved;
        all->jumps += e->jumps;
        add_square(&all->scatter, root_of(e->scatter));
        all->bracket += e->bracket;
        all->size += e->size;
        add_square(&all->noise, root_of(e->noise));
        add_square(&all->added_noise, root_of(e->added_noise));
        mo_survey_merge(&all->survey, &e->survey);
    }
    return done;
}

static double trapezoid(mo_samples s, size_t j)
{
    const mo_point left = mo_sample(s, (ptrdiff_t)j), right = mo_sample(s, (ptrdiff_t)j + 1);
    return (s.abscissa->x ? right.x - left.x : s.abscissa->step) * (left.y / 2 + right.y / 2);
}

/* The rounding of a staircase is independent only from one stair to the next. */
static double staircase_error(const task *t)
{
    const mo_samples s = t->samples;
    squares total = {0};
    for (size_t j = 1, start = 0; t->noise.staircase > 0 && j <= t->intervals; j++) {
        if (j < t->intervals && s.y[j * s.stride] == s.y[start * s.stride])
            continue;
        add_square(&total, fabs(mo_abscissa_at(s.abscissa, (double)j) -
                                mo_abscissa_at(s.abscissa, (double)start)));
        start = j;
    }
    return root_of(total) * t->noise.staircase;
}

/* The likely size of the error. Unlike the estimate that is printed, it has no margin. */
static double deviation_of(const evidence *e)
{
    return hypot(
        hypot(LIKELY_DOUBT * root_of(e->scatter), LIKELY_JUMP * e->jumps),
        hypot(LIKELY_NOISE * root_of(e->noise), LIKELY_ADDED_NOISE * root_of(e->added_noise)));
}

/* Shares a change of the integral among its parts, by how much each is in doubt. */
static void share_out(const task *t, double change)
{
    const double doubts = mo_total(t->doubts, (t->intervals + t->group - 1) / t->group);
    for (size_t first = 0; doubts > 0 && first < t->intervals; first += t->group) {
        const size_t count = MO_MIN(t->group, t->intervals - first);
        const double part = change * (t->doubts[first / t->group] / doubts) / (double)count;
        for (size_t j = first; j < first + count; j++)
            t->corrections[j] += part;
    }
}

/* Turns the corrections into the parts of the integral, and puts their sum to the vote. */
static void settle(const task *t, const evidence *e, mo_integral *integral)
{
    const double correction = mo_total(t->corrections, t->intervals);
    for (size_t j = 0; j < t->intervals; j++)
        t->corrections[j] += trapezoid(t->samples, j);
    integral->value = mo_total(t->corrections, t->intervals);
    const mo_rules rules = {.trapezoid = integral->value - correction,
                            .corrected = integral->value,
                            .deviation = deviation_of(e),
                            .bracket = e->bracket};
    if (t->samples.abscissa->n <= MO_TINY_TABLE || !(rules.deviation > EXACT * e->size))
        return;
    const mo_vote winner = mo_consensus(t->samples, rules);
    if (winner.rule == MO_CORRECTED_RULE)
        return;
    share_out(t, winner.value - rules.corrected);
    integral->rule = winner.rule;
    integral->value = mo_total(t->corrections, t->intervals);
    integral->error += fabs(winner.value - rules.corrected);
}

mo_status mo_integrate_adaptively(mo_samples s, double *pieces, mo_integral *integral,
                                  mo_error *error)
{
    const size_t count = mo_intervals(s.abscissa),
                 group = count <= MO_MOST_FOR_SPLINES ? 1 : MO_PATCH_CORE;
    task t = {.samples = s,
              .intervals = count,
              .corrections = pieces,
              .group = group,
              .doubts = calloc(count / group + 1, sizeof(double))};
    mo_noise_measure(&t.noise, s);
    evidence e = {0};
    if (!t.doubts || !run_patches(&t, &e)) {
        free(t.doubts);
        return MO_NO_MEMORY(error);
    }
    const double stairs = staircase_error(&t);
    if (stairs > root_of(e.noise))
        e.noise = (squares){.unit = stairs, .sum = 1};

    const double noise =
        NOISE_MARGIN * hypot(root_of(e.noise), root_of(e.added_noise)) + 2 * DBL_EPSILON * e.size;
    *integral =
        (mo_integral){.error = TRUNCATION_MARGIN * (e.doubt + e.unresolved) + e.jumps + noise,
                      .noise = noise,
                      .size = e.size,
                      .intervals = count,
                      .orders = mo_survey_orders(&e.survey)};
    settle(&t, &e, integral);
    free(t.doubts);
    return MO_OK;
}
