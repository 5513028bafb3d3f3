/* One node of a face, and the ghost state that its kind puts outside it. */
#include "pde/flow/faces/faces.h"

#include <string.h>

void mo_site_set_normal(mo_site *s, const double *normal)
{
    const size_t rank = s->flow->grid->rank;
    double square = 0;
    for (size_t c = 0; c < rank; c++)
        square += normal[c] * normal[c];
    s->area = sqrt(square);
    for (size_t c = 0; c < rank; c++) {
        s->normal[c] = normal[c];
        s->outward[c] = s->out * normal[c] / s->area;
    }
}

/* On a straight grid the sites share a normal, so each begins as a copy of the same one. */
void mo_sites_at(const mo_flow *f, const mo_boundary *face, size_t first, size_t count, double t,
                 const double *q, mo_site *sites)
{
    const size_t a = face->axis;
    const mo_axis axis = mo_grid_axis(f->grid, a);
    size_t node = mo_face_node(f->grid, a, face->side, first), in_slab = first % axis.inner;
    mo_site straight = {.flow = f, .face = face, .t = t, .out = face->side ? 1 : -1, .area = 1};
    straight.normal[a] = 1;
    straight.outward[a] = straight.out;
    for (size_t i = 0; i < count; i++) {
        mo_site *s = &sites[i];
        *s = straight;
        s->line = first + i;
        s->node = node;
        s->kind = face->kinds[s->line];
        s->data = face->data + s->line * f->fields;
        mo_flow_gather(f, q, node, s->state);
        if (f->volume) {
            double normal[MO_DIMENSIONS];
            for (size_t c = 0; c < f->grid->rank; c++)
                normal[c] = f->axes[a].normal[c][node];
            mo_site_set_normal(s, normal);
        }
        node++;
        if (++in_slab == axis.inner) {
            node += (axis.n - 1) * axis.inner;
            in_slab = 0;
        }
    }
}

mo_site mo_site_at(const mo_flow *f, const mo_boundary *face, size_t line, double t,
                   const double *q)
{
    mo_site s;
    mo_sites_at(f, face, line, 1, t, q, &s);
    return s;
}

mo_batch mo_site_probe(const mo_site *s, const double *state)
{
    mo_batch probe = {
        .axis = s->face->axis, .node = s->node, .count = 1, .stride = 1, .t = s->t, .q = state};
    for (size_t c = 0; s->flow->volume && c < s->flow->grid->rank; c++)
        probe.normal[c] = &s->normal[c];
    return probe;
}

mo_batch mo_sites_batch(const mo_site *sites, size_t count, mo_sites_room *room)
{
    const mo_flow *f = sites->flow;
    mo_batch batch = {.axis = sites->face->axis,
                      .count = count,
                      .stride = MO_SITE_BATCH,
                      .t = sites->t,
                      .q = room->states,
                      .nodes = room->nodes};
    for (size_t i = 0; i < count; i++) {
        room->nodes[i] = sites[i].node;
        for (size_t k = 0; k < f->fields; k++)
            room->states[k * MO_SITE_BATCH + i] = sites[i].state[k];
    }
    for (size_t c = 0; f->volume && c < f->grid->rank; c++) {
        for (size_t i = 0; i < count; i++)
            room->normals[c][i] = sites[i].normal[c];
        batch.normal[c] = room->normals[c];
    }
    return batch;
}

void mo_site_flux(const mo_site *s, const double *state, double *flux)
{
    const mo_batch probe = mo_site_probe(s, state);
    s->flow->setup.law.type->flux(&s->flow->setup.law, &probe, flux);
}

double mo_outward_part(const mo_site *s, const double *vector)
{
    double sum = 0;
    for (size_t c = 0; c < s->flow->grid->rank; c++)
        sum += s->outward[c] * vector[c];
    return sum;
}

/* Whether the axes have equally many odd fields and share none, so that those are vectors. */
static bool has_vectors(const mo_law *law)
{
    unsigned seen = 0;
    for (size_t c = 0; c < law->grid->rank; c++) {
        if (law->odd[c] & seen ||
            __builtin_popcount(law->odd[c]) != __builtin_popcount(law->odd[0]))
            return false;
        seen |= law->odd[c];
    }
    return true;
}

void mo_site_reflect(const mo_site *s, const double *values, double *image)
{
    const mo_flow *f = s->flow;
    const size_t rank = f->grid->rank;
    const bool turns = f->volume && has_vectors(&f->setup.law);
    for (size_t k = 0; k < f->fields; k++)
        image[k] = !turns && mo_is_odd(f, s->face->axis, k) ? -values[k] : values[k];
    unsigned left[MO_DIMENSIONS];
    memcpy(left, f->setup.law.odd, sizeof left);
    while (turns && left[0]) { /* the first fields left of each axis are the next vector */
        double through = 0;
        for (size_t c = 0; c < rank; c++)
            through += s->outward[c] * values[__builtin_ctz(left[c])];
        for (size_t c = 0; c < rank; c++) {
            image[__builtin_ctz(left[c])] -= 2 * through * s->outward[c];
            left[c] &= left[c] - 1;
        }
    }
}

/* These two turn the primitive data into the ghost. The ghost overshoots what is held as far as the
 * node falls short of it, so the state between them has it. */
static void hold_velocity(const mo_site *s, const double *node, double *ghost)
{
    const mo_flow *f = s->flow;
    const size_t last = f->fields - 1;
    const double temperature = ghost[last] / ghost[0], through = mo_outward_part(s, ghost + 1);
    if (through < -sqrt(f->setup.law.gamma * temperature)) /* no wave leaves: all the data count */
        return;
    const double gap = through - mo_outward_part(s, node + 1);
    for (size_t c = 0; c < f->grid->rank; c++)
        ghost[1 + c] += gap * s->outward[c];
    ghost[last] = node[last];
    ghost[0] = node[last] / temperature;
}

/* Gas that flows back in has the entropy and the tangential velocity of the data. */
static void hold_pressure(const mo_site *s, const double *node, double *ghost)
{
    const mo_flow *f = s->flow;
    const size_t last = f->fields - 1;
    const double pressure = ghost[last] * ghost[last] / node[last],
                 through = mo_outward_part(s, node + 1);
    if (through >= 0)
        memcpy(ghost, node, f->fields * sizeof *ghost);
    const double gap = through - mo_outward_part(s, ghost + 1);
    for (size_t c = 0; c < f->grid->rank; c++)
        ghost[1 + c] += gap * s->outward[c];
    ghost[0] *= pow(pressure / ghost[last], 1 / f->setup.law.gamma);
    ghost[last] = pressure;
}

void mo_site_ghost(const mo_site *s, double *ghost)
{
    const mo_law *law = &s->flow->setup.law;
    if (s->kind >= MO_WALL) {
        mo_site_reflect(s, s->state, ghost);
        return;
    }
    memcpy(ghost, s->kind == MO_OUTFLOW ? s->state : s->data, law->fields * sizeof *ghost);
    if (s->kind != MO_INLET && s->kind != MO_OUTLET)
        return;
    double node[MO_MAX_FIELDS];
    law->type->to_primitive(law, memcpy(node, s->state, sizeof node));
    law->type->to_primitive(law, ghost);
    (s->kind == MO_INLET ? hold_velocity : hold_pressure)(s, node, ghost);
    law->type->to_conserved(law, ghost);
}
