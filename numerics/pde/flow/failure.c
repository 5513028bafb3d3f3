/* Watches a smooth scheme's solution for fronts and wiggles, and words the message of a failure. */
#include "pde/flow/failure.h"

#include "pde/flow/faces/faces.h"

enum { REACH = 3 };

#define ROUGH 0.25  /* a fourth difference, over the range of its field */
#define SLIGHT 1e-2 /* a range or a gap, over the size of the state */
#define ONE_WAY 0.7 /* the net change across a front, over all the variation there */

static double range_of(const double *v, size_t size)
{
    double low = v[0], high = v[0];
    for (size_t i = 1; i < size; i++) {
        low = MO_MIN(low, v[i]);
        high = MO_MAX(high, v[i]);
    }
    return high - low;
}

/* Raises *worst to the largest fourth difference along an axis, over `scale`, and describes it. */
static void find_roughest(const mo_flow *f, const double *field, size_t a, double scale,
                          double *worst, mo_symptom *symptom)
{
    const mo_axis axis = mo_grid_axis(f->grid, a);
    const ptrdiff_t s = (ptrdiff_t)axis.inner;
    for (size_t o = 0; axis.n > 2 * (size_t)REACH && o < axis.outer; o++) {
        const double *v = field + (o * axis.n + REACH) * axis.inner,
                     *end = v + (axis.n - 2 * (size_t)REACH) * axis.inner;
        for (; v < end; v++) {
            const double fourth = fabs(v[-2 * s] + v[2 * s] - 4 * (v[-s] + v[s]) + 6 * v[0]);
            if (!(fourth > *worst * scale))
                continue;
            double variation = 0;
            for (ptrdiff_t j = -REACH; j < REACH; j++)
                variation += fabs(v[(j + 1) * s] - v[j * s]);
            const bool front = fabs(v[REACH * s] - v[-REACH * s]) > ONE_WAY * variation;
            *worst = fourth / scale;
            *symptom = (mo_symptom){front ? MO_FRONT : MO_WIGGLES, f->t, (size_t)(v - field)};
        }
    }
}

/* A face that differs much from the initial state sends a jump in at once. */
static void find_mismatch(mo_flow *f)
{
    MO_EACH_FACE(face, f) {
        for (size_t i = 0; face->here && face->open && i < face->lines; i++) {
            const mo_site s = mo_site_at(f, face, i, 0, f->q);
            double gap[MO_MAX_FIELDS];
            mo_site_ghost(&s, gap);
            for (size_t k = 0; k < f->fields; k++)
                gap[k] -= s.state[k];
            if (mo_largest(gap, f->fields) > ROUGH * mo_largest(s.state, f->fields))
                f->symptom = (mo_symptom){MO_MISMATCH, 0, s.node};
        }
    }
}

void mo_watch_for_trouble(mo_flow *f)
{
    if (f->symptom.kind != MO_NO_SYMPTOM || mo_expects_shocks(&f->setup) || f->setup.law.linear)
        return;
    const size_t size = f->grid->size;
    const double slight = SLIGHT * mo_largest(f->q, f->fields * size);
    double worst = ROUGH;
    for (size_t k = 0; k < f->fields; k++) {
        const double scale = fmax(range_of(f->q + k * size, size), slight);
        for (size_t a = 0; a < f->grid->rank; a++)
            find_roughest(f, f->q + k * size, a, scale, &worst, &f->symptom);
    }
    if (f->steps == 0 && f->symptom.kind == MO_NO_SYMPTOM)
        find_mismatch(f);
}

/* Whether the state of a node is impossible, and if so in what way. */
static bool find_fault(const mo_flow *f, size_t node, mo_error *fault)
{
    const mo_law *law = &f->setup.law;
    double state[MO_MAX_FIELDS];
    mo_flow_gather(f, f->q, node, state);
    mo_batch probe = mo_flow_probe(f, 0, f->t, state, node);
    if (!(mo_largest(state, f->fields) <= fmin(f->bound, DBL_MAX))) {
        mo_describe(fault, 0, "the solution has blown up");
        return true;
    }
    for (size_t which = 0; which < law->positive_count; which++) {
        double value;
        law->type->positive(law, &probe, which, &value);
        if (value < 0 || (value == 0 && which == 0)) {
            mo_describe(fault, 0, "%.60s is %s", law->positive_names[which],
                        which == 0 ? "not positive" : "negative");
            return true;
        }
    }
    for (size_t a = 0; a < f->grid->rank; a++) {
        probe = mo_flow_probe(f, a, f->t, state, node);
        if (isinf(mo_probe_speed(f, &probe))) {
            mo_describe(fault, 0, "a wave speed is not a real number");
            return true;
        }
    }
    return false;
}

static void find_cause(const mo_flow *f, mo_error *cause)
{
    const mo_symptom *s = &f->symptom;
    const mo_place place = mo_grid_place(f->grid, s->node);
    if (f->steps == 0)
        mo_describe(cause, 0, "; check the initial data");
    else if (f->overstepped)
        mo_describe(cause, 0, "; the time step is above the stable limit");
    else if (s->kind == MO_FRONT)
        mo_describe(cause, 0, "; there was a steep front at t = %g, %s: try --shocks", s->t,
                    place.text);
    else if (s->kind == MO_DATA_JUMP)
        mo_describe(cause, 0, "; the boundary data jump at t = %g: try --shocks", s->t);
    else if (s->kind == MO_MISMATCH)
        mo_describe(cause, 0, "; the initial state jumps to that of the face at %s: try --shocks",
                    place.text);
    else if (s->kind == MO_WIGGLES)
        mo_describe(cause, 0,
                    "; the grid no longer resolved it at t = %g, %s: try a finer one, --filter or "
                    "--shocks",
                    s->t, place.text);
    else if (f->setup.closure && f->ends == MO_STRONG_ENDS)
        mo_describe(cause, 0, "; mo-stability --eigen tells whether this --closure is stable");
}

/* Gives every process the status and the message of the first that has failed. */
static mo_status share_failure(const mo_grid *g, mo_status status, mo_error *error)
{
    if (!g->team)
        return status;
    const double place = (double)(g->team->size - g->team->rank);
    double first = status == MO_OK ? 0 : place, codes[1 + sizeof error->message] = {0};
    mo_grid_reduce(g, MO_LARGEST, &first, 1);
    for (size_t i = 0; first == place && error->message[i]; i++)
        codes[1 + i] = (unsigned char)error->message[i];
    codes[0] = first == place ? status : MO_OK;
    mo_grid_reduce(g, MO_LARGEST, codes, MO_COUNT(codes));
    for (size_t i = 0; i < sizeof error->message; i++)
        error->message[i] = (char)(unsigned char)codes[1 + i];
    return (mo_status)codes[0];
}

mo_status mo_explain_failure(const mo_flow *f, mo_status status, const mo_error *known,
                             mo_error *error)
{
    mo_error found = {0}, fault, cause = {0};
    mo_describe(&found, 0, "%s", known->message);
    status = share_failure(f->grid, status, &found);
    if (status != MO_OK)
        return MO_FAIL(error, status, "%s", found.message);
    find_cause(f, &cause);
    for (size_t node = 0; node < f->grid->size && status == MO_OK; node++)
        if (find_fault(f, node, &fault))
            status = MO_FAIL(&found, MO_ENUMERIC, "%.100s at t = %g, %s%.250s", fault.message, f->t,
                             mo_grid_place(f->grid, node).text, cause.message);
    if (share_failure(f->grid, status, &found) != MO_OK)
        return MO_FAIL(error, MO_ENUMERIC, "%s", found.message);
    return MO_FAIL(error, MO_ENUMERIC, "the solution has failed at t = %g%.250s", f->t,
                   cause.message);
}
