/* Sorts the parts of formulas by what they depend on, and runs what is left line by line. */
#include "pde/tabulate.h"

#include "expression/separate.h"
#include "pde/loops.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_TABLES = 8 };

#define LATEST_TIME 1e30

mo_sites mo_grid_sites(const mo_grid *g)
{
    mo_sites sites = {.rank = g->rank};
    for (size_t a = 0; a < MO_DIMENSIONS; a++) {
        sites.n[a] = g->n[a];
        sites.along[a] = g->x[a];
        sites.everywhere[a] = g->mapped[a];
    }
    return sites;
}

size_t mo_site_count(const mo_sites *s)
{
    size_t count = 1;
    for (size_t a = 0; a < s->rank; a++)
        count *= s->n[a];
    return count;
}

void mo_site_indices(const mo_sites *s, size_t site, size_t indices[MO_DIMENSIONS])
{
    for (size_t a = MO_DIMENSIONS; a-- > 0;) {
        indices[a] = a < s->rank ? site % s->n[a] : 0;
        site /= a < s->rank ? s->n[a] : 1;
    }
}

void mo_site_point(const mo_sites *s, size_t site, double point[MO_DIMENSIONS])
{
    size_t indices[MO_DIMENSIONS];
    mo_site_indices(s, site, indices);
    for (size_t a = 0; a < MO_DIMENSIONS; a++) {
        point[a] = s->along[a] ? s->along[a][indices[a]] : 0;
        if (s->everywhere[a])
            point[a] = s->everywhere[a][site];
    }
}

/* An input of the program. */
typedef struct {
    size_t variable;      /* if `values` is NULL: one of the caller's arrays */
    const double *values; /* for each site, or for one line */
    bool one_line;
} source;

struct mo_tabulator {
    mo_sites sites;
    bool by_lines;
    mo_variable_set uses;
    mo_program *program, *line_program;
    size_t input_count, output_count;
    source *inputs;
    double **lines; /* the outputs of `line_program` */
    mo_store store;
};

typedef struct {
    size_t count, *nodes;
} node_set;

/* The state of the sorting. Each array has room for every node of the graph. */
typedef struct {
    const mo_graph *graph;
    mo_variable_set scalars, along_line; /* what is constant on a line; and what is its axis */
    bool keeps_tables;
    bool *seen, *costly;
    node_set variables, lines, tables;
} sorting;

static bool is_scalar(const sorting *s, size_t node)
{
    return !(s->graph->nodes[node].uses & ~s->scalars);
}

static bool is_one_line(const sorting *s, size_t node)
{
    return s->along_line &&
           !(s->graph->nodes[node].uses & ~(s->along_line | mo_variable_bit(MO_TIME)));
}

/* Whether a node costs more to work out at each site than to read from memory. */
static void find_costly(const sorting *s)
{
    for (size_t i = 0; i < s->graph->count; i++) {
        const mo_node *node = &s->graph->nodes[i];
        if (is_scalar(s, i) || is_one_line(s, i) || node->op == MO_OP_VARIABLE)
            continue;
        s->costly[i] = node->op == MO_OP_DIVIDE || mo_operations[node->op].name;
        for (size_t k = 0; k < mo_operations[node->op].arity; k++)
            s->costly[i] |= s->costly[node->args[k]];
    }
}

static void sort(sorting *s, size_t i)
{
    const mo_node *node = &s->graph->nodes[i];
    if (s->seen[i] || is_scalar(s, i))
        return;
    s->seen[i] = true;
    node_set *set = NULL;
    if (is_one_line(s, i))
        set = &s->lines;
    else if (node->op == MO_OP_VARIABLE)
        set = &s->variables;
    else if (s->keeps_tables && s->costly[i] && !(node->uses & ~MO_SPACE) &&
             s->tables.count < MOST_TABLES)
        set = &s->tables;
    if (set)
        set->nodes[set->count++] = i;
    for (size_t k = 0; !set && k < mo_operations[node->op].arity; k++)
        sort(s, node->args[k]);
}

static void add_input(mo_tabulator *t, size_t *nodes, size_t node, source input)
{
    nodes[t->input_count] = node;
    t->inputs[t->input_count++] = input;
}

/* The tables use neither time nor arrays, so their own tabulator keeps none. */
static mo_status fill_tables(mo_tabulator *t, mo_graph *graph, node_set tables, size_t *nodes,
                             mo_error *error)
{
    double *values[MOST_TABLES];
    for (size_t i = 0; i < tables.count; i++) {
        values[i] = mo_store_doubles(&t->store, mo_site_count(&t->sites));
        add_input(t, nodes, tables.nodes[i], (source){.values = values[i]});
    }
    if (t->store.failed)
        return MO_NO_MEMORY(error);
    mo_tabulator *once;
    MO_TRY(mo_tabulator_make(graph, (mo_node_list){tables.count, tables.nodes}, &t->sites, &once,
                             error));
    mo_tabulate(once, 0, NULL, values);
    mo_tabulator_free(once);
    return MO_OK;
}

static mo_status compile(mo_tabulator *t, mo_graph *graph, const sorting *s, mo_node_list outputs,
                         size_t *nodes, mo_error *error)
{
    const mo_sites *sites = &t->sites;
    const size_t last = sites->rank - 1;
    for (size_t i = 0; i < s->variables.count; i++) {
        source input = {.variable = graph->nodes[s->variables.nodes[i]].args[0]};
        if (input.variable < MO_DIMENSIONS)
            input.values = sites->everywhere[input.variable] ? sites->everywhere[input.variable]
                                                             : sites->along[input.variable];
        add_input(t, nodes, s->variables.nodes[i], input);
    }
    for (size_t i = 0; i < s->lines.count; i++) {
        t->lines[i] = mo_store_doubles(&t->store, sites->n[last]);
        add_input(t, nodes, s->lines.nodes[i], (source){.values = t->lines[i], .one_line = true});
    }
    if (s->lines.count > 0) {
        const size_t coordinate = mo_graph_variable(graph, last);
        MO_TRY(mo_program_make(graph, (mo_node_list){1, &coordinate},
                               (mo_node_list){s->lines.count, s->lines.nodes}, &t->line_program,
                               error));
    }
    if (s->tables.count > 0)
        MO_TRY(fill_tables(t, graph, s->tables, nodes, error));
    if (t->store.failed)
        return MO_NO_MEMORY(error);
    return mo_program_make(graph, (mo_node_list){t->input_count, nodes}, outputs, &t->program,
                           error);
}

static mo_status prepare(mo_tabulator *t, mo_graph *graph, mo_node_list outputs, mo_store *scratch,
                         mo_error *error)
{
    const size_t count = graph->count, last = t->sites.rank - 1;
    sorting s = {.graph = graph,
                 .scalars = mo_variable_bit(MO_TIME) | ~(mo_variable_bit(MO_FIRST_UNIFORM) - 1),
                 .seen = mo_store_bytes(scratch, count * sizeof(bool)),
                 .costly = mo_store_bytes(scratch, count * sizeof(bool)),
                 .variables.nodes = mo_store_bytes(scratch, count * sizeof(size_t)),
                 .lines.nodes = mo_store_bytes(scratch, count * sizeof(size_t)),
                 .tables.nodes = mo_store_bytes(scratch, count * sizeof(size_t))};
    size_t *nodes = mo_store_bytes(scratch, count * sizeof *nodes);
    t->inputs = mo_store_bytes(&t->store, count * sizeof *t->inputs);
    t->lines = mo_store_bytes(&t->store, count * sizeof *t->lines);
    if (scratch->failed || t->store.failed || graph->failed)
        return MO_NO_MEMORY(error);

    for (size_t i = 0; i < outputs.count; i++)
        t->uses |= mo_graph_uses(graph, outputs.nodes[i]);
    const mo_variable_set uses = t->uses;
    for (size_t a = 0; a < MO_DIMENSIONS; a++) {
        if (t->sites.everywhere[a])
            continue;
        s.scalars |= a == last ? 0 : mo_variable_bit(a);
        t->by_lines |= last > 0 && uses & mo_variable_bit(a);
    }
    s.along_line = last > 0 && !t->sites.everywhere[last] ? mo_variable_bit(last) : 0;
    s.keeps_tables = uses & (mo_variable_bit(MO_ARGUMENTS) - 1) & ~MO_SPACE;
    find_costly(&s);
    for (size_t i = 0; i < outputs.count; i++)
        sort(&s, outputs.nodes[i]);
    return compile(t, graph, &s, outputs, nodes, error);
}

/* Gives outputs that change with time a form in which more is constant on a line, or the same for
 * all lines. */
static void separate(mo_graph *graph, const mo_sites *sites, size_t *outputs, size_t count)
{
    const size_t last = sites->rank - 1;
    mo_variable_set uses = 0;
    for (size_t i = 0; i < count; i++)
        uses |= mo_graph_uses(graph, outputs[i]);
    if (last == 0 || sites->everywhere[last] || !(uses & mo_variable_bit(MO_TIME)))
        return;
    mo_separation how = {.sides = {mo_variable_bit(MO_TIME), mo_variable_bit(MO_TIME)},
                         .box[MO_TIME] = {0, LATEST_TIME}};
    for (size_t a = 0; a < sites->rank; a++) {
        if (sites->everywhere[a] || !sites->along[a])
            continue;
        how.sides[a == last] |= mo_variable_bit(a);
        how.box[a] = mo_range(sites->along[a], sites->n[a]);
    }
    mo_graph_separate(graph, &how, outputs, count);
}

mo_status mo_tabulator_make(mo_graph *graph, mo_node_list outputs, const mo_sites *sites,
                            mo_tabulator **tabulator, mo_error *error)
{
    mo_tabulator *t = *tabulator = calloc(1, sizeof *t);
    if (!t)
        return MO_NO_MEMORY(error);
    t->sites = *sites;
    t->output_count = outputs.count;
    mo_store scratch = {0};
    size_t separated[outputs.count + 1];
    memcpy(separated, outputs.nodes, outputs.count * sizeof *separated);
    separate(graph, sites, separated, outputs.count);
    const mo_status status =
        prepare(t, graph, (mo_node_list){outputs.count, separated}, &scratch, error);
    mo_store_clear(&scratch);
    if (status != MO_OK) {
        mo_tabulator_free(t);
        *tabulator = NULL;
    }
    return status;
}

void mo_tabulator_free(mo_tabulator *t)
{
    if (!t)
        return;
    mo_program_free(t->program);
    mo_program_free(t->line_program);
    mo_store_clear(&t->store);
    free(t);
}

static double run_stretch(const void *data, size_t first, size_t count)
{
    const mo_tabulation *j = data;
    const mo_tabulator *t = j->tabulator;
    const double *inputs[t->input_count + 1];
    double *outputs[t->output_count], variables[MO_MAX_VARIABLES];
    variables[MO_TIME] = j->t;
    for (size_t v = MO_FIRST_UNIFORM; v < MO_MAX_VARIABLES && t->uses >> v; v++)
        variables[v] = t->uses & mo_variable_bit(v) ? *j->arrays[v] : 0;
    for (size_t i = 0; i < t->input_count; i++) {
        const source *s = &t->inputs[i];
        inputs[i] = (s->values ? s->values : j->arrays[s->variable]) + (s->one_line ? 0 : first);
    }
    for (size_t i = 0; i < t->output_count; i++)
        outputs[i] = j->outputs[i] + first;
    if (t->by_lines)
        mo_site_point(&t->sites, first, variables);
    mo_program_run(t->program, variables, inputs, outputs, count);
    return 0;
}

static void run_line(const void *data, size_t line)
{
    mo_tabulate_line(data, line);
}

void mo_tabulate_line(const mo_tabulation *tabulation, size_t line)
{
    const mo_sites *sites = &tabulation->tabulator->sites;
    const size_t length = sites->n[sites->rank - 1];
    run_stretch(tabulation, line * length, length);
}

mo_tabulation mo_tabulation_begin(mo_tabulator *tabulator, double t, const double *const *arrays,
                                  double *const *outputs)
{
    const mo_sites *sites = &tabulator->sites;
    const size_t last = sites->rank - 1;
    if (tabulator->line_program)
        mo_program_run(tabulator->line_program, (const double[MO_TIME + 1]){[MO_TIME] = t},
                       &sites->along[last], tabulator->lines, sites->n[last]);
    return (mo_tabulation){.tabulator = tabulator, .t = t, .arrays = arrays, .outputs = outputs};
}

void mo_tabulate(mo_tabulator *tabulator, double t, const double *const *arrays,
                 double *const *outputs)
{
    const mo_sites *sites = &tabulator->sites;
    const size_t count = mo_site_count(sites), length = sites->n[sites->rank - 1];
    const mo_tabulation all = mo_tabulation_begin(tabulator, t, arrays, outputs);
    if (tabulator->by_lines)
        mo_for_each(count / length, length, run_line, &all);
    else
        mo_for_blocks(count, true, run_stretch, &all);
}
