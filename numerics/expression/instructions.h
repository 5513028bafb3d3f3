/* The form of a compiled program. */
#ifndef MO_EXPRESSION_INSTRUCTIONS_H
#define MO_EXPRESSION_INSTRUCTIONS_H

#include "expression/program.h"

/* What an instruction gives, from its arguments a, b and c and its scalar s. */
typedef enum {
    MO_DO_OPERATION, /* op(a, b, c) */
    MO_DO_FILL,      /* s */
    MO_DO_SHIFT,     /* a + s */
    MO_DO_SCALE,     /* s a */
    MO_DO_ADD_SCALED /* s a + b */
} mo_instruction_kind;

/* Its result and its arguments are slots: first the inputs, then the outputs, then the temporary
 * arrays. */
typedef struct {
    mo_instruction_kind kind;
    mo_op op;
    size_t result, args[3];
    size_t scalar; /* its place among the scalars */
} mo_instruction;

struct mo_program {
    size_t inputs, outputs, temporaries;
    size_t scalar_count, instruction_count;
    mo_node *scalars; /* what is the same for a whole run */
    mo_instruction *instructions;
};

#endif
