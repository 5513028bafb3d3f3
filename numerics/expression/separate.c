/* Uses the addition theorems:
 *
 *     sin(a + b) = sin a cos b + cos a sin b,   cos(a + b) = cos a cos b - sin a sin b,
 *     exp(a + b) = exp a exp b.
 *
 * The right sides are as good in absolute terms, but do not vanish or reach 1 exactly where the
 * left ones do. So they are not used where that could show, as in sin(x - y)/(x - y) or under a
 * root. */
#include "expression/separate.h"

#include <stdlib.h>

#define MODEST_EXPONENT                                                                            \
    64.0 /* such a factor cannot bring the other back from beyond the doubles                      \
          */

typedef struct {
    bool is_sum; /* it is parts[0] + parts[1], each of which keeps to its side */
    size_t parts[2];
    bool has_pole; /* it may be huge at a place where another part vanishes */
    bool needed;   /* by the results */
    bool delicate; /* a change in its last digits may have a large effect on them */
    size_t replacement;
} record;

typedef struct {
    mo_graph *graph;
    const mo_separation *how;
    record *records;
} separator;

static bool keeps_to(const separator *s, size_t node, mo_variable_set variables)
{
    return !(mo_graph_uses(s->graph, node) & ~variables);
}

static bool is_shared(const separator *s, size_t node)
{
    return keeps_to(s, node, s->how->sides[0] & s->how->sides[1]);
}

/* One side's part of a node that is linear in its arguments. */
static size_t linear_part(const separator *s, mo_node node, size_t side)
{
    mo_graph *g = s->graph;
    const size_t a = s->records[node.args[0]].parts[side], b = s->records[node.args[1]].parts[side];
    switch (node.op) {
    case MO_OP_NEGATE:
        return mo_graph_unary(g, MO_OP_NEGATE, a);
    case MO_OP_ADD:
        return mo_graph_sum(g, a, b);
    case MO_OP_SUBTRACT:
        return mo_graph_sum(g, a, mo_graph_unary(g, MO_OP_NEGATE, b));
    case MO_OP_MULTIPLY:
        return is_shared(s, node.args[0]) ? mo_graph_product(g, node.args[0], b)
                                          : mo_graph_product(g, a, node.args[1]);
    default:
        return mo_graph_binary(g, MO_OP_DIVIDE, a, node.args[1]);
    }
}

static bool is_linear_in_sums(const separator *s, mo_node node)
{
    for (size_t k = 0; k < mo_operations[node.op].arity; k++)
        if (!s->records[node.args[k]].is_sum)
            return false;
    if (node.op == MO_OP_MULTIPLY)
        return is_shared(s, node.args[0]) || is_shared(s, node.args[1]);
    if (node.op == MO_OP_DIVIDE)
        return is_shared(s, node.args[1]);
    return node.op == MO_OP_NEGATE || node.op == MO_OP_ADD || node.op == MO_OP_SUBTRACT;
}

static void find_parts(const separator *s, size_t index)
{
    const mo_node node = s->graph->nodes[index];
    record *r = &s->records[index];
    for (size_t side = 0; side < 2 && !r->is_sum; side++) {
        r->is_sum = keeps_to(s, index, s->how->sides[side]);
        r->parts[side] = index;
        r->parts[!side] = mo_graph_constant(s->graph, 0);
    }
    if (r->is_sum || !is_linear_in_sums(s, node))
        return;
    r->is_sum = true;
    for (size_t side = 0; side < 2; side++)
        r->parts[side] = linear_part(s, node, side);
}

static void find_pole(const separator *s, size_t index)
{
    const mo_node *node = &s->graph->nodes[index];
    bool pole = node->op == MO_OP_POW || node->op == MO_OP_TAN ||
                (node->op == MO_OP_DIVIDE && !is_shared(s, node->args[1]));
    for (size_t k = 0; k < mo_operations[node->op].arity; k++)
        pole |= s->records[node->args[k]].has_pole;
    s->records[index].has_pole = pole && !is_shared(s, index);
}

/* Whether a small change in argument k makes only a small change in the node. */
static bool passes_on_gently(const separator *s, const mo_node *node, size_t k)
{
    switch (node->op) {
    case MO_OP_NEGATE:
    case MO_OP_ADD:
    case MO_OP_SUBTRACT:
    case MO_OP_SQUARE:
    case MO_OP_ABS:
    case MO_OP_LEAST:
    case MO_OP_GREATEST:
    case MO_OP_SIN:
    case MO_OP_COS:
    case MO_OP_EXP:
    case MO_OP_TANH:
        return true;
    case MO_OP_MULTIPLY:
        return !s->records[node->args[!k]].has_pole;
    case MO_OP_DIVIDE:
        return k == 0 && is_shared(s, node->args[1]);
    case MO_OP_SELECT:
        return k > 0;
    default:
        return false;
    }
}

static void mark_arguments(const separator *s, size_t index)
{
    const mo_node *node = &s->graph->nodes[index];
    const record *own = &s->records[index];
    for (size_t k = 0; own->needed && k < mo_operations[node->op].arity; k++) {
        record *argument = &s->records[node->args[k]];
        argument->needed = true;
        argument->delicate |= own->delicate || !passes_on_gently(s, node, k);
    }
}

static mo_bounds bounds_of(const separator *s, size_t node)
{
    mo_expression *e = mo_graph_extract(s->graph, node);
    s->graph->failed |= !e;
    const mo_bounds bounds = e ? mo_expression_bounds(e, s->how->box, 0) : (mo_bounds){0};
    free(e);
    return bounds;
}

static bool may_split(const separator *s, size_t index)
{
    const mo_node *node = &s->graph->nodes[index];
    const mo_variable_set *sides = s->how->sides;
    if (node->op != MO_OP_SIN && node->op != MO_OP_COS && node->op != MO_OP_EXP)
        return false;
    const record *argument = &s->records[node->args[0]];
    if (s->records[index].delicate || !argument->is_sum || keeps_to(s, index, sides[0]) ||
        keeps_to(s, index, sides[1]))
        return false;
    const mo_bounds a = bounds_of(s, argument->parts[0]), b = bounds_of(s, argument->parts[1]);
    if (!isfinite(mo_magnitude(a) + mo_magnitude(b)))
        return false;
    return node->op != MO_OP_EXP || fmax(a.high, b.high) <= MODEST_EXPONENT ||
           fmin(mo_magnitude(a), mo_magnitude(b)) <= MODEST_EXPONENT;
}

/* f(a) h(b), for the two parts of a sum. */
static size_t product_of(mo_graph *g, mo_op f, mo_op h, const size_t parts[2])
{
    const size_t first = mo_graph_unary(g, f, parts[0]), second = mo_graph_unary(g, h, parts[1]);
    return mo_graph_product(g, first, second);
}

static size_t split(mo_graph *g, mo_op op, const size_t parts[2])
{
    if (op == MO_OP_EXP)
        return product_of(g, MO_OP_EXP, MO_OP_EXP, parts);
    const bool sine = op == MO_OP_SIN;
    const size_t first = product_of(g, op, MO_OP_COS, parts),
                 second = product_of(g, sine ? MO_OP_COS : MO_OP_SIN, MO_OP_SIN, parts);
    return mo_graph_binary(g, sine ? MO_OP_ADD : MO_OP_SUBTRACT, first, second);
}

static size_t replacement_of(const separator *s, size_t index)
{
    const mo_node node = s->graph->nodes[index];
    if (!s->records[index].needed || mo_operations[node.op].arity == 0)
        return index;
    if (may_split(s, index))
        return split(s->graph, node.op, s->records[node.args[0]].parts);
    size_t args[3] = {0};
    for (size_t k = 0; k < mo_operations[node.op].arity; k++)
        args[k] = s->records[node.args[k]].replacement;
    return mo_graph_apply(s->graph, node.op, args);
}

void mo_graph_separate(mo_graph *g, const mo_separation *how, size_t *nodes, size_t count)
{
    const size_t known = g->count;
    const separator s = {.graph = g, .how = how, .records = calloc(known + 1, sizeof(record))};
    g->failed |= !s.records;
    if (g->failed) {
        free(s.records);
        return;
    }
    for (size_t i = 0; i < known; i++) {
        find_parts(&s, i);
        find_pole(&s, i);
    }
    for (size_t i = 0; i < count; i++)
        s.records[nodes[i]].needed = true;
    for (size_t i = known; i-- > 0;)
        mark_arguments(&s, i);
    for (size_t i = 0; i < known; i++)
        s.records[i].replacement = replacement_of(&s, i);
    for (size_t i = 0; i < count; i++)
        nodes[i] = s.records[nodes[i]].replacement;
    free(s.records);
}
