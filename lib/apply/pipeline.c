/* Runs a cascade over tiles, with its two halves as the stages of a pipeline.
 *
 * The forward half of a cascade fills a buffer with a segment of a tile and a margin after it.
 * Meanwhile the backward half empties the segment before, of this tile or of the last, so neither
 * half runs alone. There are two buffers. Where each tile is one segment they overlap, and are
 * filled in opposite directions: the new rows then replace the old just after these are used. */
#include "apply/pipeline.h"

#include <string.h>

enum { SEGMENT = 560, MARGINS_IN_SEGMENT = 5, MOST_SPANS = 4 };

enum { SHORT_LINE = 200, SECOND_CACHE = 1 << 16 }; /* points; so many, with results, fill that */

typedef struct {
    mo_place place;
    mo_tile tile;
} opened;

typedef struct {
    double *origin; /* the row made on reading the first point of the segment */
    ptrdiff_t step;
} buffer;

typedef struct {
    const mo_pipeline *job;
    size_t lanes;
    buffer filling, full;
    mo_pass pass;
    mo_span forward[MOST_SPANS], backward[MOST_SPANS];
} runner;

/* The margin is run twice, so it sets a floor on the segments. */
static size_t longest_segment(const mo_tiling *t)
{
    return MO_MAX(SEGMENT, MARGINS_IN_SEGMENT * t->shape.after);
}

bool mo_pipeline_is_one_segment(const mo_tiling *t)
{
    return t->pieces == 1 && t->shape.length <= 2 * longest_segment(t);
}

static size_t buffer_rows(const mo_tiling *t)
{
    const mo_tile *s = &t->shape;
    return s->before +
           (mo_pipeline_is_one_segment(t) ? s->length : MO_MIN(s->length, longest_segment(t))) +
           s->after;
}

/* It is odd, so that the columns fall on different sets of the cache. */
static size_t pitch_of(const mo_tiling *t)
{
    return buffer_rows(t) + (mo_pipeline_is_one_segment(t) ? MO_MAX_LANES : buffer_rows(t)) + 1;
}

size_t mo_pipeline_work(const mo_cascade *c, const mo_tiling *t)
{
    return 2 * mo_tiling_room(t) +
           t->width * (mo_state_rows((int)c->size, c->kind) + pitch_of(t) + 2);
}

static double *row_of(buffer b, ptrdiff_t row)
{
    return b.origin + row * b.step;
}

MO_INLINE void add_span(mo_span_list *c, const mo_lanes *data, size_t point, size_t count,
                        mo_output output)
{
    *c->end++ = (mo_span){mo_lanes_from(*data, (ptrdiff_t)point), count, output};
}

/* Is to make the rows of the segment from `start` to `end`, but for those that it inherits. */
static void set_forward(runner *r, const mo_tile *t, size_t start, size_t end)
{
    mo_span_list *c = &r->pass.forward;
    const size_t from = start ? start + t->after : 0, to = end + t->after - r->job->tiling->unread,
                 first = MO_MAX(from, t->head), middle = MO_MAX(first, MO_MIN(to, t->body));
    *c = (mo_span_list){r->forward, r->forward,
                        row_of(r->filling, start ? (ptrdiff_t)t->after : -(ptrdiff_t)t->before),
                        r->filling.step, start == 0};
    if (start == 0 && t->before + t->head > 0)
        add_span(c, &t->u_head, 0, t->before + t->head, MO_DISCARD);
    if (first < middle)
        add_span(c, &t->u, first, middle - first, MO_DISCARD);
    if (middle < to)
        add_span(c, &t->u_tail, middle - t->body, to - middle, MO_DISCARD);
}

static void set_backward(runner *r, const mo_tile *t, size_t start, size_t end)
{
    mo_span_list *c = &r->pass.backward;
    const mo_output output = r->job->output;
    const size_t delay = (size_t)mo_delay(r->job->cascade), first = MO_MAX(start, t->head),
                 middle = MO_MAX(first, MO_MIN(end, t->body)),
                 lead = (t->after - delay) / MO_MAX_LANES * MO_MAX_LANES;
    *c = (mo_span_list){r->backward, r->backward,
                        row_of(r->full, (ptrdiff_t)(end - start + delay + lead) - 1), -r->full.step,
                        true};
    if (lead > 0)
        add_span(c, &(mo_lanes){r->full.origin}, 0, lead, MO_DISCARD);
    if (middle < end)
        add_span(c, &t->w_tail, end - t->body, end - middle, MO_STORE);
    if (first < middle)
        add_span(c, &t->w, middle, middle - first, output);
    if (start < first)
        add_span(c, &t->w_head, first, first - start, MO_STORE);
}

/* The next pass is to ask for `count` lines of the cache, from u on and from w on. */
static void prefetch_later(runner *r, const double *u, const double *w, ptrdiff_t step,
                           size_t count)
{
    r->pass.stream.u = u;
    r->pass.stream.w = r->job->output == MO_BYPASS ? NULL : w;
    r->pass.stream.step = step;
    r->pass.stream.count = (ptrdiff_t)count;
}

/* The hardware has no time to notice the streams of a narrow tile, so it asks for a later one.
 * Where the lines are adjacent, it asks for the cache line in which each row ends. */
static void prefetch_tile(runner *r, size_t index)
{
    const mo_tiling *t = r->job->tiling;
    const mo_place at = mo_tiling_locate(t, index, r->job->u, r->job->w);
    const size_t n = t->axis.n, last = at.lines - 1;
    if (t->axis.inner > 1)
        prefetch_later(r, at.u.at + last, at.w.at + last, at.u.step, n);
    else
        prefetch_later(r, at.u.at, at.w.at, MO_MAX_LANES,
                       mo_ceiling(last * MO_MIN((size_t)at.u.lane, 2 * n) + n, MO_MAX_LANES));
}

/* Copies a margin's worth of rows, which run as those of the filling buffer do. */
static void copy_margin(const runner *r, const mo_tile *t, double *to, const double *from)
{
    const ptrdiff_t lowest = MO_MIN(0, ((ptrdiff_t)t->after - 1) * r->filling.step);
    for (size_t column = 0; column < t->columns; column++) {
        const ptrdiff_t offset = lowest + (ptrdiff_t)(column * r->pass.pitch * r->lanes);
        memcpy(to + offset, from + offset, t->after * r->lanes * sizeof *to);
    }
}

static void run_pass(runner *r)
{
    r->job->tiling->kernel->pass(r->job->cascade, &r->pass);
}

static void close_tile(const mo_pipeline *job, const opened *o)
{
    if (o)
        mo_tile_close(job->tiling, &o->place, &o->tile, job->output == MO_ADD);
}

/* `work` holds the states, a spare row, the buffers, and another. */
static void start_runner(runner *r, const mo_pipeline *job, double *work)
{
    const mo_tiling *t = job->tiling;
    const ptrdiff_t lanes = (ptrdiff_t)t->kernel->lanes, before = (ptrdiff_t)t->shape.before,
                    rows = (ptrdiff_t)buffer_rows(t);
    r->job = job;
    r->lanes = t->kernel->lanes;
    const size_t state_rows = mo_state_rows((int)job->cascade->size, job->cascade->kind);
    r->filling = (buffer){work + t->width * state_rows + (1 + before) * lanes, lanes};
    r->full = mo_pipeline_is_one_segment(t)
                  ? (buffer){row_of(r->filling, rows + MO_MAX_LANES - 1 - 2 * before), -lanes}
                  : (buffer){row_of(r->filling, rows), lanes};
    r->pass = (mo_pass){.pitch = pitch_of(t),
                        .states = work,
                        .factor = job->factor,
                        .run_out = t->run_out,
                        .run_out_rows = t->unread,
                        .backward.row = r->full.origin};
}

void mo_pipeline_run(const mo_pipeline *job, size_t first_tile, size_t end_tile, double *work)
{
    const mo_tiling *tiling = job->tiling;
    const size_t room = mo_tiling_room(tiling),
                 longest = buffer_rows(tiling) - tiling->shape.before - tiling->shape.after;
    const mo_axis a = tiling->axis;
    const bool narrow =
                   !tiling->split && tiling->width == tiling->kernel->lanes && tiling->pieces == 1,
               prefetches = narrow &&
                            (job->distant || (a.n < SHORT_LINE && mo_axis_size(a) >= SECOND_CACHE));
    const size_t tiles_ahead = job->distant ? 2 : 1;
    runner r;
    start_runner(&r, job, work + 2 * room);
    opened tiles[2];
    const opened *finishing = NULL; /* the tile whose last segment is in the full buffer */
    for (size_t index = first_tile; index < end_tile; index++) {
        opened *o = &tiles[index % 2];
        const mo_tile *t = &o->tile;
        o->place = mo_tiling_locate(tiling, index, job->u, job->w);
        o->tile.factor = job->factor;
        mo_tile_open(tiling, &o->place, work + index % 2 * room, &o->tile);
        if (finishing && t->columns != r.pass.columns)
            run_pass(&r);
        r.pass.columns = t->columns;
        if (prefetches && index + tiles_ahead < end_tile)
            prefetch_tile(&r, index + tiles_ahead);

        const size_t segment =
            mo_whole_blocks(mo_ceiling(t->length, mo_ceiling(t->length, longest)));
        for (size_t start = 0; start < t->length; start += segment) {
            const size_t end = MO_MIN(start + segment, t->length);
            if (start > 0) /* the margin after one segment is the start of the next */
                copy_margin(&r, t, r.filling.origin, row_of(r.full, (ptrdiff_t)segment));
            set_forward(&r, t, start, end);
            run_pass(&r);
            if (tiling->unread > 0 && !tiling->run_out)
                copy_margin(&r, t, row_of(r.filling, (ptrdiff_t)end),
                            row_of(r.filling, (ptrdiff_t)(end - tiling->axis.n)));
            close_tile(job, finishing);
            finishing = end == t->length ? o : NULL;

            const buffer emptied = r.full;
            r.full = r.filling;
            r.filling = emptied;
            set_backward(&r, t, start, end);
        }
    }
    run_pass(&r);
    close_tile(job, finishing);
}
