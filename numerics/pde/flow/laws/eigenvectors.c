/* Peels the waves off a matrix A one by one, by the power method.
 *
 * Q projects on the waves that are left. If s lies below their speeds, then squaring (A - s) Q over
 * and over leaves the projector on those of the highest speed. A column of that is a right
 * eigenvector, and the matching row a left one; their product comes out of Q.
 *
 * It is the same arithmetic for every matrix, so it runs in vectors. A repeated speed, such as a
 * gas has, needs no care, and its vectors vary smoothly with A, where those of the QR algorithm
 * depend on rounding. The left vectors invert the right ones however roughly either was found. */
#include "pde/flow/laws/eigenvectors.h"

enum { LANES = MO_JACOBIAN_LANES, MOST = MO_MAX_FIELDS, MOST_ROUNDS = 16 };

#define SETTLED 1e-9        /* how nearly the traces must fit a projector */
#define LARGEST_MISS 1e-7   /* of A r - speed r, over the size of A */
#define LONGEST_LEFT 1e7    /* a left vector, beside a right one of length 1 */
#define FIRST_FAVOURED 1.01 /* among equal pivots, so that rounding does not choose */

#define UNROLLED _Pragma("GCC unroll 5")

typedef mo_few matrix[MOST][MOST];

/* Where `size` exceeds `bound`, *above is 1. Elsewhere it is 0, also for nan. */
MO_INLINE void find_above(const mo_few *size, const mo_few *bound, mo_few *above)
{
    double sizes[LANES], bounds[LANES];
    memcpy(sizes, size, sizeof sizes);
    memcpy(bounds, bound, sizeof bounds);
#pragma omp simd
    for (size_t i = 0; i < LANES; i++)
        sizes[i] = fabs(sizes[i]) > fabs(bounds[i]) ? 1 : 0;
    memcpy(above, sizes, sizeof sizes);
}

MO_INLINE bool is_any(const mo_few *flags)
{
    double values[LANES], sum = 0;
    memcpy(values, flags, sizeof values);
#pragma omp simd reduction(+ : sum)
    for (size_t i = 0; i < LANES; i++)
        sum += values[i];
    return sum > 0;
}

MO_INLINE void multiply(const size_t m, matrix a, matrix b, matrix product)
{
    UNROLLED
    for (size_t j = 0; j < m; j++) {
        UNROLLED
        for (size_t k = 0; k < m; k++) {
            mo_few sum = a[j][0] * b[0][k];
            UNROLLED
            for (size_t i = 1; i < m; i++)
                sum += a[j][i] * b[i][k];
            product[j][k] = sum;
        }
    }
}

MO_INLINE void find_trace(const size_t m, matrix a, mo_few *trace)
{
    *trace = a[0][0];
    UNROLLED
    for (size_t j = 1; j < m; j++)
        *trace += a[j][j];
}

/* out = x a + y b. It may be either of them. */
MO_INLINE void combine(const size_t m, const mo_few *x, matrix a, const mo_few *y, matrix b,
                       matrix out)
{
    const mo_few first = *x, second = *y;
    UNROLLED
    for (size_t j = 0; j < m; j++) {
        UNROLLED
        for (size_t k = 0; k < m; k++)
            out[j][k] = first * a[j][k] + second * b[j][k];
    }
}

typedef struct {
    matrix a, q;
    mo_few size_squared; /* of a */
    mo_few clearance;    /* how far s stays below the speeds */
    mo_few failed;       /* 0 while all is well */
} peeling;

/* Makes `power` (A - s) Q, scaled to a trace of 1. None of n numbers is more than sqrt(n - 1)
 * deviations from their mean. */
MO_INLINE void start_power(const size_t m, peeling *p, size_t waves_left, matrix power)
{
    const double n = (double)waves_left;
    const mo_few one = (mo_few){0} + 1;
    mo_few mean, variance = {0};
    multiply(m, p->a, p->q, power);
    find_trace(m, power, &mean);
    mean /= n;
    combine(m, &one, power, (const mo_few[]){-mean}, p->q, power);
    UNROLLED
    for (size_t j = 0; j < m; j++) {
        UNROLLED
        for (size_t k = 0; k < m; k++)
            variance += power[j][k] * power[k][j];
    }
    if (waves_left == m) {
        p->clearance = 1e-4 / n * variance + 1e-10 * mean * mean;
        mo_take_roots(&p->clearance, 1e-200);
    }
    mo_few reach = (n - 1) / n * variance;
    mo_take_roots(&reach, 0);
    const mo_few scale = 1 / (n * (reach + p->clearance)), share = one / n;
    combine(m, &scale, power, &share, p->q, power);
}

/* A projector on r waves, divided by r, has 1/r for the trace of its square and 1/r^3 for that of
 * its fourth power. Each matrix stops by itself once it is such, since further squares would tell
 * equal speeds apart by their rounding. */
MO_INLINE void square_until_settled(const size_t m, matrix power)
{
    const mo_few settled = (mo_few){0} + SETTLED;
    mo_few going = (mo_few){0} + 1;
    for (size_t round = 0; round < MOST_ROUNDS && is_any(&going); round++) {
        matrix square, fourth;
        mo_few second_trace, fourth_trace, moves;
        multiply(m, power, power, square);
        multiply(m, square, square, fourth);
        find_trace(m, square, &second_trace);
        find_trace(m, fourth, &fourth_trace);
        const mo_few gap = fourth_trace - second_trace * second_trace * second_trace,
                     taken = going / fourth_trace, kept = 1 - going;
        combine(m, &taken, fourth, &kept, power, power);
        find_above(&gap, &settled, &moves);
        going *= moves;
    }
}

/* The column and the row of the largest entry on the diagonal. */
MO_INLINE void take_pivot(const size_t m, matrix power, mo_few *column, mo_few *row)
{
    mo_few largest = {0};
    UNROLLED
    for (size_t j = 0; j < m; j++) {
        mo_few better = (mo_few){0} + 1;
        if (j > 0)
            find_above(&power[j][j], (const mo_few[]){FIRST_FAVOURED * largest}, &better);
        const mo_few worse = 1 - better;
        largest = worse * largest + better * power[j][j];
        UNROLLED
        for (size_t k = 0; k < m; k++) {
            column[k] = (j > 0 ? worse * column[k] : worse) + better * power[k][j];
            row[k] = (j > 0 ? worse * row[k] : worse) + better * power[j][k];
        }
    }
}

/* Brings both vectors within the waves that are left, and scales them so that right . right and
 * left . right are 1. */
MO_INLINE void make_dual(const size_t m, matrix q, const mo_few *column, const mo_few *row,
                         mo_few *right, mo_few *left)
{
    mo_few length = {0}, overlap = {0};
    UNROLLED
    for (size_t j = 0; j < m; j++) {
        right[j] = left[j] = (mo_few){0};
        UNROLLED
        for (size_t k = 0; k < m; k++) {
            right[j] += q[j][k] * column[k];
            left[j] += row[k] * q[k][j];
        }
        length += right[j] * right[j];
        overlap += left[j] * right[j];
    }
    mo_take_roots(&length, 0);
    const mo_few shorten = 1 / length, lengthen = length / overlap;
    UNROLLED
    for (size_t j = 0; j < m; j++) {
        right[j] *= shorten;
        left[j] *= lengthen;
    }
}

/* Finds the speed of a wave, and notes where it is no good one. */
MO_INLINE void check_wave(const size_t m, peeling *p, const mo_few *right, const mo_few *left,
                          mo_few *speed)
{
    mo_few image[MOST], miss = {0}, length = {0}, bad[2];
    *speed = (mo_few){0};
    UNROLLED
    for (size_t j = 0; j < m; j++) {
        image[j] = (mo_few){0};
        UNROLLED
        for (size_t k = 0; k < m; k++)
            image[j] += p->a[j][k] * right[k];
        *speed += left[j] * image[j];
        length += left[j] * left[j];
    }
    UNROLLED
    for (size_t j = 0; j < m; j++)
        miss += (image[j] - *speed * right[j]) * (image[j] - *speed * right[j]);
    find_above(&miss, (const mo_few[]){LARGEST_MISS * LARGEST_MISS * p->size_squared}, &bad[0]);
    find_above(&length, (const mo_few[]){(mo_few){0} + LONGEST_LEFT * LONGEST_LEFT}, &bad[1]);
    p->failed += bad[0] + bad[1] + 0 * miss; /* nan is a failure too */
}

MO_INLINE void peel(const size_t m, mo_jacobians matrices, size_t first, mo_waves *w,
                    mo_few *failed)
{
    peeling p;
    p.size_squared = p.failed = p.clearance = (mo_few){0};
    for (size_t j = 0; j < m; j++) {
        UNROLLED
        for (size_t k = 0; k < m; k++) {
            memcpy(&p.a[j][k], matrices[j * m + k] + first, sizeof(mo_few));
            p.q[j][k] = (mo_few){0} + (j == k ? 1 : 0);
            p.size_squared += p.a[j][k] * p.a[j][k];
        }
    }
    for (size_t wave = 0; wave < m; wave++) {
        const size_t waves_left = m - wave;
        matrix power;
        if (waves_left > 1) {
            start_power(m, &p, waves_left, power);
            square_until_settled(m, power);
        }
        mo_few column[MOST], row[MOST], right[MOST], left[MOST], speed;
        take_pivot(m, waves_left > 1 ? power : p.q, column, row);
        make_dual(m, p.q, column, row, right, left);
        check_wave(m, &p, right, left, &speed);
        memcpy(w->speed[wave] + first, &speed, sizeof speed);
        UNROLLED
        for (size_t j = 0; j < m; j++) {
            memcpy(w->right[j][wave] + first, &right[j], sizeof *right);
            memcpy(w->left[wave][j] + first, &left[j], sizeof *left);
            UNROLLED
            for (size_t k = 0; k < m; k++)
                p.q[j][k] -= right[j] * left[k];
        }
    }
    *failed = p.failed;
}

/* The usual sizes are compiled by themselves. */
MO_CLONED void mo_real_eigenvectors(size_t m, mo_jacobians matrices, size_t count, mo_waves *waves,
                                    bool *found)
{
    for (size_t first = 0; first < count; first += LANES) {
        mo_few failed;
        if (m == 2)
            peel(2, matrices, first, waves, &failed);
        else if (m == 3)
            peel(3, matrices, first, waves, &failed);
        else if (m == 4)
            peel(4, matrices, first, waves, &failed);
        else
            peel(m, matrices, first, waves, &failed);
        for (size_t i = 0; i < MO_MIN(LANES, count - first); i++)
            found[first + i] = failed[i] == 0;
    }
}
