/* Chooses a flow's closure, and makes its plans along each axis. */
#include "pde/flow/operators.h"

#include "analysis/face_flux.h"
#include "design/prefactor.h"
#include "design/stencil.h"
#include "pde/flow/model.h"
#include "pde/flow/unfolded.h"

enum { HIGHEST_POLYNOMIAL = 5, SHOCK_CLOSURE = 3, FILTER_CLOSURE = 9, WENO_ORDER = 5 };
enum { OLD_SHOCK_CLOSURE = 2 }; /* the first release's */

/* A wall that is no mirror sends every wave back, so a polynomial closure that gains anything on
 * the way grows. */
enum { SLIP_WALL_POLYNOMIAL = 2, STICKY_WALL_POLYNOMIAL = 3 };

static size_t fewest_intervals(const mo_grid *g)
{
    size_t fewest = SIZE_MAX;
    for (size_t a = 0; a < g->rank; a++)
        fewest = g->periodic[a] ? fewest : MO_MIN(fewest, g->intervals[a]);
    return fewest;
}

/* The nodes of a line, with its image in any mirror. */
static size_t unfolded_nodes(const mo_flow *f, size_t a)
{
    return (f->axes[a].has_mirror ? 2 : 1) * f->grid->intervals[a] + 1;
}

static mo_status design_closures(mo_flow *f, const mo_operator *op, mo_error *error)
{
    const size_t enough = 2 * (size_t)MO_MAX_BLOCK; /* nodes, past which the design is the same */
    for (size_t a = 0; a < f->grid->rank; a++) {
        mo_flow_axis *axis = &f->axes[a];
        if (!mo_is_open(axis))
            continue;
        const size_t nodes = MO_MIN(unfolded_nodes(f, a), enough);
        for (size_t b = 0; b < a && !axis->closure; b++)
            if (MO_MIN(unfolded_nodes(f, b), enough) == nodes)
                axis->closure = f->axes[b].closure;
        if (!axis->closure) {
            MO_TRY(mo_stable_closure_make(op, nodes, &f->closures[a], error));
            axis->closure = &f->closures[a];
        }
    }
    return MO_OK;
}

static mo_status choose_polynomial(mo_flow *f, mo_error *error)
{
    const mo_flow_setup *s = &f->setup;
    f->polynomial = mo_polynomial_closure(s->closure);
    if (s->closure)
        return MO_OK;
    if (!s->op) {
        f->polynomial = mo_polynomial_closure(OLD_SHOCK_CLOSURE);
        return MO_OK;
    }
    const int order = s->op->prefactored ? HIGHEST_POLYNOMIAL : s->op->accuracy.order;
    size_t highest =
        (size_t)MO_MAX(1, MO_MIN(order, s->shocks ? OLD_SHOCK_CLOSURE : HIGHEST_POLYNOMIAL));
    MO_EACH_FACE(face, f)
        if (face->open && face->present >> MO_WALL)
            highest = MO_MIN(highest, s->viscosity ? STICKY_WALL_POLYNOMIAL : SLIP_WALL_POLYNOMIAL);
    return mo_choose_polynomial(s->op, s->method->form != MO_MACCORMACK && !s->op->prefactored,
                                highest, fewest_intervals(f->grid), &f->polynomial, error);
}

/* MacCormack's two stages do not suit the stable closure, and a scheme may have none. */
static mo_status choose_ends(mo_flow *f, mo_flow_schemes *s, mo_error *error)
{
    mo_flow_setup *setup = &f->setup;
    bool open = false;
    MO_EACH_FACE(face, f)
        open |= face->open;
    if (!open)
        return MO_OK;
    if (f->captures) {
        f->ends = MO_FLUX_ENDS;
        f->polynomial = mo_polynomial_closure(
            setup->closure ? setup->closure : MO_MIN(SHOCK_CLOSURE, fewest_intervals(f->grid)));
        return MO_OK;
    }
    if (!mo_wants_polynomial(setup)) {
        if (setup->op->prefactored)
            s->unsplit = mo_prefactored_mean(setup->op);
        if (design_closures(f, s->unsplit ? s->unsplit : setup->op, NULL) == MO_OK) {
            f->ends = MO_WEAK_ENDS;
            s->plus = s->unsplit ? s->unsplit : setup->op;
            setup->split = s->unsplit ? -1 : setup->split;
            return MO_OK;
        }
    }
    for (size_t a = 0; a < f->grid->rank; a++)
        f->axes[a].closure = NULL;
    f->ends = MO_STRONG_ENDS;
    return choose_polynomial(f, error);
}

/* A constant viscosity on a straight grid is a second derivative, unless a face needs its flux. */
static bool has_viscous_flux(const mo_flow *f)
{
    bool flux = f->setup.law.gas || f->volume || f->ends == MO_WEAK_ENDS || f->ends == MO_FLUX_ENDS;
    for (size_t k = 0; k < f->fields; k++)
        flux |= f->viscosities[k] != NULL;
    return f->setup.viscosity && flux;
}

/* Viscous terms are central and compact, at about the order of the scheme. */
static int viscous_order(const mo_operator *op)
{
    if (!op)
        return WENO_ORDER + 1;
    const int order = op->prefactored ? 10 : MO_MAX(2, MO_MIN(op->accuracy.order, 16));
    return order + order % 2;
}

static mo_status make_schemes(mo_flow *f, mo_flow_schemes *s, mo_error *error)
{
    const mo_operator *op = s->plus;
    const int order = viscous_order(op);
    if (!op || has_viscous_flux(f))
        MO_TRY(mo_stencil_central(mo_target_derivative(1), order, op ? order / 4 : 0, &s->gradient,
                                  error));
    if (f->setup.viscosity)
        MO_TRY(mo_stencil_central(mo_target_derivative(2), order, order / 4, &s->diffusion, error));
    if (!op) { /* WENO5 on smooth data, and its skew part */
        MO_TRY(mo_stencil_solve(&(mo_stencil){mo_offsets_between(0, 0), mo_offsets_between(-3, 2),
                                              mo_target_derivative(1)},
                                &s->stand_in, error));
        op = s->gradient;
    }
    f->central = op->accuracy.real_power == MO_NEVER;
    s->minus = f->central ? NULL : mo_operator_mirror(op);
    const bool has_face_fluxes = mo_expects_shocks(&f->setup);
    if (has_face_fluxes)
        MO_TRY(mo_operator_flux(op, &s->face_flux[MO_PLUS], error));
    if (has_face_fluxes && s->minus)
        MO_TRY(mo_operator_flux(s->minus, &s->face_flux[MO_MINUS], error));
    return MO_OK;
}

mo_status mo_flow_make_derivative(const mo_flow *f, size_t a, const mo_share *lines,
                                  const mo_operator *op, const mo_end open[2], mo_derivative *d,
                                  mo_error *error)
{
    const mo_grid *g = f->grid;
    const mo_flow_axis *axis = &f->axes[a];
    for (size_t odd = 0; op && odd <= axis->has_mirror; odd++) {
        mo_end ends[2] = {open[0], open[1]};
        for (size_t side = 0; side < 2; side++) {
            if (!axis->faces[side].open)
                ends[side] = (mo_end){.kind = MO_PERIODIC, .block = open[side].block};
            if (axis->faces[side].mirror)
                ends[side].kind = odd ? MO_ODD : MO_EVEN;
            const size_t points = MO_MAX(ends[side].points, ends[side].degree + 1);
            if (points > g->intervals[a] + 1)
                return MO_FAIL(error, MO_EINVAL,
                               "the boundary closure needs at least %zu intervals", points - 1);
        }
        MO_TRY(mo_slab_make(op, lines, g->h[a], ends, &d->by_parity[odd], error));
    }
    return MO_OK;
}

void mo_derivative_clear(mo_derivative *d)
{
    mo_slab_free(d->by_parity[0]);
    mo_slab_free(d->by_parity[1]);
}

/* For the whole grid. */
static mo_status make(const mo_flow *f, size_t a, const mo_operator *op, const mo_end open[2],
                      mo_derivative *d, mo_error *error)
{
    const mo_share lines = mo_grid_share(f->grid, a);
    return mo_flow_make_derivative(f, a, &lines, op, open, d, error);
}

static mo_status make_with_blocks(const mo_flow *f, size_t a, const mo_operator *op,
                                  const mo_end_block blocks[2], mo_derivative *d, mo_error *error)
{
    const mo_end open[2] = {{.kind = MO_BLOCK_END, .block = &blocks[0]},
                            {.kind = MO_BLOCK_END, .block = &blocks[1]}};
    return make(f, a, op, open, d, error);
}

/* The energy of a central scheme is bounded only for constant coefficients, and viscous fluxes do
 * not reach the shortest wave. So beside a stable closure, and for a scalar's viscous flux, it gets
 * a dissipation of very high order. */
static mo_status make_damper(mo_flow *f, size_t a, mo_error *error)
{
    enum { USUAL_ORDER = 10 };
    const bool unbounded = f->ends == MO_WEAK_ENDS && !f->setup.law.linear,
               unreached = has_viscous_flux(f) && !f->setup.law.gas && f->ends != MO_STRONG_ENDS;
    if (!f->central || f->captures || !(unbounded || unreached))
        return MO_OK;
    const mo_stable_closure *closure = f->axes[a].closure;
    mo_end_block blocks[2] = {{0}};
    for (size_t side = 0; closure && side < 2; side++)
        mo_damping_end(closure, &blocks[side]);
    mo_operator *op;
    MO_TRY(mo_damping_operator(closure ? closure->degree + 1 : USUAL_ORDER, &op, error));
    const mo_status status = make_with_blocks(f, a, op, blocks, &f->axes[a].damper, error);
    mo_operator_free(op);
    return status;
}

static mo_status make_split(mo_flow *f, size_t a, const mo_flow_schemes *s, mo_error *error)
{
    mo_flow_axis *axis = &f->axes[a];
    const mo_end open[2] = {f->polynomial, f->polynomial};
    const mo_operator *plus = s->plus ? s->plus : s->gradient; /* WENO5's skew part */
    for (size_t way = MO_PLUS; way <= MO_MINUS; way++) {
        const mo_operator *op = way == MO_PLUS ? plus : s->minus;
        MO_TRY(make(f, a, s->face_flux[way], open, &axis->face_flux[way], error));
        if (f->captures && !mo_may_skip_limiter(f, a))
            continue;
        if (axis->closure) {
            const int direction = way == MO_PLUS ? 1 : -1;
            mo_end_block blocks[2];
            mo_stable_ends(axis->closure, f->central ? 0 : direction, blocks);
            MO_TRY(make_with_blocks(f, a, op, blocks, &axis->split[way], error));
        } else {
            MO_TRY(make(f, a, op, open, &axis->split[way], error));
        }
    }
    return axis->split[MO_PLUS].by_parity[0] ? mo_unfolded_make(f, a, s->plus, error) : MO_OK;
}

/* Along an axis with a stable closure, gradients are by the scheme's skew part. */
static mo_status make_viscous(mo_flow *f, size_t a, const mo_flow_schemes *s, mo_error *error)
{
    mo_flow_axis *axis = &f->axes[a];
    mo_end open[2] = {f->polynomial, f->polynomial};
    if (has_viscous_flux(f))
        return axis->closure ? MO_OK : make(f, a, s->gradient, open, &axis->gradient, error);
    for (size_t side = 0; side < 2; side++) {
        open[side] = (mo_end){.kind = MO_EVEN};
        if (mo_has_kind(&axis->faces[side], MO_INFLOW))
            open[side] = (mo_end){.kind = MO_POLYNOMIAL,
                                  .degree = MO_MIN(f->polynomial.degree + 1, HIGHEST_POLYNOMIAL)};
    }
    return make(f, a, s->diffusion, open, &axis->diffusion, error);
}

static mo_status make_filter(mo_flow *f, size_t a, mo_error *error)
{
    const mo_operator *filter = f->setup.filter;
    const size_t degree = (size_t)MO_MAX(MO_MIN(filter->accuracy.order - 1, FILTER_CLOSURE), 0);
    const mo_end end = {.kind = MO_POLYNOMIAL, .degree = MO_MIN(degree, f->grid->intervals[a])};
    return make(f, a, filter, (const mo_end[]){end, end}, &f->axes[a].filter, error);
}

mo_status mo_flow_make_operators(mo_flow *f, mo_flow_schemes *s, mo_error *error)
{
    *s = (mo_flow_schemes){.plus = f->setup.op};
    MO_TRY(choose_ends(f, s, error));
    MO_TRY(make_schemes(f, s, error));
    for (size_t a = 0; a < f->grid->rank; a++) {
        MO_TRY(make_split(f, a, s, error));
        MO_TRY(make_damper(f, a, error));
        if (f->setup.viscosity)
            MO_TRY(make_viscous(f, a, s, error));
        if (f->setup.filter)
            MO_TRY(make_filter(f, a, error));
    }
    const size_t variables = f->setup.law.gas ? f->grid->rank + 1 : f->fields;
    if (has_viscous_flux(f)) {
        f->variables = mo_store_doubles(&f->store, variables * f->grid->size);
        f->gradients = mo_store_doubles(&f->store, variables * f->grid->rank * f->grid->size);
    }
    return f->store.failed ? MO_NO_MEMORY(error) : MO_OK;
}

void mo_flow_clear_schemes(mo_flow_schemes *s)
{
    mo_operator_free(s->unsplit);
    mo_operator_free(s->minus);
    mo_operator_free(s->face_flux[MO_PLUS]);
    mo_operator_free(s->face_flux[MO_MINUS]);
    mo_operator_free(s->gradient);
    mo_operator_free(s->diffusion);
    mo_operator_free(s->stand_in);
}

void mo_flow_free_operators(mo_flow *f)
{
    for (mo_flow_axis *a = f->axes; a < f->axes + MO_DIMENSIONS; a++) {
        mo_plan_free(a->unfolded);
        mo_derivative all[] = {a->split[0], a->split[1],  a->face_flux[0], a->face_flux[1],
                               a->gradient, a->diffusion, a->filter,       a->damper};
        for (size_t i = 0; i < MO_COUNT(all); i++)
            mo_derivative_clear(&all[i]);
    }
}
