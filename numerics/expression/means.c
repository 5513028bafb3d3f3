/* Integrates one axis within another. Each is cut where a switch turns, and each piece gets one of
 * Gauss's rules.
 *
 * A switch that also uses an inner axis turns along a curve. The cuts are then the two ends of that
 * curve's shadow, which is where the inner integral has its kinks.
 *
 * On several axes only so many pieces can be afforded. A formula that needs more, and is a grain
 * that hides nothing, gets a scattered point in each of many equal parts instead. */
#include "expression/means.h"

#include "expression/grain.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_PIECES = 100000,
    MOST_NESTED_PIECES = 64,
    MOST_HALVINGS = 40,
    MOST_SPLITS = 4000,
    MOST_LEAPS = 16
};
enum { LEAST_SAMPLES = 256, TELLING_PIECES = 3, TELLING_HALVINGS = 10, MOST_PIECES_IN_ALL = 4096 };

#define RARE_GAP 0.0625 /* of a stretch */
#define GAUSS_2 0.5773502691896258

typedef enum {
    PLAIN_RULE,  /* two points */
    FINE_RULE,   /* six */
    ROUNDED_RULE /* six in the angle of a half circle, for ends like a square root */
} rule;

static const double six_nodes[] = {0.2386191860831969, 0.6612093864662645, 0.9324695142031521},
                    six_weights[] = {0.4679139345726910, 0.3607615730481386, 0.1713244923791704};

mo_status mo_integrand_make(const mo_expression *formula, const mo_expression *mask, bool kinks,
                            mo_integrand *f, mo_error *error)
{
    *f = (mo_integrand){.formula = formula, .mask = mask};
    mo_switch_choice choice = {.kinks = kinks,
                               .needs = mo_variable_bit(MO_CELL_AXES) - 1,
                               .allowed = mo_variable_bit(MO_SWITCH_VARIABLES) - 1};
    if (formula)
        MO_TRY(mo_switches_add(&f->switches, formula, choice, error));
    f->own_switches = f->switches.count;
    choice.kinks = false;
    if (mask)
        MO_TRY(mo_switches_add(&f->switches, mask, choice, error));
    f->uses = (formula ? mo_expression_uses(formula) : 0) | (mask ? mo_expression_uses(mask) : 0);

    mo_graph g = {0};
    bool made = true;
    for (size_t a = 0; formula && a < MO_CELL_AXES; a++) {
        const size_t slope = mo_graph_slope(&g, mo_graph_import(&g, formula, NULL), a),
                     bend = mo_graph_slope(&g, slope, a);
        if (mo_graph_is(&g, bend, 0))
            continue;
        f->bends[a] = mo_graph_extract(&g, bend);
        made &= f->bends[a] != NULL;
    }
    mo_graph_clear(&g);
    return made ? MO_OK : MO_NO_MEMORY(error);
}

void mo_integrand_clear(mo_integrand *f)
{
    mo_switches_clear(&f->switches);
    for (size_t a = 0; a < MO_CELL_AXES; a++)
        free(f->bends[a]);
}

void mo_cell_box(const mo_cell *cell, mo_interval box[MO_CELL_VARIABLES])
{
    for (size_t v = 0; v < MO_CELL_VARIABLES; v++) {
        box[v] = (mo_interval){cell->at[v], cell->at[v]};
        if (v >= MO_CELL_AXES || cell->counts[v] == 0)
            continue;
        const mo_interval first = cell->stretches[v][0].span,
                          last = cell->stretches[v][cell->counts[v] - 1].span;
        box[v] = (mo_interval){fmin(first.low, last.low), fmax(first.high, last.high)};
    }
}

typedef struct {
    const mo_integrand *f;
    const mo_cell *cell;
    size_t levels, axes[MO_CELL_AXES]; /* from the outermost */
    size_t splits, pieces;
    bool probed, grainy;                        /* the second ends the cutting */
    size_t grainy_level, samples[MO_CELL_AXES]; /* the second for each level, once it is sampled */
    uint64_t scatter;
    mo_interval box[MO_CELL_VARIABLES]; /* a point on the outer axes, and whole on the inner ones */
    double at[MO_CELL_VARIABLES];
} integration;

/* Weighted sums: of the formula, of the mask, and of 1. */
typedef struct {
    double value, inside, all;
} sums;

static mo_mean mean_from(integration *s, size_t level);

static double weight_at(const mo_stretch *stretch, double x)
{
    const double along = (x - stretch->span.low) / (stretch->span.high - stretch->span.low);
    return stretch->weights[0] + along * (stretch->weights[1] - stretch->weights[0]);
}

static void add_point(integration *s, size_t level, const mo_stretch *stretch, double x,
                      double weight, sums *total)
{
    const size_t a = s->axes[level];
    weight *= weight_at(stretch, x);
    s->at[a] = x;
    s->box[a] = (mo_interval){x, x};
    const mo_mean inner = mean_from(s, level + 1);
    total->all += weight;
    if (inner.share == 0 || weight == 0)
        return;
    total->inside += weight * inner.share;
    if (a != s->cell->harmonic)
        total->value += weight * inner.share * inner.mean;
    else /* what is negative must not hide in the mean */
        total->value += inner.mean >= 0 ? weight * inner.share / inner.mean : NAN;
}

static void apply_rule(integration *s, size_t level, const mo_stretch *stretch, mo_interval piece,
                       rule r, sums *total)
{
    const double middle = (piece.low + piece.high) / 2, half = (piece.high - piece.low) / 2;
    for (size_t i = 0; i < (r == PLAIN_RULE ? 1 : MO_COUNT(six_nodes)); i++) {
        double node = r == PLAIN_RULE ? GAUSS_2 : six_nodes[i],
               weight = r == PLAIN_RULE ? 1 : six_weights[i];
        if (r == ROUNDED_RULE) {
            weight *= M_PI / 2 * cos(M_PI / 2 * node);
            node = sin(M_PI / 2 * node);
        }
        add_point(s, level, stretch, middle - half * node, half * weight, total);
        add_point(s, level, stretch, middle + half * node, half * weight, total);
    }
}

/* For when the pieces promise to be too many. It is done once for a cell. */
static void probe_for_grain(integration *s)
{
    if (s->probed || s->levels == 1 || !s->f->formula)
        return;
    s->probed = true;
    mo_interval box[MO_CELL_VARIABLES];
    mo_cell_box(s->cell, box);
    s->scatter = mo_scatter_seed(box, MO_CELL_AXES);
    for (size_t level = s->levels; level-- > 0 && !s->grainy;) {
        s->grainy_level = level;
        s->grainy = mo_is_grainy(s->f->formula, s->cell->harmonic < MO_CELL_AXES, box,
                                 MO_CELL_VARIABLES, s->axes[level], &s->scatter);
    }
}

static bool bends_too_much(integration *s, size_t a, mo_interval piece)
{
    if (s->cell->most_bend == 0 || isinf(s->cell->most_bend) || !s->f->bends[a] ||
        s->splits > MOST_SPLITS)
        return false;
    s->box[a] = piece;
    double most = s->cell->most_bend;
    if (a == s->cell->harmonic) /* what counts is then the relative change */
        most = fmin(most, mo_expression_bounds(s->f->formula, s->box, 0).low);
    const double length = piece.high - piece.low;
    return mo_magnitude(mo_expression_bounds(s->f->bends[a], s->box, 0)) * length * length > most;
}

static void add_piece(integration *s, size_t level, const mo_stretch *stretch, mo_interval piece,
                      rule r, size_t halvings, sums *total)
{
    if (halvings == TELLING_HALVINGS || s->splits == MOST_SPLITS)
        probe_for_grain(s);
    if (s->grainy)
        return;
    if (halvings == MOST_HALVINGS || !bends_too_much(s, s->axes[level], piece)) {
        apply_rule(s, level, stretch, piece, r, total);
        return;
    }
    const double middle = (piece.low + piece.high) / 2;
    s->splits++;
    add_piece(s, level, stretch, (mo_interval){piece.low, middle}, r, halvings + 1, total);
    add_piece(s, level, stretch, (mo_interval){middle, piece.high}, r, halvings + 1, total);
}

/* What a switch has yet to do along a stretch. */
typedef struct {
    bool curved;        /* it uses an inner axis, and turns within `shadow` */
    bool tangent;       /* its curve may run along an inner axis */
    mo_interval shadow; /* otherwise both ends are its next root */
    double last_root;   /* or where the stretch began */
} course;

static course plot_course(integration *s, size_t level, const mo_switch *sw, mo_interval rest)
{
    const size_t a = s->axes[level];
    const mo_variable_set uses = mo_expression_uses(sw->value);
    course c = {.shadow = {INFINITY, INFINITY}, .last_root = rest.low};
    if (!(uses & mo_variable_bit(a)))
        return c;
    s->box[a] = rest;
    for (size_t inner = level + 1; inner < s->levels; inner++) {
        if (!(uses & mo_variable_bit(s->axes[inner])))
            continue;
        const mo_bounds slope = mo_expression_bounds(sw->slopes[s->axes[inner]], s->box, 0);
        c.curved = true;
        c.tangent |= slope.low <= 0 && slope.high >= 0;
    }
    if (c.curved)
        c.shadow = mo_switch_extent(sw, s->box, a);
    else
        c.shadow.low = c.shadow.high = mo_switch_root(sw, s->box, a);
    return c;
}

/* From a root on. Where roots are dense, most of the search is saved by looking near by first. */
static course plot_onward(integration *s, size_t level, const mo_switch *sw, course before,
                          mo_interval rest)
{
    const double near = rest.low + 1.5 * (rest.low - before.last_root);
    if (near - rest.low < (rest.high - rest.low) / 4) {
        const course c = plot_course(s, level, sw, (mo_interval){rest.low, near});
        if (isfinite(c.shadow.low))
            return c;
    }
    return plot_course(s, level, sw, rest);
}

/* Whether a switch leaves a good part of the stretch alone before its next root. */
static bool is_rare(const course *c, const mo_stretch *stretch)
{
    return !c->curved &&
           c->shadow.low - c->last_root > RARE_GAP * (stretch->span.high - stretch->span.low);
}

/* The pieces since a rare root, or since the start of the stretch. */
typedef struct {
    double from;
    size_t pieces;
    sums before;
} series;

static double weight_between(const mo_stretch *stretch, double from, double to)
{
    return (to - from) * weight_at(stretch, (from + to) / 2);
}

/* Past so many jumps, what lies between x and the next root of another kind is taken to be like
 * the series.
 * Returns where that ends. */
static double extrapolate(const mo_stretch *stretch, const course *courses, size_t count,
                          const series *seen, double x, sums *total)
{
    double end = stretch->span.high;
    for (const course *c = courses; c < courses + count; c++)
        if (!c->curved && (c->last_root <= seen->from || is_rare(c, stretch)))
            end = fmin(end, c->shadow.low);
    const double more =
        x > seen->from ? weight_between(stretch, x, end) / weight_between(stretch, seen->from, x)
                       : 0;
    total->value += more * (total->value - seen->before.value);
    total->inside += more * (total->inside - seen->before.inside);
    total->all += more * (total->all - seen->before.all);
    return end;
}

/* Brings the courses up to x, and says whether a rare root lies there. */
static bool pass_roots(integration *s, size_t level, const mo_stretch *stretch, course *courses,
                       double x)
{
    const double end = stretch->span.high,
                 gap = 4 * DBL_EPSILON * fmax(fabs(stretch->span.low), fabs(end));
    bool rare = false;
    for (size_t i = 0; i < s->f->switches.count; i++) {
        course *c = &courses[i];
        if (c->curved || c->shadow.low > x)
            continue;
        rare |= is_rare(c, stretch);
        *c = plot_onward(s, level, &s->f->switches.at[i], *c, (mo_interval){x + gap, end});
        c->last_root = x;
        rare |= is_rare(c, stretch);
    }
    return rare;
}

static void add_stretch(integration *s, size_t level, const mo_stretch *stretch, sums *total)
{
    if (s->grainy)
        return;
    const mo_switches *list = &s->f->switches;
    const double end = stretch->span.high;
    course courses[list->count + 1];
    for (size_t i = 0; i < list->count; i++)
        courses[i] = plot_course(s, level, &list->at[i], stretch->span);
    double x = stretch->span.low;
    series seen = {.from = x, .before = *total};
    for (size_t leaps = 0; x < end && !s->grainy;) {
        if (pass_roots(s, level, stretch, courses, x))
            seen = (series){.from = x, .before = *total};
        if (seen.pieces == (s->levels > 1 ? MOST_NESTED_PIECES : MOST_PIECES)) {
            const size_t heeded = ++leaps < MOST_LEAPS ? list->count : 0;
            x = extrapolate(stretch, courses, heeded, &seen, x, total);
            seen = (series){.from = x, .before = *total};
            continue;
        }
        const double share = (x - seen.from) / (end - stretch->span.low);
        if ((seen.pieces >= TELLING_PIECES && (double)seen.pieces > share * MOST_NESTED_PIECES) ||
            ++s->pieces > MOST_PIECES_IN_ALL)
            probe_for_grain(s);
        double next = end;
        rule r = s->cell->most_bend > 0 ? FINE_RULE : PLAIN_RULE;
        for (const course *c = courses; c < courses + list->count; c++) {
            if (c->shadow.low > x) {
                next = fmin(next, c->shadow.low);
            } else if (c->shadow.high > x) {
                next = fmin(next, c->shadow.high);
                r = c->tangent ? ROUNDED_RULE : r;
            }
        }
        add_piece(s, level, stretch, (mo_interval){x, next}, r, 0, total);
        x = next;
        seen.pieces++;
    }
}

static void sample_stretch(integration *s, size_t level, const mo_stretch *stretch, sums *total)
{
    const size_t count = MO_MAX(s->samples[level] / s->cell->counts[s->axes[level]], 1);
    const double width = (stretch->span.high - stretch->span.low) / (double)count;
    for (size_t i = 0; i < count; i++)
        add_point(s, level, stretch,
                  stretch->span.low + ((double)i + mo_scatter(&s->scatter)) * width, width, total);
}

static mo_mean mean_from(integration *s, size_t level)
{
    const mo_integrand *f = s->f;
    if (level == s->levels) {
        if (f->mask && mo_expression_at(f->mask, s->at) == 0)
            return (mo_mean){.mean = NAN, .share = 0};
        return (mo_mean){.mean = f->formula ? mo_expression_at(f->formula, s->at) : 1, .share = 1};
    }
    const size_t a = s->axes[level];
    const mo_interval whole = s->box[a];
    sums total = {0};
    for (size_t i = 0; i < s->cell->counts[a]; i++)
        (s->samples[level] ? sample_stretch : add_stretch)(s, level, &s->cell->stretches[a][i],
                                                           &total);
    s->box[a] = whole;
    const double ratio = total.value / total.inside;
    return (mo_mean){.mean = a == s->cell->harmonic ? 1 / ratio : ratio,
                     .share = total.inside / total.all};
}

/* The innermost level gets most of the samples, since a harmonic mean of few is too large. */
static mo_mean sample_grain(integration *s)
{
    const size_t all = MO_MAX(s->cell->samples, LEAST_SAMPLES), last = s->levels - 1,
                 inner = s->grainy_level == last ? MO_MAX(all / 16, LEAST_SAMPLES / 2)
                                                 : (size_t)(2 * sqrt((double)all));
    for (size_t level = 0; level < last; level++)
        s->samples[level] = (size_t)round(pow((double)all / (double)inner, 1 / (double)last));
    s->samples[last] = inner;
    return mean_from(s, 0);
}

mo_mean mo_mean_over(const mo_integrand *integrand, const mo_cell *cell)
{
    integration s = {.f = integrand, .cell = cell};
    memcpy(s.at, cell->at, sizeof s.at);
    mo_cell_box(cell, s.box);
    for (size_t turn = 1; turn <= MO_CELL_AXES; turn++) { /* the harmonic one comes last */
        const size_t a = (cell->harmonic + turn) % MO_CELL_AXES;
        if (cell->counts[a] > 0 && integrand->uses & mo_variable_bit(a))
            s.axes[s.levels++] = a;
    }
    const mo_mean mean = mean_from(&s, 0);
    return s.grainy ? sample_grain(&s) : mean;
}
