/* Sums and maxima over the nodes, and arrays that are released together. */
#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): for   \
                           madvise */
#include "pde/loops.h"

#include <math.h>
#include <omp.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { NODES_FOR_THREADS = 1 << 15 };

/* Even an idle parallel region has a cost. */
bool mo_uses_threads(size_t nodes)
{
    return nodes >= NODES_FOR_THREADS && omp_get_max_threads() > 1 && !omp_in_parallel();
}

double mo_for_blocks(size_t count, bool threaded, double (*body)(const void *, size_t, size_t),
                     const void *data)
{
    double largest = 0;
    if (!threaded || !mo_uses_threads(count)) {
        for (size_t first = 0; first < count; first += MO_BLOCK) {
            const double result = body(data, first, MO_MIN(MO_BLOCK, count - first));
            largest = MO_MAX(largest, result);
        }
        return largest;
    }
#pragma omp parallel for schedule(static) reduction(max : largest)
    for (size_t first = 0; first < count; first += MO_BLOCK)
        largest = fmax(largest, body(data, first, MO_MIN(MO_BLOCK, count - first)));
    return largest;
}

void mo_for_each(size_t count, size_t nodes, void (*body)(const void *, size_t), const void *data)
{
    if (count < 2 || !mo_uses_threads(count * nodes)) {
        for (size_t i = 0; i < count; i++)
            body(data, i);
        return;
    }
#pragma omp parallel for schedule(static)
    for (size_t i = 0; i < count; i++)
        body(data, i);
}

void mo_combination_add(mo_combination *c, double weight, const double *vector)
{
    c->weights[c->count] = weight;
    c->vectors[c->count] = vector;
    c->count += weight != 0;
}

/* The small terms are summed first, so the base is rounded once. */
MO_CLONED static double combine_block(const void *data, size_t first, size_t count)
{
    static const double zeros[MO_BLOCK];
    const mo_combination *c = data;
    double sum[MO_BLOCK], *out = c->out + first;
    const double *base = c->base ? c->base + first : zeros;
    size_t k = 0;
    for (; k + 2 < c->count; k++) {
        const double weight = c->weights[k], *v = c->vectors[k] + first, *before = k ? sum : zeros;
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            sum[i] = before[i] + weight * v[i];
    }
    const double a = k < c->count ? c->weights[k] : 0,
                 *u = k < c->count ? c->vectors[k] + first : zeros,
                 b = k + 1 < c->count ? c->weights[k + 1] : 0,
                 *v = k + 1 < c->count ? c->vectors[k + 1] + first : zeros,
                 *before = k ? sum : zeros;
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        out[i] = base[i] + (before[i] + a * u[i] + b * v[i]);
    return 0;
}

void mo_combine(const mo_combination *c, size_t size)
{
    mo_for_blocks(size, true, combine_block, c);
}

typedef struct {
    const mo_combination *list;
    size_t count;
} combinations;

static double combine_all_in_block(const void *data, size_t first, size_t count)
{
    const combinations *all = data;
    for (size_t k = 0; k < all->count; k++)
        combine_block(&all->list[k], first, count);
    return 0;
}

void mo_combine_all(const mo_combination *list, size_t count, size_t size)
{
    mo_for_blocks(size, true, combine_all_in_block, &(combinations){list, count});
}

void mo_combine_part(const mo_combination *c, size_t first, size_t count)
{
    for (size_t done = 0; done < count; done += MO_BLOCK)
        combine_block(c, first + done, MO_MIN(MO_BLOCK, count - done));
}

enum { PARTS = 16 }; /* of a sum, so that it vectorises in one fixed order */

MO_CLONED double mo_dot(const double *u, const double *v, size_t size)
{
    double parts[PARTS] = {0}, sum = 0;
    size_t i = 0;
    for (; i + PARTS <= size; i += PARTS) {
#pragma omp simd
        for (size_t k = 0; k < PARTS; k++)
            parts[k] += u[i + k] * v[i + k];
    }
    for (; i < size; i++)
        sum += u[i] * v[i];
    for (size_t k = 0; k < PARTS; k++)
        sum += parts[k];
    return sum;
}

MO_CLONED void mo_add_multiple(double *restrict u, double factor, const double *restrict v,
                               size_t size)
{
#pragma omp simd
    for (size_t i = 0; i < size; i++)
        u[i] += factor * v[i];
}

/* Sizes compare as their bit patterns do, and those of NaN are the greatest. */
MO_CLONED static double largest_in_block(const void *data, size_t first, size_t count)
{
    const double *values = (const double *)data + first;
    long long top = 0;
#pragma omp simd reduction(max : top)
    for (size_t i = 0; i < count; i++) {
        const union {
            double size;
            long long bits;
        } v = {fabs(values[i])};
        top = v.bits > top ? v.bits : top;
    }
    double largest;
    memcpy(&largest, &top, sizeof largest);
    return isnan(largest) ? INFINITY : largest;
}

double mo_largest(const double *values, size_t size)
{
    return mo_for_blocks(size, true, largest_in_block, values);
}

size_t mo_place_of_largest(const double *values, size_t size)
{
    const double largest = mo_largest(values, size);
    size_t place = 0;
    while (isfinite(largest) && fabs(values[place]) < largest)
        place++;
    return place;
}

MO_CLONED mo_interval mo_range(const double *values, size_t size)
{
    double lows[PARTS], highs[PARTS];
    mo_interval range = {INFINITY, -INFINITY};
    for (size_t k = 0; k < PARTS; k++) {
        lows[k] = range.low;
        highs[k] = range.high;
    }
    size_t i = 0;
    for (; i + PARTS <= size; i += PARTS) {
#pragma omp simd
        for (size_t k = 0; k < PARTS; k++) {
            lows[k] = MO_MIN(values[i + k], lows[k]);
            highs[k] = MO_MAX(values[i + k], highs[k]);
        }
    }
    for (; i < size; i++)
        range = (mo_interval){MO_MIN(values[i], range.low), MO_MAX(values[i], range.high)};
    for (size_t k = 0; k < PARTS; k++)
        range = (mo_interval){MO_MIN(lows[k], range.low), MO_MAX(highs[k], range.high)};
    return range;
}

/* First touching small pages can take longer than a whole solve. So a large array lies in huge
 * ones, which are left untouched; and once a store has given out a huge page's worth of middling
 * arrays, the next ones share huge pages too. */
enum { HUGE_PAGE = 1 << 21, MIDDLING = 1 << 16, SHARED_PAGES = 2 };

/* Each such array starts a little way on, so that they do not all meet in one set of the cache. */
enum { CACHE_LINE = 64, STAGGER = 65 * CACHE_LINE, STAGGERS = 61 };

static char *map_huge_pages(mo_store *s, size_t bytes)
{
    char *start =
        mmap(NULL, bytes + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED)
        return NULL;
    s->allocations[s->count++] = (mo_allocation){.start = start, .mapped = bytes + HUGE_PAGE};
    start += HUGE_PAGE - (uintptr_t)start % HUGE_PAGE;
#ifdef MADV_HUGEPAGE
    madvise(start, bytes / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#endif
    return start;
}

static void *share_huge_pages(mo_store *s, size_t bytes)
{
    const size_t taken = (bytes + STAGGER) / CACHE_LINE * CACHE_LINE,
                 fresh = (size_t)SHARED_PAGES * HUGE_PAGE;
    if (taken > s->room) {
        s->unused = map_huge_pages(s, fresh);
        s->room = s->unused ? fresh : 0;
    }
    char *array = s->unused;
    if (array) {
        s->unused += taken;
        s->room -= taken;
    }
    return array;
}

static void *allocate_zeros(mo_store *s, size_t count)
{
    if (count > PTRDIFF_MAX / 16)
        return NULL;
    const size_t bytes = count * sizeof(double);
    if (bytes >= HUGE_PAGE) {
        const size_t skip = (s->count + count) % STAGGERS * STAGGER;
        char *start = map_huge_pages(s, skip + bytes);
        return start ? start + skip : NULL;
    }
    if (bytes >= MIDDLING && s->middling >= HUGE_PAGE)
        return share_huge_pages(s, bytes);
    s->middling += bytes >= MIDDLING ? bytes : 0;
    double *array = mo_doubles(count);
    if (!array)
        return NULL;
    s->allocations[s->count++] = (mo_allocation){.start = array};
    return memset(array, 0, bytes);
}

double *mo_store_doubles(mo_store *s, size_t count)
{
    mo_allocation *all =
        s->failed ? NULL : mo_grow(s->allocations, &s->capacity, s->count + 1, sizeof *all);
    s->allocations = all ? all : s->allocations;
    double *array = all ? allocate_zeros(s, count) : NULL;
    s->failed = !array;
    return array;
}

void *mo_store_bytes(mo_store *s, size_t size)
{
    return mo_store_doubles(s, size / sizeof(double) + 1);
}

void mo_store_clear(mo_store *s)
{
    while (s->count > 0) {
        const mo_allocation *last = &s->allocations[--s->count];
        if (last->mapped)
            munmap(last->start, last->mapped);
        else
            free(last->start);
    }
    free(s->allocations);
}
