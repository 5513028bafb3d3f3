/* Times the periodic plans beside their baselines, on one thread. A figure is the best of several
 * rounds; every round runs every contender, so that a change of clock speed hits all alike. */
#include "baselines.h"

#include "base.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

enum { ROUNDS = 40, POINTS_PER_ROUND = 1 << 22, MAX_CONTENDERS = 16 };

typedef struct contender {
    const char *scheme, *method;
    void (*run)(const struct contender *c, const double *u, double *w);
    const tridiagonal *factors;
    mo_plan *plan;
    double seconds, error;
} contender;

static void run_thomas(const contender *c, const double *u, double *w)
{
    thomas_c6(c->factors, u, w);
}

static void run_lapack(const contender *c, const double *u, double *w)
{
    lapack_c6(c->factors, u, w);
}

static void run_memcpy(const contender *c, const double *u, double *w)
{
    memcpy(w, u, c->factors->n * sizeof *w);
}

static void run_plan(const contender *c, const double *u, double *w)
{
    mo_plan_apply(c->plan, u, w);
}

/* Adds the plan, if this processor can run it. */
static size_t enter_plan(contender *c, const char *scheme, const char *simd, size_t n)
{
    mo_operator *op;
    *c = (contender){.scheme = scheme, .method = simd, .run = run_plan};
    setenv("MO_SIMD", simd, 1);
    const bool ready = mo_operator_named(scheme, &op, NULL) == MO_OK &&
                       mo_plan_periodic(op, n, 1, 1, &c->plan, NULL) == MO_OK;
    mo_operator_free(op);
    return ready;
}

static void race(size_t n)
{
    tridiagonal factors = tridiagonal_make(n, 1);
    contender field[MAX_CONTENDERS] = {{"c6", "thomas", run_thomas, &factors, NULL, 0, 0},
                                       {"c6", "lapack", run_lapack, &factors, NULL, 0, 0},
                                       {"-", "memcpy", run_memcpy, &factors, NULL, 0, 0}};
    size_t count = 3;
    static const char *const schemes[] = {"c6", "c16", "l59"}, *const sets[] = {"none", "avx2", "avx512"};
    for (size_t i = 0; i < MO_COUNT(schemes) * MO_COUNT(sets); i++)
        count += enter_plan(&field[count], schemes[i / MO_COUNT(sets)], sets[i % MO_COUNT(sets)], n);

    double *u = mo_doubles(n), *w = mo_doubles(n);
    if (!u || !w)
        abort();
    const double alpha = 2 * M_PI / 1024;
    for (size_t j = 0; j < n; j++)
        w[j] = u[j] = sin(alpha * (double)(j % 1024));
    const size_t repeats = MO_MAX(1, POINTS_PER_ROUND / n);
    for (int round = 0; round < (repeats > 1 ? ROUNDS : ROUNDS / 8); round++) {
        for (contender *c = field; c < field + count; c++) {
            const double start = omp_get_wtime();
            for (size_t i = 0; i < repeats; i++)
                c->run(c, u, w);
            const double seconds = (omp_get_wtime() - start) / (double)repeats;
            c->seconds = round ? fmin(c->seconds, seconds) : seconds;
            for (size_t j = 0; round == 0 && j < n; j++)
                c->error = fmax(c->error, fabs(w[j] - alpha * u[(j + 256) % n]));
        }
    }
    for (const contender *c = field; c < field + count; c++) {
        printf("%zu\t%s\t%s\t%.3f\t%.2f\t%.1e\n", n, c->scheme, c->method, c->seconds / (double)n * 1e9,
               field[0].seconds / c->seconds, c->run == run_memcpy ? NAN : c->error);
        mo_plan_free(c->plan);
    }
    free(u);
    free(w);
    tridiagonal_clear(&factors);
}

int main(void)
{
    puts("# points\tscheme\tmethod\tns_per_point\tspeed_over_thomas\terror");
    race((size_t)1 << 14);
    puts("");
    fflush(stdout);
    race((size_t)1 << 24);
    return 0;
}
