/* The kernel for one instruction set, and its small routines. */
#include "apply/vector/vec.h"

enum { MOST_SUMS = 6 };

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

/* Between the sweeps each whole block stays transposed, in its own place. */
static void sweep(const mo_sweeps *factors, size_t n, double *lines, ptrdiff_t gap)
{
    const double *lower = factors->lower, *pivot = factors->pivot, *upper = factors->upper;
    const size_t whole = n / LANES * LANES;
    vec x[LANES], rest[LANES], last = {0};
    for (size_t j = 0; j < whole; j += LANES) {
        load_block(x, (mo_lanes){lines + j, gap, 1});
        UNROLLED
        for (size_t i = 0; i < LANES; i++) {
            const vec own = pivot[j + i] * x[i];
            last = lower[j + i] * last + own;
            *(loose *)(lines + j + (ptrdiff_t)i * gap) = last;
        }
    }
    for (size_t j = whole; j < n; j++)
        rest[j - whole] = last = lower[j] * last + pivot[j] * gather(lines + j, gap);
    last = (vec){0};
    for (size_t j = n; j-- > whole;) {
        last = rest[j - whole] + upper[j] * last;
        for (int i = 0; i < LANES; i++)
            (lines + j)[i * gap] = last[i];
    }
    for (size_t j = whole; j > 0;) {
        j -= LANES;
        UNROLLED
        for (size_t i = LANES; i-- > 0;)
            x[i] = last = *(const loose *)(lines + j + (ptrdiff_t)i * gap) + upper[j + i] * last;
        store_block(x, (mo_lanes){lines + j, gap, 1}, MO_STORE);
    }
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

static void add_multiple(double *w, double factor, const double *u, size_t count)
{
    size_t i = 0;
    for (; i + LANES <= count; i += LANES)
        *(loose *)(w + i) += factor * *(const loose *)(u + i);
    for (; i < count; i++)
        w[i] += factor * u[i];
}

/* `count` vectors of results. Points k, k + LANES, ... of the response serve each in turn. */
MO_INLINE void convolve_group(const double *response, const double *d, size_t n, double factor,
                              double *w, const int count)
{
    vec sums[MOST_SUMS] = {0}, held[MOST_SUMS];
    for (size_t phase = 0; phase < LANES; phase++) {
        const loose *next = (const loose *)(response + phase);
        UNROLLED
        for (int i = 1; i < count; i++)
            held[i] = *next++;
        for (size_t k = phase; k < n; k += LANES) {
            UNROLLED
            for (int i = 1; i < count; i++)
                held[i - 1] = held[i];
            held[count - 1] = *next++;
            UNROLLED
            for (int i = 0; i < count; i++)
                sums[i] += d[n - 1 - k] * held[i];
        }
    }
    UNROLLED
    for (int i = 0; i < count; i++)
        ((loose *)w)[i] = factor * sums[i];
}

/* Fewer than four sums would wait for each other. */
static void convolve(const double *response, const double *d, size_t n, double factor, double *w)
{
    for (size_t left = mo_ceiling(n, LANES); left > 0;) {
        const size_t count = MO_MAX(4, mo_ceiling(left, mo_ceiling(left, MOST_SUMS)));
        if (count == 4)
            convolve_group(response, d, n, factor, w, 4);
        else if (count == 5)
            convolve_group(response, d, n, factor, w, 5);
        else
            convolve_group(response, d, n, factor, w, MOST_SUMS);
        response += count * LANES;
        w += count * LANES;
        left -= MO_MIN(left, count);
    }
}

static void difference(const double *u, size_t n, double *d)
{
    d[0] = u[0] - u[n - 1];
#pragma omp simd
    for (size_t j = 1; j < n; j++)
        d[j] = u[j] - u[j - 1];
}

const mo_kernel KERNEL(kernel) = {.name = KERNEL_NAME,
                                  .lanes = LANES,
                                  .pass = KERNEL(pass),
                                  .short_periodic = KERNEL(short_periodic),
                                  .abreast = KERNEL(abreast),
                                  .along = KERNEL(along),
                                  .ladder = KERNEL(ladder),
                                  .tapped = KERNEL(tapped),
                                  .extend = extend,
                                  .mirror = KERNEL(mirror),
                                  .sweep = sweep,
                                  .copy = copy,
                                  .add_multiple = add_multiple,
                                  .transfer = KERNEL(transfer),
                                  .multiply = KERNEL(multiply),
                                  .mix_end = KERNEL(mix_end),
                                  .finish_end = KERNEL(finish_end),
                                  .difference = difference,
                                  .convolve = convolve};
