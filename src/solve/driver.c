/* Runs a problem on each grid, from snapshot to snapshot. */
#include "solve/job.h"

#include "cli/plot.h"
#include "solve/tracks.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { MAX_SNAPSHOTS = 1000000 };

static bool reads_standard_input(void)
{
    static const char *const inputs[] = {"scheme", "filter", "resume"};
    bool reads = strstr(cli_given_options(" "), "@-");
    for (size_t i = 0; i < MO_COUNT(inputs); i++)
        reads |= cli_named(inputs[i])->count && strcmp(cli_named(inputs[i])->texts[0], "-") == 0;
    return reads;
}

run *start_run(const job *j, const mo_grid *box, double shorten)
{
    mo_grid *grid = cli_alloc(1, sizeof *grid);
    run *r = cli_alloc(1, sizeof *r);
    *grid = *box;
    *r = (run){.grid = grid, .end = j->end, .shorten = shorten, .state_grid = grid};
    j->problem->start(r, j->op);
    return r;
}

void advance(const job *j, run *r, double until)
{
    if (j->end < 0) {
        r->advance(r, until);
        log_step(r);
    }
    while (j->end >= 0 && r->state(r).t < until) {
        take_step(j, r, until);
        log_step(r);
        adapt_to_contention();
        cli_progress(0.999 * r->state(r).t / j->end);
    }
    cli_progress(1);
}

static void record(const job *j, const columns *c, double time)
{
    if (j->view == SOLUTION)
        show_snapshot(j, c, time);
    log_snapshot(c->run, time);
}

/* Snapshot i is at i times --every, and the last at the end. A resumed run skips those it has
 * passed, and takes one that differs from its time only by rounding for reached. The last
 * checkpoint comes before the last snapshot, so that a full disk costs no work. */
static void evolve(const job *j, run *r, const columns *c)
{
    const double begun = r->state(r).t;
    const size_t last = j->every > 0 ? (size_t)ceil(j->end / j->every * (1 - 1e-9)) : j->end > 0;
    log_step(r);
    for (size_t i = j->every > 0 || j->view == LOG ? 0 : last; i < last; i++) {
        const double nominal = (double)i * j->every,
                     time = fabs(nominal - begun) <= 4 * DBL_EPSILON * begun ? begun : nominal;
        if (time < begun)
            continue;
        advance(j, r, time);
        record(j, c, time);
    }
    advance(j, r, j->end);
    save_at_end(j, r);
    record(j, c, j->end);
}

static void run_grid(const job *j, const mo_grid *box, bool first_grid)
{
    run *r = start_run(j, box, resumed_shortening());
    const bool shows = j->view == SOLUTION || cli_named("probe")->count;
    const columns *c = shows ? make_columns(r) : &(const columns){.run = r};
    attach_logs(r, c);
    resume(j, r);
    prepare_saving(j);
    cli_refuse_unused(cli_format("on %s with these options", j->problem->name));
    if (j->view == SOLUTION)
        begin_snapshots(j, c, first_grid);
    begin_logs(j, r, first_grid);
    if (j->end >= 0) {
        evolve(j, r, c);
    } else {
        advance(j, r, 0);
        record(j, c, 0);
    }
    end_logs(r);
}

static job describe_job(const problem *p, const world *w)
{
    job j = {.problem = p, .world = w, .op = p->scheme ? p->scheme() : NULL, .end = -1};
    const bool steady = !p->evolves || (p->distributes && cli_flag(cli_named("steady")));
    if (!steady) {
        cli_required(cli_named("until"), p->name);
        j.end = cli_non_negative(cli_named("until"), 0);
    }
    if (given("errors"))
        j.view = ERRORS;
    j.every = steady || j.view == ERRORS ? 0 : cli_positive(cli_named("every"), 0);
    if (j.every > 0 && j.end / j.every > MAX_SNAPSHOTS)
        cli_die(CLI_USAGE, "--every makes %.3g snapshots; the limit is %d", j.end / j.every,
                MAX_SNAPSHOTS);
    if (cli_named("every")->count && j.view == ERRORS)
        cli_die(CLI_USAGE, "--every has no effect with --errors");
    if (w && (!p->distributes || cli_named("plot")->count))
        cli_die(CLI_USAGE, "%s does not run on several ranks; use mo-solve",
                p->distributes ? "--plot" : p->name);
    return j;
}

/* All are opened before any work is done, so that a name that cannot serve costs nothing. */
static void open_outputs(job *j)
{
    const bool iterates = j->end < 0 && j->problem->scheme != poisson_scheme && j->grid_count == 1;
    if (iterates && open_history()) {
        if (j->view == ERRORS)
            cli_die(CLI_USAGE, "--history - prints the residuals alone; with --errors give a file");
        j->view = HISTORY;
    }
    if (open_logs(j))
        j->view = LOG;
    if (j->view == SOLUTION)
        check_snapshots(j);
    if (j->end >= 0 && (j->view == LOG || j->every > 0))
        prepare_plot_track();
}

void run_problem(const problem *p, const world *w)
{
    if (w && reads_standard_input())
        w->share_input();
    job j = describe_job(p, w);
    const mo_grid *boxes = list_grids(w ? w->team : NULL, &j.grid_count);
    open_outputs(&j);
    if (j.end >= 0 && j.grid_count == 1)
        open_resumed();
    /* MPI takes locks of its own, and does not allow a fork. */
    cli_journals_are_locked = !w;
    if (!w && (cli_has_unfinished() || cli_named("checkpoint")->count))
        cli_guard_files();

    if (j.view == ERRORS)
        show_errors(&j, boxes);
    for (size_t i = 0; j.view != ERRORS && i < j.grid_count; i++) {
        const size_t mark = cli_mark();
        run_grid(&j, &boxes[i], i == 0);
        cli_release_since(mark);
    }
    close_history();
    close_logs();
    close_snapshots();
    close_plot_track();
}
