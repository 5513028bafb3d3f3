/* Compiles a term, and keeps its values right: tabulated, checked, and averaged where rough. */
#include "pde/body/term.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

/* An iteration may overshoot the range in which a formula such as sqrt(u) makes sense, by this much
 * of the field's size. */
#define OVERSHOOT 1e-3
enum { LIMIT_HALVINGS = 50 };

#define NUDGE 1e-7 /* of the field's size, for the slope of a mean */

size_t mo_recipe_take(mo_recipe *r, const mo_function *f, const size_t *substitutes)
{
    if (!mo_given(f))
        return mo_graph_constant(&r->graph, 0);
    if (f->formula)
        return mo_graph_import_cheaply(&r->graph, f->formula, substitutes);
    const double *values = r->move ? r->move(r->data, f->values) : f->values;
    r->graph.failed |= !values || r->table_count == MO_COUNT(r->tables);
    if (r->graph.failed)
        return 0;
    r->tables[r->table_count] = values;
    return mo_graph_variable(&r->graph, MO_FIRST_TABLE + r->table_count++);
}

/* A conductivity from a table takes the harmonic mean of an edge's ends. */
static const double *place_table(mo_body_term *term, const double *table)
{
    const mo_places *p = term->places;
    double *room = mo_store_doubles(&term->store, p->count);
    if (!room || p->along == MO_NO_AXIS || !term->options.averaging->harmonic)
        return room ? mo_at_places(p, table, room) : NULL;
    mo_at_places(p, table, room);
    for (size_t i = 0; i < p->count; i++) {
        const double here = table[i], there = 2 * room[i] - here;
        room[i] = here > 0 && there > 0 ? here * there / room[i] : fmin(here, there);
    }
    return room;
}

static size_t scaled(mo_graph *g, const mo_places *p, size_t node)
{
    if (!p->scale)
        return node;
    const size_t scale = mo_graph_variable(g, MO_SCALE);
    return mo_graph_apply(
        g, MO_OP_SELECT,
        (size_t[]){scale, mo_graph_product(g, node, scale), mo_graph_constant(g, 0)});
}

static bool jumps_with_fields(const mo_expression *formula)
{
    bool jumps = false;
    for (const mo_node *n = formula->nodes; n < formula->nodes + formula->count; n++)
        jumps |= n->op != MO_OP_VARIABLE && n->op != MO_OP_CONSTANT && n->op != MO_OP_SELECT &&
                 !mo_operations[n->op].slopes[0] &&
                 n->uses >> MO_FIRST_FIELD & ((1U << MO_MAX_COUPLED) - 1);
    return jumps;
}

/* A site's number, if only the axes that its mean depends on are counted. */
static size_t key_of(const mo_body_term *term, size_t site)
{
    const mo_sites *sites = &term->places->sites;
    size_t indices[MO_DIMENSIONS], key = 0;
    mo_site_indices(sites, site, indices);
    for (size_t a = 0; a < sites->rank; a++)
        if (term->rough.integrand.uses & mo_variable_bit(a))
            key = key * sites->n[a] + indices[a];
    return key;
}

static mo_status compile(mo_recipe *r, size_t node, mo_body_term *term, mo_error *error)
{
    mo_graph *g = &r->graph;
    const mo_places *p = term->places;
    const mo_variable_set uses = mo_graph_uses(g, node),
                          fields = (mo_variable_bit(MO_MAX_COUPLED) - 1) << MO_FIRST_FIELD;
    term->unsteady = uses & mo_variable_bit(MO_TIME);
    term->uses_fields = uses & fields;
    term->values = mo_store_doubles(&term->store, p->count);
    size_t outputs[1 + MO_MAX_COUPLED] = {scaled(g, p, node)}, count = 1;
    for (size_t k = 0; k < MO_MAX_COUPLED; k++) {
        if (!(uses & mo_variable_bit(MO_FIRST_FIELD + k)))
            continue;
        const size_t slope = mo_graph_slope(g, node, MO_FIRST_FIELD + k);
        term->curved |= (mo_graph_uses(g, slope) & fields) != 0;
        term->slopes_unsteady |= (mo_graph_uses(g, slope) & mo_variable_bit(MO_TIME)) != 0;
        outputs[count++] = scaled(g, p, slope);
        term->slopes[k] = mo_store_doubles(&term->store, p->count);
        term->rooms[k] = mo_store_doubles(&term->store, p->count);
    }
    memcpy(term->arrays + MO_NORMAL, p->normal, sizeof p->normal);
    term->arrays[MO_DISTANCE] = p->distance;
    term->arrays[MO_SCALE] = p->scale;
    for (size_t i = 0; i < r->table_count; i++)
        term->arrays[MO_FIRST_TABLE + i] = place_table(term, r->tables[i]);
    term->formula = mo_graph_extract(g, node);
    if (!term->formula || term->store.failed)
        return MO_NO_MEMORY(error);
    term->curved |= jumps_with_fields(term->formula);
    MO_TRY(
        mo_tabulator_make(g, (mo_node_list){count, outputs}, &p->sites, &term->tabulator, error));

    const mo_averaging *how = term->options.averaging;
    if (!how || p->face == MO_EDGE || !(uses & MO_SPACE) || uses >> MO_CELL_VARIABLES)
        return MO_OK;
    term->rough = (mo_rough){.places = p, .how = *how};
    MO_TRY(mo_integrand_make(term->formula, how->mask, how->kinks, &term->rough.integrand, error));
    const size_t keys = key_of(term, p->count - 1) + 1;
    if (keys < p->count && !term->uses_fields)
        term->shared = mo_store_bytes(&term->store, keys * sizeof *term->shared);
    return term->store.failed ? MO_NO_MEMORY(error) : MO_OK;
}

mo_status mo_body_term_make(mo_recipe *recipe, size_t node, const mo_places *places,
                            mo_term_options options, mo_body_term *term, mo_error *error)
{
    *term = (mo_body_term){.places = places, .options = options, .t = NAN};
    mo_status status = recipe->graph.failed ? MO_NO_MEMORY(error) : MO_OK;
    if (status == MO_OK && (options.demand == MO_POSITIVE || !mo_graph_is(&recipe->graph, node, 0)))
        status = compile(recipe, node, term, error);
    term->options.averaging = NULL;
    mo_graph_clear(&recipe->graph);
    return status;
}

void mo_body_term_clear(mo_body_term *term)
{
    mo_rough_clear(&term->rough);
    mo_tabulator_free(term->tabulator);
    free(term->formula);
    mo_store_clear(&term->store);
}

/* One evaluation. */
typedef struct {
    mo_body_term *term;
    double t;
    mo_interval fields[MO_MAX_COUPLED]; /* their ranges, once `surveyed` */
    bool surveyed;
} update;

static void survey_fields(update *u)
{
    for (size_t k = 0; k < MO_MAX_COUPLED && !u->surveyed; k++)
        if (u->term->slopes[k])
            u->fields[k] = mo_range(u->term->arrays[MO_FIRST_FIELD + k], u->term->places->count);
    u->surveyed = true;
}

static double size_of_field(const update *u, size_t k)
{
    return fmax(-u->fields[k].low, u->fields[k].high);
}

static void variables_at(const mo_body_term *term, size_t site, double t,
                         double variables[MO_MAX_VARIABLES])
{
    for (size_t v = MO_FIRST_FIELD; v < MO_MAX_VARIABLES; v++)
        variables[v] = term->arrays[v] ? term->arrays[v][site] : 0;
    mo_site_point(&term->places->sites, site, variables);
    variables[MO_TIME] = t;
}

static double scale_at(const mo_body_term *term, size_t site)
{
    return term->places->scale ? term->places->scale[site] : 1;
}

static bool meets_demand(const mo_body_term *term, double value)
{
    const mo_demand demand = term->options.demand;
    if (demand == MO_POSITIVE && !term->uses_fields)
        return value > 0 && isfinite(value);
    return isfinite(value) && (value >= 0 || demand != MO_POSITIVE);
}

static mo_status refuse(const update *u, size_t site, double value, mo_error *error)
{
    const mo_body_term *term = u->term;
    double variables[MO_MAX_VARIABLES];
    variables_at(term, site, u->t, variables);
    char place[160] = "";
    size_t used = 0;
    for (size_t a = 0; a < term->places->grid->rank; a++)
        used += (size_t)snprintf(place + used, sizeof place - used, "%s%c = %g", a ? ", " : "",
                                 (int)('x' + a), variables[a]);
    if (term->unsteady || u->t > 0)
        used += (size_t)snprintf(place + used, sizeof place - used, ", t = %g", u->t);
    for (size_t k = 0; k < MO_MAX_COUPLED; k++)
        if (term->slopes[k] && used < sizeof place / 2)
            used += (size_t)snprintf(place + used, sizeof place - used, ", where field %zu is %g",
                                     k + 1, variables[MO_FIRST_FIELD + k]);
    if (!isfinite(value))
        return MO_FAIL(error, MO_EDATA, "%s is not finite at %s", term->options.what, place);
    return MO_FAIL(error, MO_EDATA, "%s is not positive near %s: it is %g", term->options.what,
                   place, value);
}

static bool lies_on_box(const mo_places *p, size_t site)
{
    size_t indices[MO_DIMENSIONS];
    mo_site_indices(&p->sites, site, indices);
    bool on_face = p->nodes;
    for (size_t a = 0; a < p->sites.rank; a++)
        on_face |= a != p->along && !p->grid->periodic[a] &&
                   (indices[a] == 0 || indices[a] + 1 == p->sites.n[a]);
    return on_face;
}

/* The formula at the last value of a field that makes sense, on the way from one that does. */
static double at_limit(const mo_body_term *term, double *variables, size_t v, double bad)
{
    double good = variables[v];
    for (int i = 0; i < LIMIT_HALVINGS; i++) {
        variables[v] = good * bad < 0 ? 0 : (good + bad) / 2; /* the limit is most often 0 */
        *(meets_demand(term, mo_expression_at(term->formula, variables)) ? &good : &bad) =
            variables[v];
    }
    variables[v] = good;
    return mo_expression_at(term->formula, variables);
}

/* A value for a site whose sample will not do, or else that sample. */
static double stand_in(update *u, size_t site, double sample)
{
    const mo_body_term *term = u->term;
    double variables[MO_MAX_VARIABLES];
    variables_at(term, site, u->t, variables);
    const mo_expression *mask = term->rough.integrand.mask;
    if (mask && mo_expression_at(mask, variables) == 0)
        return mo_rough_mean(&term->rough, site, variables);
    survey_fields(u);
    for (size_t i = 0; i < 2 * (size_t)MO_MAX_COUPLED; i++) {
        const size_t k = i / 2, v = MO_FIRST_FIELD + k;
        const double own = variables[v];
        variables[v] +=
            (i % 2 ? -OVERSHOOT : OVERSHOOT) * fmax(size_of_field(u, k), term->first_sizes[k]);
        if (term->slopes[k] && meets_demand(term, mo_expression_at(term->formula, variables)))
            return isfinite(sample) ? 0 : at_limit(term, variables, v, own);
        variables[v] = own;
    }
    return sample;
}

MO_CLONED static bool all_meet_demand(const mo_body_term *term)
{
    const mo_places *p = term->places;
    const double *values = term->values, *scale = p->scale;
    if (isinf(mo_largest(values, p->count)))
        return false;
    size_t faults = 0;
    if (term->options.demand != MO_POSITIVE)
        return true;
    const double least = meets_demand(term, 0) ? 0 : DBL_TRUE_MIN;
    for (size_t i = 0; i < p->count; i++)
        faults += values[i] < least && (!scale || scale[i] != 0);
    return faults == 0;
}

static mo_status mend_samples(update *u, mo_error *error)
{
    mo_body_term *term = u->term;
    const mo_places *p = term->places;
    double size = -1;
    for (size_t i = 0; i < p->count; i++) {
        const double scale = scale_at(term, i), sample = term->values[i] / scale;
        if (scale == 0 || meets_demand(term, sample))
            continue;
        for (size_t k = 0; k < MO_MAX_COUPLED; k++)
            if (term->slopes[k])
                term->slopes[k][i] = 0;
        term->values[i] = 0;
        if (term->options.demand == MO_FINITE_OR_ZERO ||
            (term->options.held && term->options.held[i]))
            continue;
        if (size < 0) {
            const mo_interval range = mo_range(term->values, p->count);
            size = fmax(range.high, 0);
        }
        if (fabs(sample * scale) <= 1e-14 * size && size > 0 && lies_on_box(p, i))
            continue;
        const double value = stand_in(u, i, sample);
        if (!meets_demand(term, value))
            return refuse(u, i, sample, error);
        term->values[i] = value * scale;
    }
    return MO_OK;
}

static void find_shared_mean(const void *data, size_t key)
{
    const update *u = data;
    mo_shared_mean *shared = &u->term->shared[key];
    if (!shared->wanted)
        return;
    double variables[MO_MAX_VARIABLES];
    variables_at(u->term, shared->site, u->t, variables);
    shared->mean = mo_rough_mean(&u->term->rough, shared->site, variables);
}

/* A mean that will not do is left for the caller to find. */
static void average_site(const void *data, size_t index)
{
    const update *u = data;
    mo_body_term *term = u->term;
    const size_t site = term->rough.sites[index];
    double variables[MO_MAX_VARIABLES];
    variables_at(term, site, u->t, variables);
    const double mean = term->shared ? term->shared[key_of(term, site)].mean
                                     : mo_rough_mean(&term->rough, site, variables),
                 scale = scale_at(term, site);
    const bool excused = term->uses_fields || term->rough.integrand.mask ||
                         (term->options.held && term->options.held[site]);
    if (!meets_demand(term, mean) && excused)
        return;
    term->values[site] = mean * scale;
    for (size_t k = 0; k < MO_MAX_COUPLED; k++) {
        if (!term->slopes[k])
            continue;
        const double own = variables[MO_FIRST_FIELD + k], size = size_of_field(u, k),
                     step = (term->curved ? NUDGE : 1) * (size > 0 ? size : 1);
        variables[MO_FIRST_FIELD + k] += step;
        term->slopes[k][site] =
            (mo_rough_mean(&term->rough, site, variables) - mean) / step * scale;
        variables[MO_FIRST_FIELD + k] = own;
    }
}

static mo_status average(update *u, mo_error *error)
{
    enum { COST_OF_A_MEAN = 2000 }; /* in nodes of a plain loop */
    mo_body_term *term = u->term;
    mo_interval box[MO_CELL_VARIABLES] = {[MO_TIME] = {u->t, u->t}};
    survey_fields(u);
    memcpy(box + MO_FIRST_FIELD, u->fields, sizeof u->fields);
    MO_TRY(mo_rough_find(&term->rough, box, term->values, error));
    if (term->shared) {
        const size_t keys = key_of(term, term->places->count - 1) + 1;
        memset(term->shared, 0, keys * sizeof *term->shared);
        for (size_t i = 0; i < term->rough.count; i++) {
            const size_t site = term->rough.sites[i];
            term->shared[key_of(term, site)] = (mo_shared_mean){.wanted = true, .site = site};
        }
        mo_for_each(keys, COST_OF_A_MEAN * term->rough.count / keys, find_shared_mean, u);
    }
    mo_for_each(term->rough.count, COST_OF_A_MEAN, average_site, u);
    for (size_t i = 0; i < term->rough.count; i++) {
        const size_t site = term->rough.sites[i];
        const double value = term->values[site] / scale_at(term, site);
        if (value != 0 && !meets_demand(term, value) && term->options.demand != MO_FINITE_OR_ZERO)
            return refuse(u, site, value, error);
    }
    return MO_OK;
}

mo_status mo_body_term_update(mo_body_term *term, double t, const double *u, mo_error *error)
{
    if (!term->values ||
        (!term->uses_fields && !isnan(term->t) && (!term->unsteady || t == term->t)))
        return MO_OK;
    const mo_places *p = term->places;
    double *outputs[1 + MO_MAX_COUPLED] = {term->values};
    size_t count = 1;
    for (size_t k = 0; k < MO_MAX_COUPLED; k++) {
        if (!term->slopes[k])
            continue;
        term->arrays[MO_FIRST_FIELD + k] = mo_at_places(p, u + k * p->grid->size, term->rooms[k]);
        outputs[count++] = term->slopes[k];
        if (term->first_sizes[k] == 0)
            term->first_sizes[k] = mo_largest(term->arrays[MO_FIRST_FIELD + k], p->count);
    }
    term->t = NAN;
    mo_tabulate(term->tabulator, t, term->arrays, outputs);
    update state = {.term = term, .t = t};
    if (!all_meet_demand(term))
        MO_TRY(mend_samples(&state, error));
    if (term->rough.places)
        MO_TRY(average(&state, error));
    for (size_t k = 1; k < count; k++)
        if (!isfinite(mo_largest(outputs[k], p->count)))
            for (size_t i = 0; i < p->count; i++)
                outputs[k][i] = isfinite(outputs[k][i]) ? outputs[k][i] : 0;
    term->t = t;
    return MO_OK;
}

double mo_body_term_noise(const mo_body_term *term, size_t site)
{
    double variables[MO_MAX_VARIABLES];
    variables_at(term, site, term->t, variables);
    double noise = mo_expression_noise(term->formula, variables) * scale_at(term, site);
    for (size_t k = 0; k < MO_MAX_COUPLED; k++)
        if (term->slopes[k])
            noise += DBL_EPSILON * fabs(term->slopes[k][site] * variables[MO_FIRST_FIELD + k]);
    return noise;
}

mo_status mo_body_term_at_start(const mo_function *f, const mo_places *places,
                                mo_term_options options, mo_body_term *term, mo_error *error)
{
    mo_recipe recipe = {0};
    MO_TRY(
        mo_body_term_make(&recipe, mo_recipe_take(&recipe, f, NULL), places, options, term, error));
    return mo_body_term_update(term, 0, NULL, error);
}
