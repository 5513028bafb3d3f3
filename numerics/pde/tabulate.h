/* Formulas at all the sites of a grid at once, in vectors and threads.
 *
 * What does not change along a line is worked out once for each line, what changes only along it
 * once for all lines, and what is costly and does not change with time once for the whole run.
 * A wave or a Gaussian that moves is first split into factors of the first two kinds. Time must not
 * be negative. */
#ifndef MO_PDE_TABULATE_H
#define MO_PDE_TABULATE_H

#include "expression/program.h"
#include "pde/grid.h"

#define MO_SPACE ((mo_variable_set)7) /* x, y and z */

enum {
    MO_FIRST_UNIFORM = MO_MAX_VARIABLES - MO_MAX_FIELDS
}; /* from it on, a variable has one value */

/* Each coordinate is given for every site, or else for each index along its own axis. A plain list
 * of sites has rank 1. */
typedef struct {
    size_t rank, n[MO_DIMENSIONS];
    const double *everywhere[MO_DIMENSIONS], *along[MO_DIMENSIONS];
} mo_sites;

mo_sites mo_grid_sites(const mo_grid *grid); /* its nodes */
size_t mo_site_count(const mo_sites *sites);
void mo_site_indices(const mo_sites *sites, size_t site, size_t indices[MO_DIMENSIONS]);
void mo_site_point(const mo_sites *sites, size_t site, double point[MO_DIMENSIONS]);

typedef struct mo_tabulator mo_tabulator;

/* The variables are x, y, z and t, and then arrays with a value for each site. It refers to the
 * coordinates, but not to the graph. */
mo_status mo_tabulator_make(mo_graph *graph, mo_node_list outputs, const mo_sites *sites,
                            mo_tabulator **tabulator, mo_error *error);
void mo_tabulator_free(mo_tabulator *tabulator);

/* arrays[v] is variable v, or points to its one value; only those in use are read. An output may be
 * an array that only its own last operation reads. */
void mo_tabulate(mo_tabulator *tabulator, double t, const double *const *arrays,
                 double *const *outputs);

/* The same a line at a time, for a caller that has other work for the line while it is in the
 * cache. Threads may share a tabulation. */
typedef struct {
    const mo_tabulator *tabulator;
    double t;
    const double *const *arrays;
    double *const *outputs;
} mo_tabulation;

mo_tabulation mo_tabulation_begin(mo_tabulator *tabulator, double t, const double *const *arrays,
                                  double *const *outputs);
void mo_tabulate_line(const mo_tabulation *tabulation, size_t line);

#endif
