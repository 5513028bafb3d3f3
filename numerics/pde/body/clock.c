/* Sets a body's clock going: its tolerance, the formulas that it watches, and the initial values.
 */
#include "pde/body/body.h"

#include "pde/body/high/high.h"

/* Well below the grid's error on its smoothest mode, which is about 1/N^2 at order 2. */
static double usual_tolerance(const mo_body *b)
{
    const double n = (double)mo_problem_fineness(&b->problem);
    if (!b->high)
        return fmax(fmin(0.003 / (n * n), 1e-5), 1e-10);
    return fmax(fmin(1e-3 * pow(n, -b->high->order), 1e-7), 1e-13);
}

/* Where the capacity is least. */
static mo_effect effect_of_source(const mo_body *b, size_t field)
{
    mo_effect effect = {.field = field, .power = b->problem.regime == MO_WAVE_MOTION ? 2 : 1};
    const double *mass = mo_body_mass(b, field);
    for (size_t i = 0; i < b->grid.size; i++)
        if (mass[i] > 0)
            effect.gain = fmax(effect.gain, b->volume[i] / mass[i]);
    return effect;
}

/* A flux is a source within the thinnest cell. */
static mo_effect effect_of_face(const mo_body *b, const mo_condition *face, mo_effect source)
{
    if (face->kind == MO_DIRICHLET)
        return (mo_effect){.field = source.field, .gain = 1};
    double thinnest = INFINITY;
    for (size_t a = 0; a < b->grid.rank; a++)
        thinnest = fmin(thinnest, mo_range(b->widths[a], b->grid.n[a]).low);
    source.gain /= thinnest;
    return source;
}

static mo_status watch_formulas(const mo_body *b, mo_timeline *line, mo_error *error)
{
    const mo_body_problem *p = &b->problem;
    const mo_effect none = {0};
    mo_problem_box(p, line->box);
    for (size_t i = 0; i < p->part_count; i++)
        MO_TRY(mo_timeline_add(line, p->parts[i].k, none, error));
    for (size_t k = 0; k < p->fields; k++) {
        const mo_effect source = effect_of_source(b, k);
        MO_TRY(mo_timeline_add(line, p->source ? &p->source[k] : NULL, source, error));
        MO_TRY(mo_timeline_add(line, p->capacity ? &p->capacity[k] : NULL, none, error));
        for (const mo_condition *face = p->faces; face < p->faces + MO_FACES; face++) {
            MO_TRY(mo_timeline_add(line, face->g ? &face->g[k] : NULL,
                                   effect_of_face(b, face, source), error));
            MO_TRY(mo_timeline_add(line, face->q, none, error));
        }
    }
    return MO_OK;
}

mo_status mo_body_start_clock(mo_body *b, mo_step_wishes wishes, double *u, mo_control *c,
                              mo_error *error)
{
    *c = (mo_control){
        .grid = &b->grid, .fields = b->fields, .counted = b->bare_nodes.scale, .wishes = wishes};
    if (wishes.tolerance == 0)
        c->wishes.tolerance = usual_tolerance(b);
    MO_TRY(mo_body_start(b, false, u, error));
    MO_TRY(mo_check_definite(&b->problem, b->kinds, u, error));
    mo_control_begin(c, u);
    MO_TRY(mo_body_update(b, 0, u, error));
    return watch_formulas(b, &c->timeline, error);
}

/* A source whose terms do not cancel is precise enough. One that pulls its field back undoes its
 * own rounding within a long step. */
double mo_body_noise(const mo_body *b, const mo_control *c, size_t field, double span,
                     const double *where)
{
    const mo_body_term *source = &b->source[field];
    if (!source->uses_fields)
        return 0;
    const size_t node = mo_place_of_largest(where, b->grid.size);
    const double noise = MO_NOISE_MARGIN * mo_body_term_noise(source, node),
                 pull = source->slopes[field] ? fmax(-source->slopes[field][node], 0) : 0,
                 effect = noise / (mo_body_mass(b, field)[node] / span + pull);
    return noise > c->wishes.tolerance * fabs(source->values[node]) && isfinite(effect) ? effect
                                                                                        : 0;
}
