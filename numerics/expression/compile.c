/* Turns the nodes of a graph into instructions, and gives each a slot that is free. */
#include "expression/instructions.h"

#include <stdlib.h>

#define HIGHEST_CHEAP_POWER 8

typedef struct {
    bool varies;      /* from one element to the next */
    bool merged;      /* it is a multiple that the sum which reads it works out */
    size_t scalar;    /* its place among the scalars, if it does not */
    size_t slot;      /* 1 + that which holds it, or 0 */
    size_t readers;   /* instructions that have still to read it */
    size_t output_to; /* 1 + the first output that it is, or 0 */
} record;

typedef struct {
    const mo_graph *graph;
    mo_program *program;
    record *records;
    size_t *free_slots, free_count;
} compiler;

static size_t take_slot(compiler *c)
{
    mo_program *p = c->program;
    return c->free_count ? c->free_slots[--c->free_count]
                         : p->inputs + p->outputs + p->temporaries++;
}

static void emit(compiler *c, mo_instruction instruction)
{
    c->program->instructions[c->program->instruction_count++] = instruction;
}

/* A scalar is spread over a slot when it is first read. */
static size_t slot_of(compiler *c, size_t node)
{
    record *r = &c->records[node];
    if (!r->slot) {
        r->slot = 1 + take_slot(c);
        emit(c, (mo_instruction){.kind = MO_DO_FILL, .result = r->slot - 1, .scalar = r->scalar});
    }
    return r->slot - 1;
}

/* An instruction whose arguments are still nodes. */
typedef struct {
    mo_instruction_kind kind;
    size_t scalar, count, nodes[3];
} operands;

/* A sum or a product with a scalar takes that as it is, and not spread over a slot. */
static operands operands_of(const compiler *c, size_t index)
{
    const mo_node *node = &c->graph->nodes[index];
    const size_t *args = node->args;
    for (size_t k = 0; k < 2 && (node->op == MO_OP_ADD || node->op == MO_OP_MULTIPLY); k++) {
        const record *r = &c->records[args[k]];
        if (r->merged) {
            operands sum = operands_of(c, args[k]);
            sum.kind = MO_DO_ADD_SCALED;
            sum.nodes[sum.count++] = args[!k];
            return sum;
        }
        if (!r->varies)
            return (operands){.kind = node->op == MO_OP_ADD ? MO_DO_SHIFT : MO_DO_SCALE,
                              .scalar = r->scalar,
                              .count = 1,
                              .nodes = {args[!k]}};
    }
    return (operands){.kind = MO_DO_OPERATION,
                      .count = mo_operations[node->op].arity,
                      .nodes = {args[0], args[1], args[2]}};
}

/* A sum of two arrays takes over one of them, if that is a multiple which nothing else needs. */
static void merge_multiple(compiler *c, size_t index)
{
    const mo_node *node = &c->graph->nodes[index];
    if (node->op != MO_OP_ADD || operands_of(c, index).kind != MO_DO_OPERATION)
        return;
    for (size_t k = 2; k-- > 0;) {
        record *r = &c->records[node->args[k]];
        r->merged = r->readers == 1 && !r->output_to && !r->slot &&
                    operands_of(c, node->args[k]).kind == MO_DO_SCALE;
        if (r->merged)
            return;
    }
}

static void compile_node(compiler *c, size_t index)
{
    const mo_node *node = &c->graph->nodes[index];
    mo_program *p = c->program;
    record *own = &c->records[index];
    if (!own->varies) {
        mo_node *scalar = &p->scalars[own->scalar = p->scalar_count++];
        *scalar = *node;
        for (size_t k = 0; k < mo_operations[node->op].arity; k++)
            scalar->args[k] = c->records[node->args[k]].scalar;
        return;
    }
    const operands from = operands_of(c, index);
    mo_instruction instruction = {.kind = from.kind, .op = node->op, .scalar = from.scalar};
    for (size_t k = 0; k < MO_COUNT(instruction.args); k++)
        instruction.args[k] = slot_of(c, from.nodes[k < from.count ? k : 0]);
    for (size_t k = 0; k < from.count; k++)
        if (--c->records[from.nodes[k]].readers == 0 &&
            instruction.args[k] >= p->inputs + p->outputs)
            c->free_slots[c->free_count++] = instruction.args[k];
    instruction.result = own->output_to ? p->inputs + own->output_to - 1 : take_slot(c);
    own->slot = 1 + instruction.result;
    emit(c, instruction);
}

/* An output that no instruction has made: a scalar, an input, or the same as another. */
static void complete_output(compiler *c, size_t output, size_t node)
{
    const record *r = &c->records[node];
    const size_t slot = c->program->inputs + output, from = r->slot - 1;
    if (!r->varies)
        emit(c, (mo_instruction){.kind = MO_DO_FILL, .result = slot, .scalar = r->scalar});
    else if (from != slot)
        emit(c, (mo_instruction){.op = MO_OP_COPY, .result = slot, .args = {from, from, from}});
}

static void compile(compiler *c, mo_node_list inputs, mo_node_list outputs, bool *given,
                    bool *needed)
{
    const mo_graph *g = c->graph;
    for (size_t i = 0; i < inputs.count; i++) {
        given[inputs.nodes[i]] = true;
        c->records[inputs.nodes[i]] = (record){.varies = true, .slot = 1 + i};
    }
    for (size_t i = outputs.count; i-- > 0;) {
        needed[outputs.nodes[i]] = true;
        c->records[outputs.nodes[i]].output_to = 1 + i;
    }
    mo_graph_mark_needs(g, given, needed);
    for (size_t i = 0; i < g->count; i++) {
        const size_t arity = needed[i] && !given[i] ? mo_operations[g->nodes[i].op].arity : 0;
        for (size_t k = 0; k < arity; k++)
            c->records[i].varies |= c->records[g->nodes[i].args[k]].varies;
        for (size_t k = 0; k < arity; k++)
            c->records[g->nodes[i].args[k]].readers += c->records[i].varies;
    }
    for (size_t i = 0; i < g->count; i++)
        if (needed[i] && !given[i])
            merge_multiple(c, i);
    for (size_t i = 0; i < g->count; i++)
        if (needed[i] && !given[i] && !c->records[i].merged)
            compile_node(c, i);
    for (size_t i = 0; i < outputs.count; i++)
        complete_output(c, i, outputs.nodes[i]);
}

mo_status mo_program_make(const mo_graph *g, mo_node_list inputs, mo_node_list outputs,
                          mo_program **program, mo_error *error)
{
    const size_t n = g->count + 1;
    mo_program *p = *program = calloc(1, sizeof *p);
    if (!p)
        return MO_NO_MEMORY(error);
    *p = (mo_program){.inputs = inputs.count,
                      .outputs = outputs.count,
                      .scalars = calloc(n, sizeof *p->scalars),
                      .instructions = calloc(n + outputs.count, sizeof *p->instructions)};
    compiler c = {.graph = g,
                  .program = p,
                  .records = calloc(n, sizeof *c.records),
                  .free_slots = calloc(n, sizeof *c.free_slots)};
    bool *marks = calloc(2 * n, sizeof *marks);
    if (!g->failed && p->scalars && p->instructions && c.records && c.free_slots && marks) {
        compile(&c, inputs, outputs, marks, marks + n);
    } else {
        mo_program_free(p);
        *program = NULL;
    }
    free(c.records);
    free(c.free_slots);
    free(marks);
    return *program ? MO_OK : MO_NO_MEMORY(error);
}

void mo_program_free(mo_program *p)
{
    if (p) {
        free(p->scalars);
        free(p->instructions);
    }
    free(p);
}

/* The exponent is a multiple of a half. */
static size_t small_power(mo_graph *g, size_t base, double exponent)
{
    if (exponent < 0)
        return mo_graph_binary(g, MO_OP_DIVIDE, mo_graph_constant(g, 1),
                               small_power(g, base, -exponent));
    size_t result =
        exponent == floor(exponent) ? mo_graph_constant(g, 1) : mo_graph_unary(g, MO_OP_SQRT, base);
    for (unsigned bits = (unsigned)exponent; bits; bits /= 2) {
        result = bits % 2 ? mo_graph_product(g, result, base) : result;
        base = mo_graph_unary(g, MO_OP_SQUARE, base);
    }
    return result;
}

static size_t apply_cheaply(mo_graph *g, mo_op op, const size_t args[3])
{
    const bool by_constant = (op == MO_OP_POW || op == MO_OP_DIVIDE) && !g->failed &&
                             g->nodes[args[1]].op == MO_OP_CONSTANT;
    const double b = by_constant ? g->nodes[args[1]].constant : NAN;
    int exponent;
    if (op == MO_OP_POW && fabs(b) <= HIGHEST_CHEAP_POWER && 2 * b == floor(2 * b))
        return small_power(g, args[0], b);
    if (op == MO_OP_DIVIDE && fabs(frexp(b, &exponent)) == 0.5 && isnormal(1 / b))
        return mo_graph_product(g, args[0], mo_graph_constant(g, 1 / b));
    return mo_graph_apply(g, op, args);
}

size_t mo_graph_import_cheaply(mo_graph *g, const mo_expression *e, const size_t *substitutes)
{
    return mo_graph_import_by(g, e, substitutes, apply_cheaply);
}
