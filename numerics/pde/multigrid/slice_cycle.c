/* The cycle. It relaxes whole slices: first the even ones and then the odd, and on the way up in
 * the opposite order.
 *
 * Lines are solved exactly. So the odd ones are left with no residual, and on the way up get their
 * values afresh, and neither transfer needs the weights. Planes get one cycle of their own. */
#include "pde/multigrid/slices.h"

#include <string.h>

enum { COLOURS = 3 };

/* Slices of which no two are neighbours. */
typedef struct {
    size_t first, count;
} alternate;

/* The work on one level. */
typedef struct {
    const mo_tier *tier;
    const double *b;
    double *x, *out;
    alternate slices;
    bool alone; /* all is still zero */
} visit;

/* The even slices, the last one of an odd period, and the odd ones. */
static alternate slices_of_colour(const mo_level *l, size_t colour)
{
    const size_t n = l->outer[l->halved], odd_period = l->periodic[l->halved] && n % 2 && n > 1;
    const alternate all[COLOURS] = {{0, (n + 1) / 2 - odd_period}, {n - 1, odd_period}, {1, n / 2}};
    return all[colour];
}

static void relax_lines(const void *data, size_t batch)
{
    const visit *v = data;
    const mo_level *l = &v->tier->level;
    const size_t first = batch * MO_LINE_BATCH,
                 count = MO_MIN(MO_LINE_BATCH, v->slices.count - first);
    size_t offsets[MO_LINE_BATCH];
    double *lines[MO_LINE_BATCH];
    for (size_t k = 0; k < count; k++) {
        const size_t line = v->slices.first + 2 * (first + k);
        offsets[k] = line * l->length;
        lines[k] = v->x + offsets[k];
        if (v->alone)
            memcpy(lines[k], v->b + offsets[k], l->length * sizeof *v->x);
        else
            mo_line_residual(l, line, false, v->b + offsets[k], v->x, lines[k]);
    }
    mo_lines_solve(&l->factors, offsets, lines, count, l->length);
}

static void relax_plane(const void *data, size_t index)
{
    const visit *v = data;
    const mo_tier *t = v->tier;
    const mo_level *l = &t->level;
    const size_t plane = v->slices.first + 2 * index, size = l->outer[1] * l->length,
                 first = plane * size;
    if (v->alone) {
        mo_tier_cycle(&t->planes[plane], v->b + first, v->x + first);
        return;
    }
    for (size_t line = plane * l->outer[1]; line < (plane + 1) * l->outer[1]; line++)
        mo_line_residual(l, line, true, v->b + line * l->length, v->x,
                         t->residual + line * l->length);
    mo_tier_cycle(&t->planes[plane], t->residual + first, t->change + first);
    mo_add_multiple(v->x + first, 1, t->change + first, size);
}

static void relax(visit v, size_t colour, bool alone)
{
    const mo_level *l = &v.tier->level;
    v.slices = slices_of_colour(l, colour);
    v.alone = alone;
    if (v.tier->planes)
        mo_for_each(v.slices.count, 4 * l->outer[1] * l->length, relax_plane, &v);
    else
        mo_for_each((v.slices.count + MO_LINE_BATCH - 1) / MO_LINE_BATCH, MO_LINE_BATCH * l->length,
                    relax_lines, &v);
}

/* Whether the slices are lines, of which even and odd ones strictly alternate. */
static bool alternates(const mo_tier *t)
{
    return !t->planes && slices_of_colour(&t->level, 1).count == 0;
}

static mo_run weights_of(const mo_level *l, size_t line, size_t side)
{
    return (mo_run){.values = mo_line_is_odd(l, line) ? mo_line_weights(l, line, side) : NULL};
}

static void restrict_line(const void *data, size_t line)
{
    const visit *v = data;
    const mo_level *l = &v->tier->level;
    const size_t first = line * l->length;
    const bool solved_alone = alternates(v->tier); /* then only its neighbours have changed since */
    if (!mo_line_is_odd(l, line))
        mo_line_residual(l, line, !solved_alone, solved_alone ? NULL : v->b + first, v->x,
                         v->out + mo_coarse_line(l, line, 0) * l->length);
    else if (v->tier->planes)
        mo_line_residual(l, line, true, v->b + first, v->x, v->tier->residual + first);
}

static void restrict_odd_planes(const visit *v)
{
    const mo_level *l = &v->tier->level;
    for (size_t line = 0; line < l->lines; line++) {
        for (size_t side = 0; side < 2 && mo_line_is_odd(l, line); side++) {
            const size_t row = mo_coarse_line(l, line, side);
            if (row != MO_NO_LINE)
                mo_add_runs(v->out + row * l->length, l->length, 1, weights_of(l, line, side),
                            (mo_run){v->tier->residual + line * l->length, 0}, (mo_run){0});
        }
    }
}

static void correct_line(const void *data, size_t line)
{
    const visit *v = data;
    const mo_level *l = &v->tier->level;
    const bool odd = mo_line_is_odd(l, line);
    for (size_t side = 0; side <= odd && (!odd || v->tier->planes); side++) {
        const size_t row = mo_coarse_line(l, line, side);
        if (row != MO_NO_LINE)
            mo_add_runs(v->x + line * l->length, l->length, 1, weights_of(l, line, side),
                        (mo_run){v->tier->coarser->x + row * l->length, 0}, (mo_run){0});
    }
}

/* The second cycle works on what the first has left, which takes the place of b. */
static void solve_coarser(const mo_tier *t)
{
    const mo_level *l = &t->level;
    mo_tier_cycle(t, t->b, t->x);
    if (!t->again)
        return;
    for (size_t line = 0; line < l->lines; line++)
        mo_line_residual(l, line, true, t->b + line * l->length, t->x, t->b + line * l->length);
    mo_tier_cycle(t, t->b, t->again);
    mo_add_multiple(t->x, 1, t->again, l->lines * l->length);
}

/* One thread does the three passes over a plane as a front, a batch of lines apart, so that it
 * reads the plane from memory once. The results are the same. */
static bool goes_as_front(const mo_tier *t)
{
    const mo_level *l = &t->level;
    return !t->planes && !l->periodic[l->halved] && !mo_uses_threads(l->lines * l->length / 2);
}

static void pass_batch(const visit *v, void (*pass)(const void *, size_t), size_t batch)
{
    const size_t first = 2 * batch * MO_LINE_BATCH;
    for (size_t line = first;
         line < MO_MIN(first + 2 * (size_t)MO_LINE_BATCH, v->tier->level.lines); line += 2)
        pass(v, line);
}

static void run_front(visit v, bool down)
{
    const mo_level *l = &v.tier->level;
    visit even = v, odd = v;
    even.slices = slices_of_colour(l, 0);
    even.alone = down;
    odd.slices = slices_of_colour(l, COLOURS - 1);
    const size_t batches = (even.slices.count + MO_LINE_BATCH - 1) / MO_LINE_BATCH;
    for (size_t k = 0; k <= batches; k++) {
        if (k < batches && down)
            relax_lines(&even, k);
        else if (k < batches)
            pass_batch(&v, correct_line, k);
        if (k == 0)
            continue;
        if ((k - 1) * MO_LINE_BATCH < odd.slices.count)
            relax_lines(&odd, k - 1);
        if (down)
            pass_batch(&v, restrict_line, k - 1);
        else
            relax_lines(&even, k - 1);
    }
}

static void go_down(visit v)
{
    const mo_level *l = &v.tier->level;
    if (!alternates(v.tier))
        memset(v.x, 0, l->lines * l->length * sizeof *v.x);
    for (size_t colour = 0; colour < COLOURS; colour++)
        relax(v, colour, colour == 0);
    mo_for_each(l->lines, l->length, restrict_line, &v);
    if (v.tier->planes)
        restrict_odd_planes(&v);
}

static void go_up(visit v)
{
    mo_for_each(v.tier->level.lines, v.tier->level.length, correct_line, &v);
    for (size_t colour = COLOURS; colour-- > 0;)
        relax(v, colour, false);
}

void mo_tier_cycle(const mo_tier *t, const double *b, double *x)
{
    const visit v = {.tier = t, .b = b, .x = x, .out = t->coarser ? t->coarser->b : NULL};
    if (t->direct) {
        mo_direct_solve(t->direct, &t->level, b, x);
    } else if (!t->coarser) {
        relax(v, 0, true);
    } else if (goes_as_front(t)) {
        run_front(v, true);
        solve_coarser(t->coarser);
        run_front(v, false);
    } else {
        go_down(v);
        solve_coarser(t->coarser);
        go_up(v);
    }
}
