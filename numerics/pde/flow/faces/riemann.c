/* Upwind fluxes at a face: HLLC for a gas, Godunov's for a scalar, and a split by waves for other
 * systems. Each gives just the node's own flux if nothing enters. */
#include "pde/flow/faces/riemann.h"

#include "pde/flow/faces/hllc.h"

/* The outward flux is the least between the two values if they rise outwards, and else the
 * greatest. */
static void godunov(const mo_site *s, double ghost, double *flux)
{
    const mo_law *law = &s->flow->setup.law;
    const double inside = s->state[0], sign = s->out * (ghost > inside ? 1 : -1);
    const bool apart = fabs(ghost - inside) > 1e-3 * fmax(fabs(ghost), fabs(inside)),
               bends = !law->linear && !law->velocity[0];
    const size_t samples = apart && bends ? 32 : 1;
    mo_site_flux(s, &inside, flux);
    for (size_t i = 0; i < samples; i++) {
        const double between = ghost + (inside - ghost) * (double)i / (double)samples;
        double trial;
        mo_site_flux(s, &between, &trial);
        *flux = sign * trial < sign * *flux ? trial : *flux;
    }
}

static size_t count_entering(const mo_site *s, const double *state, mo_waves *w)
{
    const mo_law *law = &s->flow->setup.law;
    const mo_batch probe = mo_site_probe(s, state);
    size_t count = 0;
    law->type->waves(law, &probe, w);
    for (size_t wave = 0; wave < law->fields; wave++)
        count += s->out * w->speed[wave][0] < -1e-3 * mo_probe_speed(s->flow, &probe);
    return count;
}

/* The entering waves carry their part of the jump in the flux. A fan that opens across the face
 * would be taken for a standing jump, so that gets Rusanov's flux. */
static void split_by_waves(const mo_site *s, const double *ghost, double *flux)
{
    const mo_flow *f = s->flow;
    const size_t m = f->fields;
    double mean[MO_MAX_FIELDS], gap[MO_MAX_FIELDS], jump[MO_MAX_FIELDS];
    mo_site_flux(s, s->state, flux);
    mo_site_flux(s, ghost, jump);
    for (size_t k = 0; k < m; k++) {
        mean[k] = (s->state[k] + ghost[k]) / 2;
        gap[k] = ghost[k] - s->state[k];
        jump[k] -= flux[k];
    }
    mo_waves w;
    const bool fan = mo_largest(gap, m) > 0.05 * mo_largest(mean, m) &&
                     count_entering(s, s->state, &w) > count_entering(s, ghost, &w);
    const mo_batch probe = mo_site_probe(s, mean);
    if (fan || !f->setup.law.type->waves(&f->setup.law, &probe, &w)) {
        const mo_batch inside = mo_site_probe(s, s->state), outside = mo_site_probe(s, ghost);
        const double speed = fmax(mo_probe_speed(f, &inside), mo_probe_speed(f, &outside));
        for (size_t k = 0; k < m; k++)
            flux[k] += (jump[k] - s->out * speed * gap[k]) / 2;
        return;
    }
    double fastest = 0;
    for (size_t wave = 0; wave < m; wave++)
        fastest = fmax(fastest, fabs(w.speed[wave][0]));
    for (size_t wave = 0; wave < m; wave++) {
        const bool still = fabs(w.speed[wave][0]) <= 1e-8 * fastest;
        const double share = still ? 0.5 : s->out * w.speed[wave][0] < 0;
        double strength = 0;
        for (size_t k = 0; k < m; k++)
            strength += w.left[wave][k][0] * jump[k];
        for (size_t k = 0; k < m; k++)
            flux[k] += share * strength * w.right[k][wave][0];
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

void mo_fluxes_through(const mo_site *sites, size_t count, double *fluxes)
{
    const mo_law *law = &sites->flow->setup.law;
    double ghosts[MO_SITE_BATCH][MO_MAX_FIELDS];
    bool jumps[MO_SITE_BATCH];
    mo_hllc_batch gas;
    gas.count = 0;
    for (size_t i = 0; i < count; i++) {
        mo_site_ghost(&sites[i], ghosts[i]);
        jumps[i] = has_jump(&sites[i], ghosts[i]);
        if (jumps[i] && law->gas)
            enter_gas(&sites[i], ghosts[i], &gas);
    }
    if (gas.count > 0)
        mo_hllc(law, &gas);
    for (size_t i = 0, taken = 0; i < count; i++) {
        const mo_site *s = &sites[i];
        double *flux = fluxes + i * law->fields;
        if (!jumps[i])
            mo_site_flux(s, s->state, flux);
        else if (law->gas)
            take_gas_flux(s, ghosts[i], &gas, taken++, flux);
        else if (law->fields == 1)
            godunov(s, ghosts[i][0], flux);
        else
            split_by_waves(s, ghosts[i], flux);
        if (s->kind >= MO_WALL)
            keep_odd_part(s, flux);
    }
}

void mo_flux_through(const mo_site *s, double *flux)
{
    mo_fluxes_through(s, 1, flux);
}
