/* Products of small matrices with the rows of one vector of adjacent lines. Many rows of a product
 * are summed at once, in registers, so that they do not wait for each other. */
#include "apply/block_ends.h"
#include "apply/vector/vec.h"

enum { MOST_SUMS = 14 }; /* two turns cover any matrix */

/* Runs `statement` for each turn of a product with `height` rows. It sees the `first` row of the
 * turn, and their `count` as a constant. */
#define EACH_TURN(height, statement)                                                               \
    for (size_t first = 0, most = (height) <= MOST_SUMS ? (height) : ((height) + 1) / 2;           \
         first < (height); first += most) {                                                        \
        UNROLLED                                                                                   \
        for (size_t count = 1; count <= MOST_SUMS; count++)                                        \
            if (count == MO_MIN(most, (height)-first))                                             \
                (statement);                                                                       \
    }

/* Adds `width` columns, which start `height` apart, each times its row of x. */
MO_INLINE void add_columns(vec *sums, const double *column, size_t height, size_t width,
                           const vec *x, const size_t count)
{
    for (size_t k = 0; k < width; k++, column += height) {
        const vec row = *(const loose *)&x[k];
        UNROLLED
        for (size_t i = 0; i < count; i++)
            sums[i] = times_plus(column[i], row, sums[i]);
    }
}

MO_INLINE void store_sums(const vec *sums, mo_lanes out, bool add, const size_t count)
{
    UNROLLED
    for (size_t i = 0; i < count; i++, out.at = onward(out.at, out.step))
        store(out.at, sums[i], add ? MO_ADD : MO_STORE);
}

/* x[k] = factor (point k of `from`, less `base`). */
MO_INLINE void read_points(vec *x, mo_lanes from, size_t count, vec base, double factor)
{
    for (size_t k = 0; k < count; k++, from.at += from.step)
        *(loose *)&x[k] = factor * (*(const loose *)from.at - base);
}

MO_INLINE void multiply_rows(const double *columns, size_t height, size_t width, const vec *x,
                             mo_lanes out, bool add, const size_t count)
{
    vec sums[MOST_SUMS] = {0};
    add_columns(sums, columns, height, width, x, count);
    store_sums(sums, out, add, count);
}

void KERNEL(multiply)(const mo_small_matrix *m, double factor, const mo_lanes *in,
                      const mo_lanes *out, bool add)
{
    const size_t height = m->height, skipped = m->on_rises, width = m->width - skipped;
    vec base = {0}, x[MO_MAX_SMALL_MATRIX];
    if (m->on_rises)
        base = *(const loose *)in->at;
    read_points(x, mo_lanes_from(*in, (ptrdiff_t)skipped), width, base, factor);
    EACH_TURN(height, multiply_rows(m->columns + skipped * height + first, height, width, x,
                                    mo_lanes_from(*out, (ptrdiff_t)first), add, count))
}

/* The end's own point has no rise, and G leaves it alone. */
void KERNEL(mix_end)(const mo_block_end *b, const mo_lanes *u, double *rises)
{
    const size_t others = b->size - 1, height = b->mixes ? others : 0;
    const mo_lanes inside = mo_lanes_from(*u, 1);
    read_points((vec *)rises, inside, others, *(const loose *)u->at, 1);
    EACH_TURN(height, multiply_rows(b->mix + height + first, height, others, (const vec *)rises,
                                    mo_lanes_from(inside, (ptrdiff_t)first), true, count))
}

MO_INLINE void finish_rows(const mo_block_end *b, size_t first, const vec *results,
                           const vec *rises, double factor, mo_lanes w, const size_t count)
{
    const size_t size = b->size;
    vec sums[MOST_SUMS] = {0};
    add_columns(sums, b->of_data + size + first, size, size - 1, rises, count);
    UNROLLED
    for (size_t i = 0; i < count; i++)
        sums[i] *= factor;
    add_columns(sums, b->of_results + first, size, size, results, count);
    store_sums(sums, mo_lanes_from(w, (ptrdiff_t)first), false, count);
}

void KERNEL(finish_end)(const mo_block_end *b, const mo_lanes *w, const double *rises,
                        double factor)
{
    const size_t size = b->size;
    vec results[MO_MAX_BLOCK];
    read_points(results, *w, size, (vec){0}, 1);
    EACH_TURN(size, finish_rows(b, first, results, (const vec *)rises, factor, *w, count))
}
