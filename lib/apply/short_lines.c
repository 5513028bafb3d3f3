/* Chooses the width of the tiles of short periodic lines, and hands them to the kernel. */
#include "apply/short_lines.h"

enum {
    LONGEST_ALONG = 160,   /* points; a line of adjacent points is short below this */
    LONGEST_ACROSS = 320,  /* and adjacent lines, or those with few poles, below this */
    PAGE = 512,            /* doubles */
    FIRST_CACHE = 1 << 12, /* doubles of work that stay in it */
    PREFETCHED = 1 << 19   /* points; a smaller array is near enough without */
};

/* Whether the kernels for few poles can take such lines. */
static bool has_few_poles(const mo_cascade *c, mo_axis a)
{
    return c->kind == MO_SYMMETRIC && c->size <= MO_FEW_POLES && a.n <= MO_LONGEST_PERIOD &&
           (a.inner > 1 || a.n % MO_MAX_LANES == 0);
}

bool mo_short_lines_suit(const mo_cascade *c, mo_axis a, size_t decay)
{
    if (a.n < 2 * c->size + 2 + (size_t)c->high)
        return false;
    if (a.outer * a.inner <= 2)
        return a.n < 2 * decay;
    const bool cached = mo_axis_size(a) < MO_ALL_CACHES; /* the pipeline streams better */
    const size_t longest =
        a.inner > 1 || (cached && has_few_poles(c, a)) ? LONGEST_ACROSS : LONGEST_ALONG;
    return a.n < MO_MAX(longest, 3 * decay);
}

void mo_short_lines_make(const mo_cascade *c, mo_axis a, mo_short_lines *lines)
{
    lines->period = mo_short_periodic_make(c, a.n);
    lines->few_poles = has_few_poles(c, a);
    if (lines->few_poles)
        mo_period_weights_make(c, a.n, a.inner > 1 ? 0 : (size_t)mo_delay(c), &lines->weights);
}

/* Four columns keep the processor busy. Rows that are far apart, or beyond the caches, are each
 * costly to reach, so more is taken from each. */
size_t mo_short_lines_columns(const mo_short_lines *lines, const mo_tiling *t)
{
    const mo_axis a = t->axis;
    if (a.inner == 1)
        return 4 * t->kernel->lanes * lines->period.pitch <= FIRST_CACHE ? 4 : 2;
    return a.inner >= PAGE || mo_axis_size(a) >= MO_ALL_CACHES ? MO_MAX_SHORT_COLUMNS : 4;
}

size_t mo_short_lines_work(const mo_short_lines *lines, const mo_tiling *t)
{
    return t->width * lines->period.pitch + mo_tiling_room(t);
}

/* The memory of `count` lines of n points. */
static mo_runs runs_of(mo_lanes lines, size_t count, size_t n)
{
    if (lines.step == 1 && (size_t)lines.lane != n)
        return (mo_runs){
            .first = lines.at, .count = count, .length = n, .pitch = (size_t)lines.lane};
    if (lines.step == 1 || (size_t)lines.step == count)
        return (mo_runs){.first = lines.at, .count = 1, .length = count * n};
    return (mo_runs){.first = lines.at, .count = n, .length = count, .pitch = (size_t)lines.step};
}

static void run_tile(const mo_pipeline *job, const mo_short_lines *lines, const mo_place *at,
                     const mo_runs ahead[2], mo_tile *tile, double *work)
{
    const mo_cascade *c = job->cascade;
    const mo_tiling *t = job->tiling;
    if (lines->few_poles && at->lines >= t->kernel->lanes) {
        tile->u = at->u;
        tile->w = at->w;
        tile->columns = at->lines / t->kernel->lanes;
        (t->axis.inner > 1 ? t->kernel->abreast : t->kernel->along)(c, &lines->weights, tile, ahead,
                                                                    work);
        return;
    }
    mo_tile_open(t, at, work + t->width * lines->period.pitch, tile);
    t->kernel->short_periodic(c, &lines->period, tile, ahead, work);
    mo_tile_close(t, at, tile, job->output == MO_ADD);
}

/* While a tile is run, the next is prefetched. */
void mo_short_lines_run(const mo_pipeline *job, const mo_short_lines *lines, size_t first_tile,
                        size_t end_tile, double *work)
{
    const mo_tiling *t = job->tiling;
    const bool prefetching = mo_axis_size(t->axis) >= PREFETCHED;
    mo_tile tile = {.factor = job->factor, .output = job->output};
    mo_place next = mo_tiling_locate(t, first_tile, job->u, job->w);
    for (size_t index = first_tile; index < end_tile; index++) {
        const mo_place at = next;
        mo_runs ahead[2] = {0};
        if (index + 1 < end_tile) {
            next = mo_tiling_locate(t, index + 1, job->u, job->w);
            if (prefetching)
                ahead[0] = runs_of(next.u, next.lines, t->axis.n);
            if (prefetching && job->output != MO_BYPASS)
                ahead[1] = runs_of(next.w, next.lines, t->axis.n);
        }
        run_tile(job, lines, &at, ahead, &tile, work);
    }
}
