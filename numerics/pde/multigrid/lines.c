/* Products of a level's entries with whole lines. */
#include "pde/multigrid/level.h"

#include <string.h>

size_t mo_line_beside(const mo_level *l, size_t line, size_t s)
{
    size_t result = 0;
    for (size_t axis = 0; axis < MO_OUTER_AXES; axis++) {
        const ptrdiff_t n = (ptrdiff_t)l->outer[axis];
        ptrdiff_t i = (ptrdiff_t)mo_line_index(l, line, axis) + mo_stencil_step(s, axis);
        if (i < 0 || i == n) {
            if (!l->periodic[axis] || n == 1)
                return MO_NO_LINE;
            i = i < 0 ? n - 1 : 0;
        }
        result = result * (size_t)n + (size_t)i;
    }
    return result;
}

mo_run mo_run_of(const mo_level *l, size_t line, size_t other, size_t s, int d)
{
    const bool stored = s > MO_OWN_LINE || (s == MO_OWN_LINE && d >= 0);
    const double *all = stored ? l->entries[s][1 + d] : l->entries[MO_STENCIL_LINES - 1 - s][1 - d];
    if (!all)
        return (mo_run){.values = NULL};
    return stored ? (mo_run){all + line * l->length, 0} : (mo_run){all + other * l->length, d};
}

/* At either end of a line. Unless it is periodic, the entry that reaches round is zero. */
MO_INLINE double at_end(mo_run run, size_t i, size_t length)
{
    if (!run.values)
        return 1;
    if (run.shift < 0)
        return run.values[i == 0 ? length - 1 : i - 1];
    return run.values[i + (size_t)run.shift == length ? 0 : i + (size_t)run.shift];
}

MO_INLINE const double *from_second(mo_run run)
{
    return run.values + 1 + run.shift;
}

MO_CLONED void mo_add_runs(double *out, size_t length, double factor, mo_run a, mo_run b, mo_run c)
{
    for (size_t i = 0; i < length; i += MO_MAX(length - 1, 1))
        out[i] += factor * at_end(a, i, length) * at_end(b, i, length) * at_end(c, i, length);
    const mo_run runs[] = {a, b, c};
    const double *given[3];
    size_t count = 0;
    for (size_t k = 0; k < MO_COUNT(runs); k++)
        if (runs[k].values)
            given[count++] = from_second(runs[k]);
    double *restrict inner = out + 1;
    const size_t n = length - MO_MIN(length, 2);
    if (count == 1) { /* NOLINT(bugprone-branch-clone): it does not look inside OpenMP's loops */
#pragma omp simd
        for (size_t i = 0; i < n; i++)
            inner[i] += factor * given[0][i];
    } else if (count == 2) {
#pragma omp simd
        for (size_t i = 0; i < n; i++)
            inner[i] += factor * given[0][i] * given[1][i];
    } else if (count == 3) {
#pragma omp simd
        for (size_t i = 0; i < n; i++)
            inner[i] += factor * given[0][i] * given[1][i] * given[2][i];
    }
}

/* A neighbouring line: its values, and the entries that lead to points i - 1, i and i + 1 of it. */
typedef struct {
    const double *x;
    mo_run runs[3];
} neighbour;

/* What point i takes from it, at either end of the line. */
MO_INLINE double flow_at_end(const neighbour *n, size_t i, size_t length, const bool wide)
{
    double sum = n->runs[1].values[i] * n->x[i];
    for (int d = -1; d <= 1 && wide; d += 2)
        sum += at_end(n->runs[1 + d], i, length) * at_end((mo_run){n->x, d}, i, length);
    return sum;
}

MO_INLINE double flow_within(const neighbour *n, size_t i, const bool wide)
{
    const double level = n->runs[1].values[i] * n->x[i];
    if (!wide)
        return level;
    return level + from_second(n->runs[0])[i - 1] * n->x[i - 1] +
           from_second(n->runs[2])[i - 1] * n->x[i + 1];
}

/* out = base less what one or two neighbours give. If they are not wide, only point i counts. */
MO_INLINE void subtract_flows(double *out, const double *base, size_t length, const neighbour *from,
                              const bool two, const bool wide)
{
    const neighbour a = from[0], b = from[two];
    for (size_t i = 0; i < length; i += MO_MAX(length - 1, 1))
        out[i] = base[i] - flow_at_end(&a, i, length, wide) -
                 (two ? flow_at_end(&b, i, length, wide) : 0);
#pragma omp simd
    for (size_t i = 1; i < length - 1; i++)
        out[i] = base[i] - flow_within(&a, i, wide) - (two ? flow_within(&b, i, wide) : 0);
}

MO_CLONED static void subtract_neighbours(double *out, const double *base, size_t length,
                                          const neighbour *from, size_t count)
{
    const bool wide = from->runs[0].values && from->runs[2].values;
    if (count == 2 && wide)
        subtract_flows(out, base, length, from, true, true);
    else if (count == 2)
        subtract_flows(out, base, length, from, true, false);
    else if (wide)
        subtract_flows(out, base, length, from, false, true);
    else
        subtract_flows(out, base, length, from, false, false);
}

/* Opposite neighbours share their arrays of entries, and go in one pass. */
void mo_line_residual(const mo_level *l, size_t line, bool own, const double *base, const double *x,
                      double *out)
{
    const size_t length = l->length;
    if (!base)
        base = memset(out, 0, length * sizeof *out);
    for (size_t s = own ? MO_OWN_LINE : MO_OWN_LINE + 1; s < MO_STENCIL_LINES; s++) {
        if (!l->entries[s][1])
            continue;
        const size_t sides[] = {s, MO_STENCIL_LINES - 1 - s};
        neighbour from[2];
        size_t count = 0;
        for (size_t k = 0; k < (s == MO_OWN_LINE ? 1 : 2); k++) {
            const size_t other = s == MO_OWN_LINE ? line : mo_line_beside(l, line, sides[k]);
            if (other == MO_NO_LINE)
                continue;
            from[count].x = x + other * length;
            for (int d = -1; d <= 1; d++)
                from[count].runs[1 + d] = mo_run_of(l, line, other, sides[k], d);
            count++;
        }
        if (count == 0)
            continue;
        subtract_neighbours(out, base, length, from, count);
        base = out;
    }
    if (base != out)
        memcpy(out, base, length * sizeof *out);
}
