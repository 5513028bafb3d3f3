/* Applying A or a regularizer, a row of the last axis at a time. */
#include "pde/diffusion/medium.h"

#include <math.h>
#include <string.h>

enum { NODES_FOR_THREADS = 1 << 15 };

typedef struct {
    const mo_form *form;
    const mo_part_of_form *part;
    size_t start, n; /* of the row */
    double factor;
    const double *y; /* at the start of the row, in the part's column */
} row_job;

/* A part along an axis other than the last, as the row sees it. */
typedef struct {
    double up, down, loss;
    const double *above, *below, *k, *k_below;
} across;

static across across_of(const row_job *j)
{
    const mo_medium *m = j->form->medium;
    const mo_part_of_form *p = j->part;
    const size_t a = p->is.a, i = mo_grid_index(m->grid, j->start, a);
    const mo_links l = j->form->links[a];
    const ptrdiff_t below = mo_neighbour(m->grid, a, i, -1);
    const double *k = p->k ? p->k + j->start : m->ones;
    return (across){j->factor * p->constant * l.up[i],
                    j->factor * p->constant * l.down[i],
                    p->is.row == p->is.column ? j->factor * l.loss[i] : 0,
                    j->y + mo_neighbour(m->grid, a, i, 1),
                    j->y + below,
                    k,
                    p->k ? k + below : k};
}

MO_INLINE double across_at(const across *x, double y, size_t c, const bool varies)
{
    return varies ? x->up * x->k[c] * (y - x->above[c]) +
                        x->down * x->k_below[c] * (y - x->below[c]) + x->loss * y
                  : x->up * (y - x->above[c]) + x->down * (y - x->below[c]) + x->loss * y;
}

MO_CLONED static void add_across(const row_job *j, double *restrict out)
{
    const across x = across_of(j);
    const double *y = j->y;
    const size_t n = j->n;
#pragma omp simd
    for (size_t c = 0; c < n; c++)
        out[c] += across_at(&x, y[c], c, true);
}

/* The part along the row, and in the same pass `count` others on the same field. */
MO_INLINE void put_along(const row_job *j, const across *others, const size_t count,
                         const bool varies, const bool add, double *restrict out)
{
    const mo_part_of_form *p = j->part;
    const mo_links l = j->form->links[p->is.a];
    const size_t n = j->n;
    const double factor = j->factor * p->constant, *y = j->y,
                 *k = p->k ? p->k + j->start : j->form->medium->ones;
    const double even = factor * l.up[n / 2];
    const across first = count > 0 ? others[0] : (across){0},
                 second = count > 1 ? others[1] : first;
#pragma omp simd
    for (size_t c = 1; c < n - 1; c++) {
        double sum = varies ? factor * (l.up[c] * k[c] * (y[c] - y[c + 1]) +
                                        l.down[c] * k[c - 1] * (y[c] - y[c - 1]))
                            : even * ((y[c] - y[c + 1]) + (y[c] - y[c - 1]));
        sum = count > 0 ? sum + across_at(&first, y[c], c, varies) : sum;
        sum = count > 1 ? sum + across_at(&second, y[c], c, varies) : sum;
        out[c] = add ? out[c] + sum : sum;
    }
    for (size_t c = 0; c < n; c += MO_MAX(n - 1, 1)) {
        const size_t above = c + 1 < n ? c + 1 : 0, below = c > 0 ? c - 1 : n - 1;
        double sum = factor * (l.up[c] * k[c] * (y[c] - y[above]) +
                               l.down[c] * k[below] * (y[c] - y[below]));
        sum += p->is.row == p->is.column ? j->factor * l.loss[c] * y[c] : 0;
        for (size_t i = 0; i < count; i++)
            sum += across_at(&others[i], y[c], c, true);
        out[c] = add ? out[c] + sum : sum;
    }
}

MO_CLONED static void add_along(const row_job *j, double *out)
{
    put_along(j, NULL, 0, true, true, out);
}

/* The usual form, with a part for each axis and no other, replaces a row in one pass. */
static bool is_plain(const mo_form *form)
{
    const mo_medium *m = form->medium;
    bool plain = m->fields == 1 && m->grid->rank > 1 && form->count == m->grid->rank;
    for (size_t i = 0; plain && i < form->count; i++)
        plain = form->parts[i].is.a == i && form->parts[i].is.b == i;
    return plain;
}

MO_CLONED static void put_plain_row(const mo_form *form, size_t start, double factor,
                                    const double *y, double *out)
{
    const size_t last = form->count - 1;
    row_job job = {form, form->parts, start, form->medium->grid->n[last], factor, y + start};
    across others[MO_DIMENSIONS - 1];
    bool varies = form->parts[last].k || form->medium->stretched || form != &form->medium->a;
    for (size_t i = 0; i < last; i++, job.part++) {
        others[i] = across_of(&job);
        varies |= job.part->k != NULL;
    }
    if (last == 1 && varies)
        put_along(&job, others, 1, true, false, out + start);
    else if (last == 1)
        put_along(&job, others, 1, false, false, out + start);
    else if (varies)
        put_along(&job, others, 2, true, false, out + start);
    else
        put_along(&job, others, 2, false, false, out + start);
}

/* -(Df_a(k Db_b y) + Db_a(k Df_b y)) / 2, with Df and Db the forward and backward differences. */
static void add_mixed(const row_job *j, double *out)
{
    const mo_grid *g = j->form->medium->grid;
    const mo_part_of_form *p = j->part;
    const size_t a = p->is.a, b = p->is.b, row_a = mo_grid_index(g, j->start, a),
                 row_b = mo_grid_index(g, j->start, b);
    const double factor = -j->factor * p->constant / (2 * g->h[a] * g->h[b]);
    for (size_t c = 0; c < j->n; c++) {
        const size_t i_a = a + 1 == g->rank ? c : row_a, i_b = b + 1 == g->rank ? c : row_b;
        const ptrdiff_t east = mo_neighbour(g, a, i_a, 1), west = mo_neighbour(g, a, i_a, -1),
                        north = mo_neighbour(g, b, i_b, 1), south = mo_neighbour(g, b, i_b, -1);
        const double *y = j->y + c, *k = p->k ? p->k + j->start + c : NULL;
        out[c] += factor * ((k ? k[east] : 1) * (y[east] - y[east + south]) +
                            (k ? *k : 1) * (y[north] - *y - (*y - y[south])) -
                            (k ? k[west] : 1) * (y[west + north] - y[west]));
    }
}

static void apply_row(const mo_form *form, size_t start, double factor, const double *y,
                      double *out, bool add)
{
    const mo_grid *g = form->medium->grid;
    const size_t n = g->n[g->rank - 1];
    for (size_t k = 0; !add && k < form->medium->fields; k++)
        memset(out + k * g->size + start, 0, n * sizeof *out);
    for (const mo_part_of_form *p = form->parts; p < form->parts + form->count; p++) {
        const row_job job = {form, p, start, n, factor, y + p->is.column * g->size + start};
        double *row = out + p->is.row * g->size + start;
        if (p->is.a != p->is.b)
            add_mixed(&job, row);
        else if (p->is.a + 1 == g->rank)
            add_along(&job, row);
        else
            add_across(&job, row);
    }
}

void mo_form_put_row(const mo_form *form, size_t start, double factor, const double *y, double *out)
{
    if (is_plain(form))
        put_plain_row(form, start, factor, y, out);
    else
        apply_row(form, start, factor, y, out, false);
}

void mo_form_apply(const mo_form *form, double factor, const double *y, double *out, bool add)
{
    const mo_grid *g = form->medium->grid;
    const size_t n = g->n[g->rank - 1];
    if (form->plans[0]) {
        for (size_t i = 0; i < form->count; i++)
            mo_plan_run(form->plans[form->parts[i].is.a], -factor * form->parts[i].constant, y, out,
                        add || i > 0);
        return;
    }
#pragma omp parallel for if (g->rank > 1 && g->size > NODES_FOR_THREADS)
    for (size_t start = 0; start < g->size; start += n)
        if (add)
            apply_row(form, start, factor, y, out, true);
        else
            mo_form_put_row(form, start, factor, y, out);
}

static double row_sum_of(const mo_form *form, const mo_part_of_form *p, size_t node)
{
    const mo_grid *g = form->medium->grid;
    const size_t a = p->is.a, i = mo_grid_index(g, node, a);
    const mo_links l = form->links[a];
    const double *k = p->k ? p->k + node : NULL, here = k ? fabs(*k) : 1,
                 below = k ? fabs(k[mo_neighbour(g, a, i, -1)]) : 1,
                 above = k ? fabs(k[mo_neighbour(g, a, i, 1)]) : 1;
    if (a != p->is.b)
        return fabs(p->constant) * (above + 2 * here + below) / (g->h[a] * g->h[p->is.b]);
    return 2 * fabs(p->constant) * (l.up[i] * here + l.down[i] * below) + l.loss[i];
}

double mo_form_row_sum(const mo_form *form)
{
    const mo_medium *m = form->medium;
    double largest = 0;
    for (size_t node = 0; node < m->grid->size; node++) {
        double sums[MO_MAX_COUPLED] = {0};
        for (size_t i = 0; m->kinds[node] == MO_FREE && i < form->count; i++)
            sums[form->parts[i].is.row] += row_sum_of(form, &form->parts[i], node);
        for (size_t k = 0; k < m->fields; k++)
            largest = MO_MAX(largest, sums[k]);
    }
    return largest;
}

double mo_medium_dot(const mo_medium *m, const double *u, const double *v)
{
    const mo_grid *g = m->grid;
    const size_t last = g->rank - 1, n = g->n[last];
    double total = 0;
    for (size_t start = 0; start < m->size; start += n) {
        const unsigned char *kinds = m->kinds + start % g->size;
        double sum = 0;
        for (size_t c = 0; c < n; c++)
            sum += kinds[c] == MO_FREE ? m->volume[last][c] * u[start + c] * v[start + c] : 0;
        for (size_t a = 0; a < last; a++)
            sum *= m->volume[a][mo_grid_index(g, start, a)];
        total += sum;
    }
    return total;
}
