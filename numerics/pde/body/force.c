/* The force on a body's cells, its slope, and the network that is close to that slope. */
#include "pde/body/body.h"

#include "pde/body/high/high.h"

#include <string.h>

mo_status mo_body_fix(mo_body *b, double t, size_t order, double *u, mo_error *error)
{
    for (mo_patch *patch = b->patches; patch < b->patches + b->patch_count; patch++) {
        const mo_places *p = &patch->places;
        for (size_t k = 0; k < b->fields && patch->fixes; k++) {
            mo_body_term *term = &patch->values[k][order];
            MO_TRY(mo_body_term_update(term, t, NULL, error));
            for (size_t i = 0; i < p->count; i++)
                if (p->scale[i] != 0)
                    u[k * b->grid.size + p->nodes[i]] = term->values ? term->values[i] : 0;
        }
    }
    return MO_OK;
}

mo_status mo_body_update(mo_body *b, double t, const double *u, mo_error *error)
{
    for (size_t i = 0; i < b->problem.part_count; i++)
        MO_TRY(mo_body_term_update(&b->k[i], t, u, error));
    for (size_t k = 0; k < b->fields; k++) {
        MO_TRY(mo_body_term_update(&b->capacity[k], t, u, error));
        MO_TRY(mo_body_term_update(&b->source[k], t, u, error));
        for (mo_patch *patch = b->patches; patch < b->patches + b->patch_count; patch++) {
            MO_TRY(mo_body_term_update(&patch->flux[k], t, u, error));
            MO_TRY(mo_body_term_update(&patch->drag[k], t, u, error));
        }
    }
    return MO_OK;
}

const double *mo_body_mass(const mo_body *b, size_t field)
{
    return b->capacity[field].values ? b->capacity[field].values : b->volume;
}

void mo_body_zero_held(const mo_body *b, double *out)
{
    for (size_t k = 0; k < b->fields; k++)
        for (size_t i = 0; i < b->held_count; i++)
            out[k * b->grid.size + b->held[i]] = 0;
}

static void add_part(const mo_body *b, size_t index, const double *k, const double *u, double *out)
{
    const mo_coefficient *c = &b->problem.parts[index];
    (b->high ? mo_add_high_order : mo_add_balance)(b, c, k, u + c->column * b->grid.size,
                                                   out + c->row * b->grid.size);
}

/* At order 2, the parts that make up a field's network go in one pass. */
static void add_conduction(const mo_body *b, const double *u, double *out)
{
    const size_t size = b->grid.size;
    for (size_t k = 0; k < b->fields && !b->high; k++) {
        const mo_network network = mo_body_network(b, k, NULL);
        mo_network_residual(&network, out + k * size, u + k * size, out + k * size);
    }
    for (size_t i = 0; i < b->problem.part_count; i++) {
        const mo_coefficient *c = &b->problem.parts[i];
        if (b->k[i].values && (b->high || c->a != c->b || c->row != c->column))
            add_part(b, i, b->k[i].values, u, out);
    }
}

void mo_body_force(const mo_body *b, const double *u, double *force)
{
    const size_t size = b->grid.size;
    for (size_t k = 0; k < b->fields; k++) {
        double *out = force + k * size;
        if (b->source[k].values)
            memcpy(out, b->source[k].values, size * sizeof *out);
        else
            memset(out, 0, size * sizeof *out);
        for (const mo_patch *patch = b->patches; patch < b->patches + b->patch_count; patch++)
            for (size_t i = 0; patch->flux[k].values && i < patch->places.count; i++)
                out[patch->places.nodes[i]] += patch->flux[k].values[i];
    }
    add_conduction(b, u, force);
    mo_body_zero_held(b, force);
}

/* out += factor times the slope of a field's source and patches by `column`, times v or else 1. */
static void add_local_slope(const mo_body *b, size_t field, size_t column, double factor,
                            const double *v, double *out)
{
    const double *slope = b->source[field].slopes[column];
    for (size_t i = 0; slope && i < b->grid.size; i++)
        out[i] += factor * slope[i] * (v ? v[i] : 1);
    for (const mo_patch *patch = b->patches; patch < b->patches + b->patch_count; patch++) {
        slope = patch->flux[field].slopes[column];
        for (size_t i = 0; slope && i < patch->places.count; i++) {
            const size_t node = patch->places.nodes[i];
            out[node] += factor * slope[i] * (v ? v[node] : 1);
        }
    }
}

void mo_body_add_ground(const mo_body *b, size_t field, double *out)
{
    add_local_slope(b, field, field, -1, NULL, out);
}

void mo_body_slope(const mo_body *b, const double *u, const double *v, double *out)
{
    const size_t size = b->grid.size;
    memset(out, 0, b->size * sizeof *out);
    add_conduction(b, v, out);
    for (size_t column = 0; column < b->fields; column++) {
        for (size_t k = 0; k < b->fields; k++)
            add_local_slope(b, k, column, 1, v + column * size, out + k * size);
        for (size_t i = 0; i < b->problem.part_count; i++) {
            const mo_body_term *k = &b->k[i];
            if (!k->slopes[column])
                continue;
            double *change = b->work[0];
            const double *placed = mo_at_places(k->places, v + column * size, change);
            for (size_t j = 0; j < size; j++)
                change[j] = k->slopes[column][j] * placed[j];
            add_part(b, i, change, u, out);
        }
    }
    mo_body_zero_held(b, out);
}

mo_network mo_body_network(const mo_body *b, size_t field, double *room)
{
    mo_network network = {.grid = &b->grid};
    for (size_t i = 0; i < b->problem.part_count; i++) {
        const mo_coefficient *c = &b->problem.parts[i];
        if (c->a != c->b || c->row != field || c->column != field)
            continue;
        network.links[c->a] = b->k[i].values;
        if (!b->high)
            continue;
        double *links = room + c->a * b->grid.size;
        mo_at_places(&b->edges[c->a], b->k[i].values, links);
        for (size_t j = 0; j < b->grid.size; j++)
            links[j] *= b->openings[c->a][j];
        network.links[c->a] = links;
    }
    return network;
}

void mo_body_totals(const mo_body *b, const double *u, double *totals)
{
    for (size_t k = 0; k < b->fields; k++) {
        const double *mass = mo_body_mass(b, k);
        long double sum = 0;
        for (size_t node = 0; node < b->grid.size; node++) {
            const double weight = b->high ? mo_high_weight(b, node) / b->volume[node] : 1;
            sum += weight * mass[node] * u[k * b->grid.size + node];
        }
        totals[k] = (double)sum;
    }
}
