/* Runs the terms of a multioperator on separate threads, and sums their results. */
#include "apply/terms.h"

#include "operator/accuracy.h"
#include "recurrence/tapped.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

#define MOST_GAIN 100.0 /* apart, the terms are rounded before they cancel */

enum { WORK_PER_THREAD = 1 << 15 };

struct mo_terms {
    size_t count, size;
    int threads;
    mo_merged *plans[MO_MAX_TERMS];
    double gammas[MO_MAX_TERMS];
    double *results;
};

/* The costs are cycles for each vector, as `make bench` shows them. A term pays also for passing
 * its result to another core. Tapped chains always cost less than the terms. */
mo_status mo_terms_preferred(const mo_operator *op, const mo_ladder *l, bool *preferred,
                             mo_error *error)
{
    const char *wanted = getenv("MO_PLAN");
    const bool forced = wanted && *wanted;
    if (forced && strcmp(wanted, "terms") != 0 && strcmp(wanted, "line") != 0)
        return MO_FAIL(error, MO_EINVAL, "MO_PLAN is '%.20s', but must be line or terms", wanted);
    const size_t merged = l->cascade.exists ? 8 + 5 * l->cascade.size
                                            : 20 + 8 * (l->forward.count + l->backward.count),
                 apart = 20 * op->count + 2 * mo_operator_span(op);
    mo_tapped tapped;
    if (op->count == 1)
        *preferred = false;
    else if (forced)
        *preferred = *wanted == 't';
    else
        *preferred = apart < merged && mo_operator_gain(op) < MOST_GAIN &&
                     (l->cascade.exists || !mo_tapped_make(l, &tapped));
    return MO_OK;
}

static mo_status make_plans(mo_terms *t, const mo_operator *op, mo_axis axis, double h,
                            const mo_end ends[2], mo_error *error)
{
    for (size_t i = 0; i < op->count; i++) {
        mo_operator *term;
        MO_TRY(mo_operator_term(op, i, &term, error));
        mo_ladder ladder;
        const mo_status status = mo_ladder_make(term, h, &ladder, error);
        mo_operator_free(term);
        MO_TRY(status);
        const mo_layout layout = mo_axis_layout(axis);
        MO_TRY(mo_merged_make(&ladder, &layout, ends, 1, &t->plans[i], error));
        t->gammas[i] = mo_num_double(mo_operator_terms(op)[i].gamma);
    }
    return (t->results = mo_doubles(t->count * t->size)) ? MO_OK : MO_NO_MEMORY(error);
}

mo_status mo_terms_make(const mo_operator *op, mo_axis axis, double h, const mo_end ends[2],
                        size_t threads, mo_terms **terms, mo_error *error)
{
    mo_terms *t = *terms = calloc(1, sizeof *t);
    if (!t)
        return MO_NO_MEMORY(error);
    t->count = op->count;
    t->size = mo_axis_size(axis);
    threads = MO_MIN(threads ? threads : (size_t)omp_get_max_threads(),
                     t->count * t->size / WORK_PER_THREAD);
    t->threads = (int)MO_MAX(1, MO_MIN(threads, t->count));
    return make_plans(t, op, axis, h, ends, error);
}

/* The sum is taken in the order of the terms, whichever threads made them. */
void mo_terms_run(mo_terms *t, double factor, const double *u, double *w, bool add)
{
    enum { BLOCK = 1024 };
#pragma omp parallel num_threads(t->threads)
    {
#pragma omp for schedule(static)
        for (size_t i = 0; i < t->count; i++)
            mo_merged_run(t->plans[i], factor * t->gammas[i], u, t->results + i * t->size, false);
#pragma omp for schedule(static)
        for (size_t first = 0; first < t->size; first += BLOCK) {
            const size_t count = MO_MIN(BLOCK, t->size - first);
            if (!add)
                memcpy(w + first, t->results + first, count * sizeof *w);
            for (size_t i = !add; i < t->count; i++) {
#pragma omp simd
                for (size_t j = first; j < first + count; j++)
                    w[j] += t->results[i * t->size + j];
            }
        }
    }
}

void mo_terms_free(mo_terms *t)
{
    if (!t)
        return;
    for (size_t i = 0; i < t->count; i++)
        mo_merged_free(t->plans[i]);
    free(t->results);
    free(t);
}
