/* Many lines. The baseline has them in its best layout, 16 side by side, whatever the axis. The
 * unit is a point. */
#include "baselines.h"
#include "bench.h"

#include <stdlib.h>

typedef struct {
    banded factors;
    size_t size;
    const double *u;
    double *w;
} pencils;

static void run_pencils(void *data)
{
    const pencils *p = data;
    for (size_t at = 0; at < p->size; at += p->factors.n * PENCIL)
        banded_pencil(&p->factors, p->u + at, p->w + at);
}

static void check_baseline(pencils *p, const mo_operator *op, const mo_end ends[2])
{
    const mo_axis layout = {1, p->factors.n, PENCIL};
    plan_job job = {NULL, p->u, smooth_data(mo_axis_size(layout))};
    require(mo_plan_make(op, layout, 1, ends, 1, &job.plan, NULL) == MO_OK, "a plan");
    run_plan(&job);
    banded_pencil(&p->factors, p->u, p->w);
    require_agreement(job.w, p->w, mo_axis_size(layout), "a plan and the banded baseline disagree");
    mo_plan_free(job.plan);
    free(job.w);
}

static void race_axes(int order, bool periodic, const char *shape, const mo_axis *axes,
                      size_t count, const double *u, double *w)
{
    static const char *const names[] = {"first axis", "second axis", "third axis"};
    char work[64];
    snprintf(work, sizeof work, "c%d", order);
    mo_operator *op = scheme(work);
    const mo_end end = {periodic ? MO_PERIODIC : MO_POLYNOMIAL, 4}, ends[2] = {end, end};
    pencils p = {banded_make(order, axes->n, periodic), mo_axis_size(*axes), u, w};
    if (periodic)
        check_baseline(&p, op, ends);
    plan_job jobs[3];
    contender field[4] = {{"banded, 16 lines", run_pencils, &p}};
    for (size_t i = 0; i < count; i++) {
        jobs[i] = (plan_job){NULL, u, w};
        require(mo_plan_make(op, axes[i], 1, ends, 1, &jobs[i].plan, NULL) == MO_OK, "a plan");
        field[i + 1] = (contender){names[i], run_plan, &jobs[i]};
    }
    snprintf(work, sizeof work, "c%d %s %s", order, shape, periodic ? "periodic" : "bounded");
    race(work, field, count + 1, (double)p.size);
    for (size_t i = 0; i < count; i++)
        mo_plan_free(jobs[i].plan);
    banded_clear(&p.factors);
    mo_operator_free(op);
}

void bench_arrays(void)
{
    static const mo_axis few[] = {{1, 512, 64}, {64, 512, 1}},
                         cube[] = {{1, 256, 65536}, {256, 256, 256}, {65536, 256, 1}};
    double *u = smooth_data(mo_axis_size(*cube)), *w = smooth_data(mo_axis_size(*cube));
    for (int i = 0; i < 4; i++)
        race_axes(i < 2 ? 6 : 10, i % 2 == 0, "64x512", few, MO_COUNT(few), u, w);
    for (int i = 0; i < 4; i++)
        race_axes(i < 2 ? 6 : 10, i % 2 == 0, "256^3", cube, MO_COUNT(cube), u, w);
    free(u);
    free(w);
}
