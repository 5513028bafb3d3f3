/* poisson and biharmonic. */
#include "solve/problem.h"

#include "pde/poisson.h"

typedef struct {
    mo_poisson problem;
    mo_poisson_report report;
    double *u;
} poisson;

const mo_operator *poisson_scheme(void)
{
    return second_derivative("c12");
}

static void solve(run *r, double until)
{
    (void)until;
    poisson *p = r->solver;
    cli_check(mo_poisson_solve(&p->problem, p->u, &p->report, &cli_error), NULL);
}

static void values(const run *r, size_t node, double *v)
{
    *v = ((const poisson *)r->solver)->u[node];
}

static const char *facts(const run *r)
{
    const poisson *p = r->solver;
    const char *order = cli_format("order=%d", p->problem.op->accuracy.order);
    return p->report.closure ? cli_format("%s closure=%zu iterations=%zu", order, p->report.closure,
                                          p->report.iterations)
                             : order;
}

void start_poisson(run *r, const mo_operator *op)
{
    choose_faces(r->grid, (const char *const[]){"periodic", "dirichlet", NULL}, 1, 1);
    r->fields = (field_names){1, {"u"}};
    r->exact = option_functions("exact", r->grid, (function_list){&r->fields});
    poisson *p = r->solver = cli_alloc(1, sizeof *p);
    p->problem = (mo_poisson){
        r->grid, op, .source = option_functions("source", r->grid, (function_list){&r->fields})};
    r->floats = true;
    for (size_t face = 0; face < 2 * r->grid->rank; face++) {
        if (!r->grid->periodic[face / 2])
            p->problem.boundary[face / 2][face % 2] = boundary_data(r, face, NULL);
        r->floats &= r->grid->periodic[face / 2];
    }
    p->u = cli_doubles(r->grid->size);
    r->advance = solve;
    r->values = values;
    r->facts = facts;
}

void start_biharmonic(run *r, const mo_operator *op)
{
    start_poisson(r, op);
    mo_poisson *p = &((poisson *)r->solver)->problem;
    p->biharmonic = true;
    p->solution = r->exact && r->exact->at ? r->exact : NULL;
    if (!r->floats)
        p->laplacian = option_functions("laplacian", r->grid, (function_list){&r->fields});
}
