/* Conjugate gradients with the cycle, on random networks, beside a dense solve. */
#include "reference.h"

#include "pde/cg.h"
#include "pde/multigrid/multigrid.h"

#include <gsl/gsl_linalg.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

enum { TRIALS = 150, MOST_STEPS = 40 };

typedef enum { SMOOTH, ANISOTROPIC, JUMPS, HOLES, MATERIALS } material;

typedef struct {
    mo_grid grid;
    mo_network network;
    double *links[MO_DIMENSIONS], *shift, *b, *x, *spare;
    unsigned char *held;
    mo_multigrid *cycle;
    size_t steps;
    mo_store store;
} problem;

/* The grid has its rank, its intervals and its periods. */
static void begin(problem *p, mo_cycle_use use)
{
    mo_grid *g = &p->grid;
    for (size_t a = 0; a < g->rank; a++)
        g->high[a] = (double)g->intervals[a];
    assert_int_equal(mo_grid_complete(g, NULL), MO_OK);
    p->network.grid = g;
    for (size_t a = 0; a < g->rank; a++)
        p->network.links[a] = p->links[a] = mo_store_doubles(&p->store, g->size);
    p->shift = mo_store_doubles(&p->store, g->size);
    p->x = mo_store_doubles(&p->store, g->size);
    p->spare = mo_store_doubles(&p->store, g->size);
    p->held = mo_store_bytes(&p->store, g->size);
    p->b = mo_store_doubles(&p->store, g->size);
    p->cycle = mo_multigrid_make(use);
    assert_true(p->cycle && !p->store.failed);
}

static void end(problem *p)
{
    mo_multigrid_free(p->cycle);
    mo_store_clear(&p->store);
    mo_grid_clear(&p->grid);
}

/* `faces` has a bit for each that is held. A ball in the middle has other links, or is held too. */
static void fill(problem *p, material kind, unsigned faces, double shift)
{
    const mo_grid *g = &p->grid;
    const size_t weak = random_below(g->rank);
    static const double contrasts[] = {1e-3, 0.03, 30, 1e3};
    const double contrast = contrasts[random_below(MO_COUNT(contrasts))];
    double *noise = random_values(g->size);
    for (size_t node = 0; node < g->size; node++) {
        double squares = 0;
        p->held[node] = 0;
        for (size_t a = 0; a < g->rank; a++) {
            const size_t i = mo_grid_index(g, node, a);
            squares += pow((double)i / (double)g->intervals[a] - 0.5, 2);
            p->held[node] |= !g->periodic[a] && i == 0 && faces >> 2 * a & 1;
            p->held[node] |= i == g->intervals[a] && faces >> (2 * a + 1) & 1;
        }
        const bool in_ball = squares < 0.06;
        p->held[node] |= kind == HOLES && in_ball;
        for (size_t a = 0; a < g->rank; a++) {
            const bool other = (kind == JUMPS && in_ball) || (kind == ANISOTROPIC && a == weak),
                       past_face = mo_grid_index(g, node, a) == g->intervals[a];
            p->links[a][node] = past_face ? 0 : (1 + squares) * (other ? contrast : 1);
        }
        p->shift[node] = shift * (1 + squares);
        p->b[node] = p->held[node] ? 0 : 0.3 + noise[node];
    }
    free(noise);
    p->network.shift = shift != 0 ? p->shift : NULL;
    assert_int_equal(mo_multigrid_set(p->cycle, &p->network, p->held, NULL), MO_OK);
}

static void multiply(void *data, const double *x, double *product)
{
    problem *p = data;
    p->steps++;
    mo_network_apply(&p->network, x, product);
    for (size_t node = 0; node < p->grid.size; node++)
        product[node] = p->held[node] ? 0 : product[node];
}

static void precondition(void *data, const double *b, double *x)
{
    mo_multigrid_cycle(((problem *)data)->cycle, b, x);
}

/* Returns the count of steps. */
static size_t solve(problem *p, double tolerance)
{
    const mo_cg cg = mo_cg_make(p->grid.size, &p->store);
    const mo_linear_system system = {.multiply = multiply, .precondition = precondition, .data = p};
    memcpy(p->spare, p->b, p->grid.size * sizeof *p->b);
    p->steps = 0;
    assert_true(mo_cg_solve(&cg, &system, p->spare, tolerance, MOST_STEPS, p->x) <= tolerance);
    return p->steps;
}

static void solve_densely(const problem *p, double *x)
{
    const mo_grid *g = &p->grid;
    gsl_matrix *m = gsl_matrix_calloc(g->size, g->size);
    for (size_t i = 0; i < g->size; i++) {
        *gsl_matrix_ptr(m, i, i) += p->held[i] ? 1 : p->shift[i];
        for (size_t a = 0; a < g->rank; a++) {
            const size_t j = mo_next_node(g, i, a);
            const double link = p->links[a][i], between = p->held[i] || p->held[j] ? 0 : link;
            *gsl_matrix_ptr(m, i, i) += link;
            *gsl_matrix_ptr(m, j, j) += link;
            *gsl_matrix_ptr(m, i, j) -= between;
            *gsl_matrix_ptr(m, j, i) -= between;
        }
    }
    memcpy(x, p->b, g->size * sizeof *x);
    gsl_vector_view v = gsl_vector_view_array(x, g->size);
    gsl_linalg_cholesky_decomp1(m);
    gsl_linalg_cholesky_svx(m, &v.vector);
    gsl_matrix_free(m);
}

/* u' C v = v' C u, without which conjugate gradients may stall. */
static void check_symmetry(problem *p)
{
    const size_t size = p->grid.size;
    double *v = random_values(size);
    for (size_t node = 0; node < size; node++)
        v[node] = p->held[node] ? 0 : v[node];
    mo_multigrid_cycle(p->cycle, p->b, p->x);
    mo_multigrid_cycle(p->cycle, v, p->spare);
    const double scale = sqrt(mo_dot(p->b, p->x, size) * mo_dot(v, p->spare, size));
    assert_true(fabs(mo_dot(v, p->x, size) - mo_dot(p->b, p->spare, size)) <= 1e-8 * scale);
    free(v);
}

/* Each cycle is set twice, as it is when the step of a heat flow changes. */
static void random_networks_agree_with_a_dense_solve(void **unused)
{
    (void)unused;
    static const size_t most_intervals[] = {40, 18, 6};
    static const double shifts[] = {0, 1e-3, 0.1, 3, 1e3};
    seed(1);
    for (size_t trial = 0; trial < TRIALS; trial++) {
        problem p = {.grid.rank = trial % 8 == 0 ? 1 : 2 + trial % 2};
        for (size_t a = 0; a < p.grid.rank; a++) {
            p.grid.intervals[a] = 2 + random_below(most_intervals[p.grid.rank - 1]);
            p.grid.periodic[a] = random_below(3) == 0;
        }
        begin(&p, random_below(2) ? MO_LONG_SOLVES : MO_MANY_SHORT_SOLVES);
        for (size_t round = 0; round < 2; round++) {
            const unsigned faces = (unsigned)random_below(64);
            const bool grounded = faces & 3 && !p.grid.periodic[0];
            const size_t least = !grounded;
            const material kind = (material)random_below(MATERIALS);
            fill(&p, kind, faces, shifts[least + random_below(MO_COUNT(shifts) - least)]);
            check_symmetry(&p);
            solve(&p, 1e-12);
            solve_densely(&p, p.spare);
            assert_close(p.x, p.spare, p.grid.size, 1e-8 * mo_largest(p.spare, p.grid.size));
        }
        end(&p);
    }
}

static void fine_grids_take_few_steps(void **unused)
{
    (void)unused;
    static const size_t most[MATERIALS] = {
        [SMOOTH] = 10, [ANISOTROPIC] = 10, [JUMPS] = 13, [HOLES] = 8};
    seed(2);
    for (size_t rank = 2; rank <= 3; rank++) {
        const size_t n = rank == 2 ? 150 : 22;
        problem p = {.grid = {.rank = rank, .intervals = {n, n + 1, n}, .periodic = {[1] = true}}};
        begin(&p, MO_LONG_SOLVES);
        for (material kind = 0; kind < MATERIALS; kind++) {
            fill(&p, kind, 0x33, 0);
            assert_in_range(solve(&p, 1e-8), 1, most[kind]);
        }
        end(&p);
    }
}

/* The grids are large enough for threads, and for the passes to follow each other as a front. */
static void passes_in_a_front_agree_with_single_ones(void **unused)
{
    (void)unused;
    enum { PASSES = 3 };
    seed(3);
    for (size_t trial = 0; trial < 8; trial++) {
        const size_t rank = 2 + trial % 2, n = rank == 2 ? 260 : 46;
        const bool periodic = trial / 2 % 2;
        problem p = {
            .grid = {.rank = rank, .intervals = {n, n, n}, .periodic = {periodic, periodic}}};
        begin(&p, MO_LONG_SOLVES);
        fill(&p, SMOOTH, 0, 1e3);
        const size_t size = p.grid.size;
        double *results[2];
        for (size_t together = 0; together < 2; together++) {
            double *u = results[together] = mo_store_doubles(&p.store, size);
            const mo_network_pass passes[PASSES] = {{.weight = 1, .u = p.b, .out = u},
                                                    {.weight = 1, .b = p.b, .u = u, .out = p.spare},
                                                    {.weight = 1, .u = p.spare, .out = u}};
            memset(p.spare, 0, size * sizeof *p.spare);
            omp_set_num_threads(together && trial >= 4 ? 3 : 1);
            for (size_t k = 0; k < PASSES; k += together ? PASSES : 1)
                mo_network_run(&p.network, passes + k, together ? PASSES : 1);
        }
        assert_memory_equal(results[0], results[1], size * sizeof(double));
        end(&p);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_networks_agree_with_a_dense_solve),
        cmocka_unit_test(fine_grids_take_few_steps),
        cmocka_unit_test(passes_in_a_front_agree_with_single_ones),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
