/* A ladder on LANES stretches of line at once. The stretches are transposed into rows, so that a
 * recurrence takes one vector operation for each row. Rows are numbered as the points are. */
#include "apply/kernel.h"

#include "apply/vec.h"

MO_INLINE mo_lanes source(const mo_tile *t, ptrdiff_t j)
{
    const ptrdiff_t body = (ptrdiff_t)t->body;
    if (j < 0)
        return mo_lanes_from(t->u_head, j + (ptrdiff_t)t->before);
    return j < body ? mo_lanes_from(t->u, j) : mo_lanes_from(t->u_tail, j - body);
}

MO_INLINE void write_rows(vec rows[LANES], const mo_tile *t, ptrdiff_t j)
{
    const ptrdiff_t body = (ptrdiff_t)t->body;
    const mo_lanes to = j < body ? mo_lanes_from(t->w, j) : mo_lanes_from(t->w_tail, j - body);
    if (t->add && j < body) {
        vec old[LANES];
        load_block(old, to);
        UNROLLED
        for (int i = 0; i < LANES; i++)
            rows[i] += old[i];
    }
    store_block(rows, to);
}

/* The cascade. Its forward half streams along the line into a circular buffer. Its backward half
 * follows a segment behind, starting each segment a margin early. The two alternate, a block each,
 * so that the processor always has two chains of dependence to work on. For the same reason a block
 * is read a turn before it is needed, and written a turn after it is done. */

typedef struct {
    vec previous[2], forward[MO_MAX_CASCADE], backward[MO_MAX_CASCADE];
    double stencil[2 * MO_MAX_CASCADE + 2];
    vec window[2 * MO_MAX_CASCADE + 1 + LANES];
} registers;

MO_INLINE void difference(vec x[LANES], vec *previous)
{
    UNROLLED
    for (int i = 0; i < LANES; i++) {
        const vec u = x[i];
        x[i] = u - *previous;
        *previous = u;
    }
}

MO_INLINE vec through_poles(vec x, const double *poles, vec *states, const int size)
{
    UNROLLED
    for (int k = 0; k < size; k++)
        x = states[k] = x + poles[k] * states[k];
    return x;
}

MO_INLINE vec through_stencil(const vec *v, const double *weights, const int size,
                              const bool symmetric)
{
    const int last = 2 * size + 1, count = symmetric ? size + 1 : last + 1;
    vec sum = weights[0] * (symmetric ? v[0] + v[last] : v[0]);
    UNROLLED
    for (int k = 1; k < count; k++)
        sum += weights[k] * (symmetric ? v[k] + v[last - k] : v[k]);
    return sum;
}

MO_INLINE void forward_block(const mo_ladder *l, registers *r, vec x[LANES], vec *out,
                             const int size, const bool symmetric)
{
    const mo_cascade *c = &l->cascade;
    const int kept = 2 * size + 1;
    difference(x, &r->previous[0]);
    if (l->differences == 2)
        difference(x, &r->previous[1]);
    if (c->forward_decay > 0) {
        UNROLLED
        for (int i = 0; i < LANES; i++)
            x[i] = through_poles(x[i], c->forward, r->forward, size);
    }
    UNROLLED
    for (int i = 0; i < LANES; i++) {
        r->window[kept + i] = x[i];
        out[i] = through_stencil(r->window + i, r->stencil, size, symmetric);
    }
    UNROLLED
    for (int k = 0; k < kept; k++)
        r->window[k] = r->window[k + LANES];
}

MO_INLINE void run_stream(const mo_ladder *restrict l, const mo_tile *restrict t,
                          vec *restrict buffer, const int size, const bool symmetric)
{
    const mo_cascade *c = &l->cascade;
    const ptrdiff_t rows = (ptrdiff_t)mo_tile_work(l, t) - MO_MAX_LANES, mask = rows - 1,
                    length = (ptrdiff_t)t->length, after = (ptrdiff_t)t->after,
                    segment = (rows - after - LANES) / 2 / LANES * LANES,
                    delay = c->high + l->differences / 2, lead = (after - delay) / LANES * LANES;
    const ptrdiff_t last = length + after - LANES;
    vec next[LANES], done[LANES] = {0};
    ptrdiff_t ahead = -(ptrdiff_t)t->before, pending = -1;
    load_block(next, source(t, ahead));
    registers r = {.previous = {next[0]}};
    UNROLLED
    for (int k = 0; k < 2 * size + 2; k++)
        r.stencil[k] = t->factor * c->stencil[k];

    for (ptrdiff_t start = -segment; start < length; start += segment) {
        const ptrdiff_t end = MO_MIN(start + segment, length),
                        goal = MO_MIN(end + segment, length) + after;
        UNROLLED
        for (int k = 0; k < size; k++)
            r.backward[k] = (vec){0};
        for (ptrdiff_t j = start < 0 ? start : end + lead; j > start || ahead < goal;) {
            if (ahead < goal) {
                const ptrdiff_t row = (ahead - delay) & mask;
                forward_block(l, &r, next, buffer + row, size, symmetric);
                for (ptrdiff_t over = rows; over < row + LANES; over++)
                    buffer[over - rows] = buffer[over];
                ahead += LANES;
                load_block(next, source(t, MO_MIN(ahead, last)));
            }
            if (j > start) {
                if (pending >= 0)
                    write_rows(done, t, pending);
                j -= LANES;
                UNROLLED
                for (int i = 0; i < LANES; i++)
                    done[i] = buffer[(j & mask) + i];
                if (c->backward_decay > 0) {
                    UNROLLED
                    for (int i = LANES - 1; i >= 0; i--)
                        done[i] = through_poles(done[i], c->backward, r.backward, size);
                }
                pending = j < end ? j : -1;
            }
        }
    }
    write_rows(done, t, pending);
}

/* The cascade on whole periodic lines. They are read once, and the recurrences warm up within the
 * buffer. */

MO_INLINE void close_states(vec *states, const double closing[MO_MAX_CASCADE][MO_MAX_CASCADE],
                            const int size)
{
    UNROLLED
    for (int k = size - 1; k >= 0; k--) {
        states[k] *= closing[k][k];
        UNROLLED
        for (int i = 0; i < k; i++)
            states[k] += closing[k][i] * states[i];
    }
}

MO_INLINE void run_lap(const mo_ladder *restrict l, const mo_tile *restrict t, vec *restrict buffer,
                       const int size, const bool symmetric)
{
    const mo_cascade *c = &l->cascade;
    const ptrdiff_t n = (ptrdiff_t)t->lap->n, length = (ptrdiff_t)t->length, kept = 2 * size + 1,
                    delay = c->high + l->differences / 2;
    vec *v = buffer + kept + 2, x[LANES], previous[2], states[MO_MAX_CASCADE];
    for (ptrdiff_t j = 0; j < length; j += LANES)
        load_block(v + j, source(t, j));
    if (l->differences == 2) {
        previous[0] = v[n - 1];
        for (ptrdiff_t j = 0; j < length; j += LANES)
            difference(v + j, previous);
    }

    double weights[2 * MO_MAX_CASCADE + 2];
    UNROLLED
    for (int k = 0; k < 2 * size + 2; k++)
        weights[k] = t->factor * c->stencil[k];
    UNROLLED
    for (int k = 0; k < size; k++)
        states[k] = (vec){0};
    v[-1] = previous[0] = v[n - 1];
    for (ptrdiff_t j = n - (ptrdiff_t)t->lap->rows[0]; j < n; j++)
        through_poles(v[j] - v[j - 1], c->forward, states, size);
    close_states(states, t->lap->closing[0], size);
    for (ptrdiff_t j = 0; j < n; j++) {
        const vec u = v[j];
        v[j] = through_poles(u - previous[0], c->forward, states, size);
        previous[0] = u;
    }
    for (ptrdiff_t j = 1; j <= kept; j++)
        v[-j] = v[n - j];
    for (ptrdiff_t j = 0; j < length + delay - n; j++)
        v[n + j] = v[j];

    const vec *window = v + delay - kept;
    UNROLLED
    for (int k = 0; k < size; k++)
        states[k] = (vec){0};
    for (ptrdiff_t j = (ptrdiff_t)t->lap->rows[1] - 1; j >= 0; j--)
        through_poles(through_stencil(window + j, weights, size, symmetric), c->backward, states,
                      size);
    close_states(states, t->lap->closing[1], size);
    for (ptrdiff_t j = length - LANES; j >= 0; j -= LANES) {
        UNROLLED
        for (int i = LANES - 1; i >= 0; i--)
            x[i] = j + i < n
                       ? through_poles(through_stencil(window + j + i, weights, size, symmetric),
                                       c->backward, states, size)
                       : (vec){0};
        write_rows(x, t, j);
    }
}

#define EACH_SIZE(X) X(0) X(1) X(2) X(3) X(4) X(5) X(6) X(7) X(8)
#define DEFINE(way, kind, size, symmetric)                                                         \
    static void way##_##kind##size(const mo_ladder *restrict l, const mo_tile *restrict t,         \
                                   vec *restrict buffer)                                           \
    {                                                                                              \
        run_##way(l, t, buffer, size, symmetric);                                                  \
    }
#define DEFINE_ALL(size)                                                                           \
    DEFINE(stream, any, size, false)                                                               \
    DEFINE(stream, symmetric, size, true)                                                          \
    DEFINE(lap, any, size, false)                                                                  \
    DEFINE(lap, symmetric, size, true)
#define LIST_ALL(size)                                                                             \
    {{stream_any##size, stream_symmetric##size}, {lap_any##size, lap_symmetric##size}},

EACH_SIZE(DEFINE_ALL)

static void (*const cascades[MO_MAX_CASCADE + 1][2][2])(const mo_ladder *, const mo_tile *,
                                                        vec *) = {EACH_SIZE(LIST_ALL)};

/* Any ladder, a pass for each part. */

static void run_stencil(const mo_ladder *l, const vec *d, vec *sum, ptrdiff_t length)
{
    for (ptrdiff_t j = 0; j < length; j += LANES) {
        vec w[LANES] = {0};
        for (int k = l->low; k <= l->high; k++) {
            UNROLLED
            for (int i = 0; i < LANES; i++)
                w[i] += l->stencil[k - l->low] * d[j + i + k];
        }
        UNROLLED
        for (int i = 0; i < LANES; i++)
            sum[j + i] = w[i];
    }
}

static void run_chain(const mo_chain *chain, const vec *input, vec *x, vec *sum, ptrdiff_t length,
                      ptrdiff_t direction)
{
    const ptrdiff_t start = direction > 0 ? 0 : length - 1, stop = start + direction * length;
    for (size_t k = 0; k < chain->count; k++, input = x) {
        const mo_section s = chain->sections[k];
        vec state[2] = {0}, unused = {0};
        for (ptrdiff_t j = start - direction * (ptrdiff_t)chain->decay; j != start; j += direction)
            x[j] = step(&s, state, input[j], &unused);
        for (ptrdiff_t j = start; j != stop; j += direction)
            x[j] = step(&s, state, input[j], &sum[j]);
    }
}

static void run_ladder(const mo_ladder *l, const mo_tile *t, vec *work)
{
    const ptrdiff_t first = -(ptrdiff_t)t->before, length = (ptrdiff_t)t->length,
                    end = length + (ptrdiff_t)t->after;
    vec *d = work - first, *sum = d + end, *x = sum + length - first;
    for (ptrdiff_t j = first; j < end; j += LANES)
        load_block(d + j, source(t, j));
    for (int k = 1; k <= l->differences; k++)
        for (ptrdiff_t j = end - 1; j >= first + k; j--)
            d[j] -= d[j - 1];
    d += l->differences / 2;

    run_stencil(l, d, sum, length);
    run_chain(&l->forward, d + l->low, x, sum, length, 1);
    run_chain(&l->backward, d + l->high, x, sum, length, -1);
    for (ptrdiff_t j = 0; j < length; j += LANES) {
        UNROLLED
        for (int i = 0; i < LANES; i++)
            sum[j + i] *= t->factor;
        write_rows(sum + j, t, j);
    }
}

static void run(const mo_ladder *l, const mo_tile *tile, double *work)
{
    if (l->cascade.exists)
        cascades[l->cascade.size][tile->lap != NULL][l->cascade.symmetric](l, tile, (vec *)work);
    else
        run_ladder(l, tile, (vec *)work);
}

/* The hardware does not foresee long strides, so the rows a little ahead are asked for. */
static void copy(double *to, size_t to_pitch, const double *from, size_t from_pitch, size_t rows,
                 size_t count, bool add)
{
    enum { AHEAD = 4 };
    for (size_t j = 0; j < rows; j++, to += to_pitch, from += from_pitch) {
        const double *later =
            to_pitch > from_pitch ? to + AHEAD * to_pitch : from + AHEAD * from_pitch;
        for (size_t i = 0; j + AHEAD < rows && i < count; i += MO_MAX_LANES)
            __builtin_prefetch(later + i);
        size_t i = 0;
        for (; i + LANES <= count; i += LANES) {
            vec v = *(const loose *)(from + i);
            if (add)
                v += *(loose *)(to + i);
            *(loose *)(to + i) = v;
        }
        for (; i < count; i++)
            to[i] = add ? to[i] + from[i] : from[i];
    }
}

/* Points k, k + LANES, ... of d share their loads between the four sums. */
static void correlate(const double *response, const double *d, size_t n, double *w)
{
    for (size_t j = 0; j < n; j += 4 * (size_t)LANES) {
        vec sums[4] = {0};
        for (size_t phase = 0; phase < LANES; phase++) {
            const loose *next = (const loose *)(d + j + phase);
            vec a = next[0], b = next[1], c = next[2];
            next += 3;
            for (size_t k = phase; k < n; k += LANES) {
                const vec e = *next++;
                sums[0] += response[k] * a;
                sums[1] += response[k] * b;
                sums[2] += response[k] * c;
                sums[3] += response[k] * e;
                a = b, b = c, c = e;
            }
        }
        UNROLLED
        for (int i = 0; i < 4; i++)
            ((loose *)(w + j))[i] = sums[i];
    }
}

const mo_kernel KERNEL = {KERNEL_NAME, LANES, run, copy, correlate};
