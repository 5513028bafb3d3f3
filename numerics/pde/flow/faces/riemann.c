/* Upwind fluxes at a face: HLLC for a gas, Godunov's for a scalar, and a split by waves for other
 * systems. Each gives just the node's own flux if nothing enters. */
#include "pde/flow/faces/riemann.h"

#include "pde/flow/faces/hllc.h"

enum { BATCH = MO_SITE_BATCH };

/* The fluxes of some sites' own states and of their ghosts, and the waves of the means. */
typedef struct {
    double own[MO_MAX_FIELDS][BATCH], outside[MO_MAX_FIELDS][BATCH];
    mo_waves waves;
    bool all_real;
    bool
        fans[BATCH]; /* one opens across the face, and the mean would take it for a standing jump */
} both_sides;

static bool is_large_jump(const mo_site *s, const double *ghost)
{
    double gap = 0, size = 0;
    for (size_t k = 0; k < s->flow->fields; k++) {
        gap = MO_MAX(gap, fabs(ghost[k] - s->state[k]));
        size = MO_MAX(size, fabs(ghost[k] + s->state[k]) / 2);
    }
    return gap > 0.05 * size;
}

static double fastest_of(const mo_waves *w, size_t fields, size_t i)
{
    double fastest = 0;
    for (size_t wave = 0; wave < fields; wave++)
        fastest = MO_MAX(fastest, fabs(w->speed[wave][i]));
    return fastest;
}

static void count_entering(const mo_site *sites, const mo_batch *batch, mo_waves *w, size_t *counts)
{
    const mo_law *law = &sites->flow->setup.law;
    law->type->waves(law, batch, w);
    for (size_t i = 0; i < batch->count; i++) {
        const double slight = 1e-3 * fastest_of(w, law->fields, i);
        for (size_t wave = 0; wave < law->fields; wave++)
            counts[i] += sites[i].out * w->speed[wave][i] < -slight;
    }
}

static void find_both_sides(const mo_site *sites, size_t count, double ghosts[][MO_MAX_FIELDS],
                            both_sides *b)
{
    const mo_law *law = &sites->flow->setup.law;
    bool any_large = false;
    for (size_t i = 0; i < count; i++)
        any_large |= b->fans[i] = law->fields > 1 && is_large_jump(&sites[i], ghosts[i]);
    size_t entering[2][BATCH] = {{0}};
    mo_sites_room room;
    const mo_batch batch = mo_sites_batch(sites, count, &room);
    law->type->flux(law, &batch, b->own[0]);
    if (any_large)
        count_entering(sites, &batch, &b->waves, entering[0]);

    for (size_t k = 0; k < law->fields; k++)
        for (size_t i = 0; i < count; i++)
            room.states[k * BATCH + i] = ghosts[i][k];
    law->type->flux(law, &batch, b->outside[0]);
    if (any_large)
        count_entering(sites, &batch, &b->waves, entering[1]);

    for (size_t i = 0; i < count; i++) {
        b->fans[i] &= entering[0][i] > entering[1][i];
        for (size_t k = 0; k < law->fields; k++)
            room.states[k * BATCH + i] = (sites[i].state[k] + ghosts[i][k]) / 2;
    }
    b->all_real = law->fields == 1 || law->type->waves(law, &batch, &b->waves);
}

/* The outward flux is the least between the two values if they rise outwards, and else the
 * greatest. */
static double godunov(const mo_site *s, double ghost, const both_sides *b, size_t i)
{
    enum { SAMPLES = 32 };
    const mo_law *law = &s->flow->setup.law;
    const double inside = s->state[0], sign = s->out * (ghost > inside ? 1 : -1);
    const bool apart = fabs(ghost - inside) > 1e-3 * fmax(fabs(ghost), fabs(inside)),
               bends = !law->linear && !law->velocity[0];
    const size_t samples = apart && bends ? SAMPLES : 1;
    double trials[SAMPLES], flux = b->own[0][i];
    trials[0] = b->outside[0][i];
    for (size_t j = 1; j < samples; j++) {
        const double between = ghost + (inside - ghost) * (double)j / SAMPLES;
        mo_site_flux(s, &between, &trials[j]);
    }
    for (size_t j = 0; j < samples; j++)
        flux = sign * trials[j] < sign * flux ? trials[j] : flux;
    return flux;
}

static double speed_of(const mo_site *s, const double *state)
{
    const mo_batch probe = mo_site_probe(s, state);
    return mo_probe_speed(s->flow, &probe);
}

static bool mean_has_waves(const mo_site *s, const double *ghost)
{
    double mean[MO_MAX_FIELDS];
    for (size_t k = 0; k < s->flow->fields; k++)
        mean[k] = (s->state[k] + ghost[k]) / 2;
    const mo_batch probe = mo_site_probe(s, mean);
    mo_waves w;
    return s->flow->setup.law.type->waves(&s->flow->setup.law, &probe, &w);
}

/* The entering waves carry their part of the jump in the flux. Where they cannot, it is Rusanov's.
 */
static void split_by_waves(const mo_site *s, const double *ghost, const both_sides *b, size_t i,
                           double *flux)
{
    const size_t m = s->flow->fields;
    const mo_waves *w = &b->waves;
    double jump[MO_MAX_FIELDS];
    for (size_t k = 0; k < m; k++) {
        flux[k] = b->own[k][i];
        jump[k] = b->outside[k][i] - flux[k];
    }
    if (b->fans[i] || !(b->all_real || mean_has_waves(s, ghost))) {
        const double speed = fmax(speed_of(s, s->state), speed_of(s, ghost));
        for (size_t k = 0; k < m; k++)
            flux[k] += (jump[k] - s->out * speed * (ghost[k] - s->state[k])) / 2;
        return;
    }
    const double fastest = fastest_of(w, m, i);
    for (size_t wave = 0; wave < m; wave++) {
        const bool still = fabs(w->speed[wave][i]) <= 1e-8 * fastest;
        const double share = still ? 0.5 : s->out * w->speed[wave][i] < 0;
        double strength = 0;
        for (size_t k = 0; k < m; k++)
            strength += w->left[wave][k][i] * jump[k];
        for (size_t k = 0; k < m; k++)
            flux[k] += share * strength * w->right[k][wave][i];
    }
}

static void enter_gas(const mo_site *s, const double *ghost, mo_hllc_batch *b)
{
    const size_t i = b->count++;
    for (size_t k = 0; k < s->flow->fields; k++) {
        b->inside[k][i] = s->state[k];
        b->outside[k][i] = ghost[k];
    }
    for (size_t c = 0; c < s->flow->grid->rank; c++)
        b->outward[c][i] = s->outward[c];
}

/* Where all the waves go one way, the flux is that of the side that they come from. */
static void take_gas_flux(const mo_site *s, const double *ghost, const mo_hllc_batch *b, size_t i,
                          double *flux)
{
    if (b->slowest[i] >= 0 || b->fastest[i] <= 0) {
        mo_site_flux(s, b->slowest[i] >= 0 ? s->state : ghost, flux);
        return;
    }
    for (size_t k = 0; k < s->flow->fields; k++)
        flux[k] = s->out * s->area * b->flux[k][i];
}

static bool has_jump(const mo_site *s, const double *ghost)
{
    for (size_t k = 0; k < s->flow->fields; k++)
        if (ghost[k] != s->state[k])
            return true;
    return false;
}

/* Only the odd fields have a flux at a wall. */
static void keep_odd_part(const mo_site *s, double *flux)
{
    double image[MO_MAX_FIELDS];
    mo_site_reflect(s, flux, image);
    for (size_t k = 0; k < s->flow->fields; k++)
        flux[k] = (flux[k] - image[k]) / 2;
}

static void find_gas_fluxes(const mo_site *sites, size_t count, double ghosts[][MO_MAX_FIELDS],
                            double *fluxes)
{
    const mo_law *law = &sites->flow->setup.law;
    bool jumps[BATCH];
    mo_hllc_batch gas;
    gas.count = 0;
    for (size_t i = 0; i < count; i++) {
        jumps[i] = has_jump(&sites[i], ghosts[i]);
        if (jumps[i])
            enter_gas(&sites[i], ghosts[i], &gas);
    }
    if (gas.count > 0)
        mo_hllc(law, &gas);
    for (size_t i = 0, taken = 0; i < count; i++, fluxes += law->fields) {
        if (jumps[i])
            take_gas_flux(&sites[i], ghosts[i], &gas, taken++, fluxes);
        else
            mo_site_flux(&sites[i], sites[i].state, fluxes);
    }
}

static void find_other_fluxes(const mo_site *sites, size_t count, double ghosts[][MO_MAX_FIELDS],
                              double *fluxes)
{
    const size_t m = sites->flow->fields;
    both_sides b;
    find_both_sides(sites, count, ghosts, &b);
    for (size_t i = 0; i < count; i++, fluxes += m) {
        if (!has_jump(&sites[i], ghosts[i])) {
            for (size_t k = 0; k < m; k++)
                fluxes[k] = b.own[k][i];
        } else if (m == 1) {
            *fluxes = godunov(&sites[i], ghosts[i][0], &b, i);
        } else {
            split_by_waves(&sites[i], ghosts[i], &b, i, fluxes);
        }
    }
}

void mo_fluxes_through(const mo_site *sites, size_t count, double *fluxes)
{
    const mo_law *law = &sites->flow->setup.law;
    double ghosts[BATCH][MO_MAX_FIELDS];
    for (size_t i = 0; i < count; i++)
        mo_site_ghost(&sites[i], ghosts[i]);
    if (law->gas)
        find_gas_fluxes(sites, count, ghosts, fluxes);
    else
        find_other_fluxes(sites, count, ghosts, fluxes);
    for (size_t i = 0; i < count; i++)
        if (sites[i].kind >= MO_WALL)
            keep_odd_part(&sites[i], fluxes + i * law->fields);
}

void mo_flux_through(const mo_site *s, double *flux)
{
    mo_fluxes_through(s, 1, flux);
}
