/* The kernel for one instruction set, and its small routines. */
#include "apply/vector/vec.h"

MO_INLINE vec gather(const double *at, ptrdiff_t lane)
{
    if (lane == 1)
        return *(const loose *)at;
    vec row;
    UNROLLED
    for (int i = 0; i < LANES; i++)
        row[i] = at[i * lane];
    return row;
}

static void extend(const mo_side *side, const mo_lanes *from, const mo_lanes *to, size_t count)
{
    const size_t points = side->points, ghosts = MO_MIN(side->ghosts, count);
    const ptrdiff_t step = to->step;
    const vec end = gather(from->at, from->lane);
    vec rises[MO_MAX_END_POINTS];
    for (size_t k = 1; k < points; k++)
        rises[k] = gather(from->at + (ptrdiff_t)k * from->step, from->lane) - end;
    const double *weights = side->weights;
    double *row = to->at;
    for (size_t g = 0; g < ghosts; g++, weights += points, row += step) {
        vec sum = {0};
        for (size_t k = 1; k < points; k++)
            sum += weights[k] * rises[k];
        *(loose *)row = end + sum;
    }
    for (size_t g = ghosts; g < count; g++, row += step)
        *(loose *)row = end;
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

const mo_kernel KERNEL(kernel) = {KERNEL_NAME,    LANES,  KERNEL(pass), KERNEL(lap),
                                  KERNEL(ladder), extend, copy,         correlate};
