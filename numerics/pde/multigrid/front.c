/* Each thread takes an arc of the ring, and does all that needs nothing from beyond it. The seams
 * between the arcs are done afterwards. With a reach of 1, and s for the seams:
 *
 *     pass 2    s s . . . . s s | s s . . . . s s
 *     pass 1    s . . . . . . s | s . . . . . . s
 *     pass 0    . . . . . . . . | . . . . . . . .
 */
#include "pde/multigrid/front.h"

#include "pde/loops.h"

#include <omp.h>

typedef struct {
    const mo_front *front;
    size_t arcs;
    size_t pass; /* if they are done one at a time */
} schedule;

static size_t start_of(const schedule *s, size_t arc)
{
    return arc * s->front->items / s->arcs;
}

static void run_arc(const void *data, size_t arc)
{
    const schedule *s = data;
    const mo_front *f = s->front;
    const size_t first = start_of(s, arc), end = start_of(s, arc + 1);
    for (size_t lead = first; lead < end; lead++)
        for (size_t pass = 0; pass < f->passes && lead >= first + 2 * pass * f->reach; pass++)
            f->body(f->data, pass, lead - pass * f->reach);
}

static void run_seam(const void *data, size_t arc)
{
    const schedule *s = data;
    const mo_front *f = s->front;
    const size_t middle = f->items + start_of(s, arc);
    for (size_t pass = 1; pass < f->passes; pass++)
        for (size_t i = middle - pass * f->reach; i < middle + pass * f->reach; i++)
            f->body(f->data, pass, i % f->items);
}

static void run_item(const void *data, size_t item)
{
    const schedule *s = data;
    s->front->body(s->front->data, s->pass, item);
}

void mo_front_run(const mo_front *f)
{
    const size_t nodes = f->items * f->nodes;
    schedule s = {.front = f, .arcs = mo_uses_threads(nodes) ? (size_t)omp_get_max_threads() : 1};
    if (f->passes > 1 && f->items / s.arcs >= 2 * f->passes * f->reach) {
        mo_for_each(s.arcs, nodes / s.arcs, run_arc, &s);
        mo_for_each(s.arcs, f->passes * f->passes * f->reach * f->nodes, run_seam, &s);
        return;
    }
    for (; s.pass < f->passes; s.pass++)
        mo_for_each(f->items, f->nodes, run_item, &s);
}
