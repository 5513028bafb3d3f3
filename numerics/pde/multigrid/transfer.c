/* Makes the matrices of a halving, and applies them an axis at a time. */
#include "pde/multigrid/transfer.h"

static mo_axis_transfer make_matrix(size_t rows, mo_store *store)
{
    return (mo_axis_transfer){.rows = rows,
                              .taps = mo_store_bytes(store, rows * sizeof(mo_sparse_row))};
}

static void add_tap(mo_sparse_row *taps, size_t from, double weight)
{
    taps->from[taps->count] = (uint32_t)from;
    taps->weights[taps->count++] = weight;
}

/* Lengths are in units that make a fine interval `narrow` long, and a coarse one `wide`. */
mo_halving mo_halving_make(const mo_grid *fine, const mo_grid *coarse, size_t a, mo_store *store)
{
    const size_t narrow = coarse->intervals[a], wide = fine->intervals[a];
    const mo_halving h = {.interpolation = make_matrix(fine->n[a], store),
                          .restriction = make_matrix(coarse->n[a], store),
                          .series = make_matrix(coarse->n[a], store)};
    for (size_t i = 0; i < fine->n[a] && !store->failed; i++) {
        const size_t before = i * narrow / wide, past = i * narrow % wide,
                     after = (before + 1) % coarse->n[a];
        const double share = (double)past / (double)wide;
        add_tap(&h.interpolation.taps[i], before, 1 - share);
        add_tap(&h.restriction.taps[before], i, 1 - share);
        if (past > 0) {
            add_tap(&h.interpolation.taps[i], after, share);
            add_tap(&h.restriction.taps[after], i, share);
        }
        const size_t within = MO_MIN(narrow, wide - past); /* of the edge above this node */
        add_tap(&h.series.taps[before], i, (double)within / (double)narrow);
        if (within < narrow)
            add_tap(&h.series.taps[after], i, (double)(narrow - within) / (double)narrow);
    }
    return h;
}

/* One axis's part of a transfer. */
typedef struct {
    mo_axis_transfer matrix;
    mo_axis axis; /* of `in` */
    const double *in;
    double *out;
    bool add;
} pass;

static void move_line(const void *data, size_t line)
{
    const pass *p = data;
    const double *in = p->in + line * p->axis.n;
    double *out = p->out + line * p->matrix.rows;
    for (size_t i = 0; i < p->matrix.rows; i++) {
        const mo_sparse_row *taps = &p->matrix.taps[i];
        double sum = p->add ? out[i] : 0;
        for (size_t k = 0; k < taps->count; k++)
            sum += taps->weights[k] * in[taps->from[k]];
        out[i] = sum;
    }
}

/* All that has one index along the axis, and the same ones before it, lies together. */
static void move_slab(const void *data, size_t slab)
{
    const pass *p = data;
    const mo_sparse_row *taps = &p->matrix.taps[slab % p->matrix.rows];
    const double *in = p->in + slab / p->matrix.rows * p->axis.n * p->axis.inner;
    double *out = p->out + slab * p->axis.inner;
    mo_combination sum = {.out = out, .base = p->add ? out : NULL};
    for (size_t k = 0; k < taps->count; k++)
        mo_combination_add(&sum, taps->weights[k], in + taps->from[k] * p->axis.inner);
    mo_combine_part(&sum, 0, p->axis.inner);
}

/* The last axis has no vector loop, so it is moved while the array is smallest. */
void mo_transfer(const mo_axis_transfer along[MO_DIMENSIONS], const mo_grid *from, const double *in,
                 double *out, bool add, double *const work[2])
{
    size_t n[MO_DIMENSIONS], axes[MO_DIMENSIONS], count = 0;
    bool grows = false;
    for (size_t a = 0; a < MO_DIMENSIONS; a++) {
        n[a] = from->n[a];
        if (along[a].taps)
            axes[count++] = a;
        grows |= along[a].taps && along[a].rows > n[a];
    }
    for (size_t k = 0; k < count; k++) {
        const size_t a = axes[grows ? count - 1 - k : k];
        const bool last = k + 1 == count;
        pass p = {.matrix = along[a],
                  .axis = {.outer = 1, .n = n[a], .inner = 1},
                  .in = in,
                  .out = last ? out : work[k],
                  .add = add && last};
        for (size_t other = 0; other < MO_DIMENSIONS; other++) {
            p.axis.outer *= other < a ? n[other] : 1;
            p.axis.inner *= other > a ? n[other] : 1;
        }
        if (p.axis.inner == 1)
            mo_for_each(p.axis.outer, p.matrix.rows, move_line, &p);
        else
            mo_for_each(p.axis.outer * p.matrix.rows, p.axis.inner, move_slab, &p);
        n[a] = p.matrix.rows;
        in = p.out;
    }
}
