/* Sources and boundary data. */
#include "pde/diffusion/medium.h"

#include "pde/tabulate.h"

#include <math.h>

enum { SUM = MO_ARGUMENTS, FACTOR = MO_FIRST_UNIFORM }; /* the variables of sum + factor f */

static mo_status not_finite(const mo_medium *m, const char *what, size_t node, double t,
                            mo_error *error)
{
    return MO_FAIL(error, MO_EDATA, "%s is not finite at %s, t = %g", what,
                   mo_grid_place(m->grid, node).text, t);
}

mo_status mo_medium_compile_source(mo_medium *m, mo_error *error)
{
    const mo_sites sites = mo_grid_sites(m->grid);
    for (size_t k = 0; m->setup.source && k < m->fields; k++) {
        const mo_function *f = &m->setup.source[k];
        if (!f->formula || f->may_jump || !mo_unsteady(f))
            continue;
        mo_graph g = {0};
        const size_t part = mo_graph_product(&g, mo_graph_variable(&g, FACTOR),
                                             mo_graph_import_cheaply(&g, f->formula, NULL)),
                     sum = mo_graph_sum(&g, mo_graph_variable(&g, SUM), part);
        const mo_status status =
            mo_tabulator_make(&g, (mo_node_list){1, &sum}, &sites, &m->tabulators[k], error);
        mo_graph_clear(&g);
        MO_TRY(status);
    }
    return MO_OK;
}

/* For a result that is not finite. The source need not make sense at a node that is not free. */
static mo_status check_source(const mo_medium *m, size_t field, double t, double *out,
                              mo_error *error)
{
    for (size_t node = 0; node < m->grid->size; node++) {
        if (m->kinds[node] != MO_FREE)
            out[node] = 0;
        else if (!isfinite(mo_function_at(&m->setup.source[field], m->grid, node, t)))
            return not_finite(m, "the source", node, t, error);
    }
    return MO_OK;
}

static mo_status add_compiled(const mo_medium *m, size_t field, double factor, double t,
                              double *out, mo_error *error)
{
    const double *const arrays[MO_MAX_VARIABLES] = {[SUM] = out, [FACTOR] = &factor};
    mo_tabulate(m->tabulators[field], t, arrays, &out);
    return isfinite(mo_largest(out, m->grid->size)) ? MO_OK : check_source(m, field, t, out, error);
}

mo_status mo_medium_sample_source(const mo_medium *m, double factor, double t, double *out,
                                  mo_error *error)
{
    const mo_grid *g = m->grid;
    for (size_t k = 0; k < m->fields; k++, out += g->size) {
        const mo_function *f = &m->setup.source[k];
        if (m->tabulators[k])
            MO_TRY(add_compiled(m, k, factor, t, out, error));
        for (size_t node = 0; !m->tabulators[k] && mo_given(f) && node < g->size; node++) {
            if (m->kinds[node] != MO_FREE)
                continue;
            const double value = f->may_jump ? mo_cell_mean(f, g, node, MO_DIMENSIONS, t)
                                             : mo_function_at(f, g, node, t);
            if (!isfinite(value))
                return not_finite(m, "the source", node, t, error);
            out[node] += factor * value;
        }
    }
    return MO_OK;
}

static double robin_data(const mo_medium *m, size_t a, size_t side, size_t field, size_t node,
                         double t)
{
    const mo_grid *g = m->grid;
    const mo_face *face = &m->setup.faces[a][side];
    const double value = mo_function_at(&face->g[field], g, node, t);
    if (!face->from_solution)
        return value;
    double at[MO_ARGUMENTS] = {0}, flux = 0;
    mo_grid_point(g, node, t, at);
    for (const mo_coefficient *c = m->setup.coefficients; c < m->setup.coefficients + m->a.count;
         c++)
        if (c->a == a && c->row == field)
            flux += mo_function_at(c->k, g, node, t) *
                    mo_function_slope(&face->g[c->column], at, a, 1,
                                      m->volume[a][side * (g->n[a] - 1)] / 8);
    return (side ? flux : -flux) + face->q * value;
}

static mo_status add_fluxes(const mo_medium *m, double factor, double t, double *out,
                            mo_error *error)
{
    const mo_grid *g = m->grid;
    for (size_t face = 0; face < 2 * g->rank; face++) {
        const size_t a = face / 2, side = face % 2, count = g->size / g->n[a];
        const mo_face *f = &m->setup.faces[a][side];
        for (size_t i = 0; !g->periodic[a] && f->robin && f->g && i < m->fields * count; i++) {
            const size_t node = mo_face_node(g, a, side, i % count);
            const double data =
                m->kinds[node] == MO_FREE ? robin_data(m, a, side, i / count, node, t) : 0;
            if (!isfinite(data))
                return not_finite(m, "the boundary flux", node, t, error);
            out[i / count * g->size + node] += factor * data / m->volume[a][side * (g->n[a] - 1)];
        }
    }
    return MO_OK;
}

mo_status mo_medium_add_source(const mo_medium *m, double factor, double t, double *out,
                               mo_error *error)
{
    if (m->source)
        mo_combine(&(mo_combination){out, out, 1, {factor}, {m->source}}, m->size);
    else if (m->setup.source)
        MO_TRY(mo_medium_sample_source(m, factor, t, out, error));
    return add_fluxes(m, factor, t, out, error);
}

/* For one field with a compiled source, which each row gets while it is in the first cache. */
static mo_status residual_by_rows(const mo_medium *m, double factor, double t, const double *y,
                                  double *out, mo_error *error)
{
    const mo_grid *g = m->grid;
    const size_t n = g->n[g->rank - 1];
    const double *const arrays[MO_MAX_VARIABLES] = {[SUM] = out, [FACTOR] = &factor};
    const mo_tabulation source = mo_tabulation_begin(m->tabulators[0], t, arrays, &out);
    bool finite = true;
#pragma omp parallel for reduction(&& : finite) if (mo_uses_threads(g->size))
    for (size_t row = 0; row < g->size / n; row++) {
        mo_form_put_row(&m->a, row * n, -factor, y, out);
        mo_tabulate_line(&source, row);
        finite = finite && isfinite(mo_largest(out + row * n, n));
    }
    return finite ? MO_OK : check_source(m, 0, t, out, error);
}

mo_status mo_medium_residual(const mo_medium *m, double factor, double t, const double *y,
                             double *out, mo_error *error)
{
    if (m->fields == 1 && m->tabulators[0] && m->grid->rank > 1 && !m->a.plans[0]) {
        MO_TRY(residual_by_rows(m, factor, t, y, out, error));
        return add_fluxes(m, factor, t, out, error);
    }
    mo_form_apply(&m->a, -factor, y, out, false);
    return mo_medium_add_source(m, factor, t, out, error);
}

/* Where Dirichlet faces meet, the first has its way. */
static const mo_function *data_of(const mo_medium *m, size_t node)
{
    const mo_grid *g = m->grid;
    for (size_t a = 0; a < g->rank; a++) {
        const size_t i = mo_grid_index(g, node, a);
        if (!g->periodic[a] && (i == 0 || i + 1 == g->n[a]) && !m->setup.faces[a][i > 0].robin)
            return m->setup.faces[a][i > 0].g;
    }
    return m->setup.outside;
}

mo_status mo_medium_fixed_values(const mo_medium *m, double t, double *values, mo_error *error)
{
    for (size_t i = 0; i < m->fixed_count; i++) {
        const size_t node = m->fixed[i];
        const mo_function *data = m->kinds[node] == MO_FIXED ? data_of(m, node) : NULL;
        for (size_t k = 0; k < m->fields; k++)
            if (!isfinite(values[k * m->fixed_count + i] =
                              data ? mo_function_at(&data[k], m->grid, node, t) : 0))
                return not_finite(m, "the boundary value", node, t, error);
    }
    return MO_OK;
}

void mo_medium_put_fixed(const mo_medium *m, const double *values, double *y)
{
    for (size_t k = 0; k < m->fields; k++)
        for (size_t i = 0; i < m->fixed_count; i++)
            y[k * m->grid->size + m->fixed[i]] = values ? values[k * m->fixed_count + i] : 0;
}
