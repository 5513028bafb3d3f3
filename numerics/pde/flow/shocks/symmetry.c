/* The limiters treat left and right alike, but rounding does not, even in the initial data.
 * Unstable shear layers, and the limiters themselves, magnify that until it can be seen. So it is
 * taken out after each step, while it is still no more than rounding. A real asymmetry is larger,
 * and is left alone. */
#include "pde/flow/shocks/symmetry.h"

#include "pde/flow/shocks/image.h"

/* Parts of the size of a field: rounding, and what the limiter can make of that in one step. */
#define ROUNDING 1e-13
#define MAGNIFIED 1e-10

/* Whether u is `sign` times the image, to within `slight`. */
MO_CLONED static bool matches(const double *u, double sign, const double *image, size_t size,
                              double slight)
{
    long long misses = 0;
    for (size_t first = 0; first < size && misses == 0; first += MO_BLOCK) {
        const size_t end = MO_MIN(first + MO_BLOCK, size);
#pragma omp simd reduction(| : misses)
        for (size_t node = first; node < end; node++)
            misses |= fabs(u[node] - sign * image[node]) <= slight ? 0LL : 1LL;
    }
    return misses == 0;
}

/* In the diagonal, a gas's first two momenta trade places. */
static size_t partner_of(const mo_flow *f, size_t symmetry, size_t k)
{
    return symmetry == MO_DIAGONAL && f->setup.law.gas && (k == 1 || k == 2) ? 3 - k : k;
}

/* The image of field k's partner, as field k of the flow's `flux`. */
static const double *find_image(const mo_flow *f, const double *q, size_t symmetry, size_t k)
{
    const double *partner = q + partner_of(f, symmetry, k) * f->grid->size;
    double *image = f->flux + k * f->grid->size;
    mo_find_image(f->grid, symmetry, partner, image, f->image_room);
    return image;
}

/* Each field may be even or odd. A gas's momentum is measured against that of sound. */
static bool find_signs(const mo_flow *f, const double *q, size_t symmetry, const double *sizes,
                       double tolerance, double *signs)
{
    const size_t last = f->fields - 1, size = f->grid->size;
    for (size_t k = 0; k <= last; k++) {
        const double *u = q + k * size, *image = find_image(f, q, symmetry, k);
        const bool momentum = f->setup.law.gas && k > 0 && k < last;
        const double slight = tolerance * (momentum ? sqrt(sizes[0] * sizes[last]) : sizes[k]);
        double misses[2] = {!matches(u, 1, image, size, slight),
                            !matches(u, -1, image, size, slight)};
        mo_grid_reduce(f->grid, MO_LARGEST, misses, 2);
        const bool even = misses[0] == 0, odd = misses[1] == 0;
        if (!even && !odd)
            return false;
        const bool prefers_odd = symmetry != MO_DIAGONAL && mo_is_odd(f, symmetry, k);
        signs[k] = odd && (!even || prefers_odd) ? -1 : 1;
    }
    return true;
}

/* If it is, the images are left in the flow's `flux`. A source or boundary data may break a
 * symmetry on purpose, however weakly, so with those only rounding is allowed. */
static bool is_symmetric(const mo_flow *f, size_t symmetry, const double *sizes, double *signs)
{
    if (find_signs(f, f->q, symmetry, sizes, ROUNDING, signs))
        return true;
    return !mo_has_data(f) && find_signs(f, f->saved, symmetry, sizes, ROUNDING, signs) &&
           find_signs(f, f->q, symmetry, sizes, MAGNIFIED, signs);
}

static void keep(mo_flow *f, size_t symmetry, const double *sizes)
{
    double signs[MO_MAX_FIELDS];
    if (!is_symmetric(f, symmetry, sizes, signs))
        return;
    for (size_t k = 0; k < f->fields; k++) {
        double *u = f->q + k * f->grid->size;
        mo_combination mean = {.out = u};
        mo_combination_add(&mean, 0.5, u);
        mo_combination_add(&mean, signs[k] / 2, f->flux + k * f->grid->size);
        mo_combine(&mean, f->grid->size);
    }
}

void mo_keep_symmetric(mo_flow *f)
{
    const mo_grid *g = f->grid;
    double sizes[MO_MAX_FIELDS];
    for (size_t k = 0; k < f->fields; k++)
        sizes[k] = mo_largest(f->q + k * g->size, g->size);
    mo_grid_reduce(g, MO_LARGEST, sizes, f->fields);
    for (size_t a = 0; a < g->rank; a++)
        keep(f, a, sizes);
    if (g->rank > 1 && g->extent[0] == g->extent[1])
        keep(f, MO_DIAGONAL, sizes);
}
