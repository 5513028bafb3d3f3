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

MO_CLONED static void add_across(const row_job *j, double *restrict out)
{
    const mo_medium *m = j->form->medium;
    const mo_part_of_form *p = j->part;
    const size_t a = p->is.a, i = mo_grid_index(m->grid, j->start, a), n = j->n;
    const mo_links l = j->form->links[a];
    const ptrdiff_t above = mo_neighbour(m->grid, a, i, 1), below = mo_neighbour(m->grid, a, i, -1);
    const double up = j->factor * p->constant * l.up[i], down = j->factor * p->constant * l.down[i],
                 loss = p->is.row == p->is.column ? j->factor * l.loss[i] : 0, *y = j->y,
                 *y_above = y + above, *y_below = y + below, *k = p->k ? p->k + j->start : m->ones,
                 *k_below = p->k ? k + below : k;
#pragma omp simd
    for (size_t c = 0; c < n; c++)
        out[c] +=
            up * k[c] * (y[c] - y_above[c]) + down * k_below[c] * (y[c] - y_below[c]) + loss * y[c];
}

MO_CLONED static void add_along(const row_job *j, double *restrict out)
{
    const mo_medium *m = j->form->medium;
    const mo_part_of_form *p = j->part;
    const size_t a = p->is.a, n = j->n;
    const double factor = j->factor * p->constant, *up = j->form->links[a].up,
                 *down = j->form->links[a].down, *y = j->y, *k = p->k ? p->k + j->start : m->ones;
#pragma omp simd
    for (size_t c = 1; c < n - 1; c++)
        out[c] +=
            factor * (up[c] * k[c] * (y[c] - y[c + 1]) + down[c] * k[c - 1] * (y[c] - y[c - 1]));
    for (size_t c = 0; c < n; c += MO_MAX(n - 1, 1)) {
        const size_t above = (c + 1) % n, below = (c + n - 1) % n;
        out[c] +=
            factor * (up[c] * k[c] * (y[c] - y[above]) + down[c] * k[below] * (y[c] - y[below]));
        out[c] += p->is.row == p->is.column ? j->factor * j->form->links[a].loss[c] * y[c] : 0;
    }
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
        apply_row(form, start, factor, y, out, add);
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
