/* Runs a program, a block of elements at a time. */
#include "expression/instructions.h"

#include "pde/loops.h"

#include <stdalign.h>
#include <string.h>

enum {
    LANES = 8, /* every loop is a multiple of this long, so that no element takes a scalar path */
    LONGEST_BLOCK = 256,
    CACHED_DOUBLES = 3072
};

/* glibc has these for vectors, within 4 units in the last place, but says so only under
 * -ffast-math. */
#if defined __x86_64__ && defined __GLIBC__ && !defined __clang__ && !defined __SANITIZE_ADDRESS__
#define IN_VECTORS __attribute__((simd("notinbranch"), const))
IN_VECTORS double sin(double), cos(double), exp(double), log(double), pow(double, double);
#if __GLIBC_PREREQ(2, 35)
IN_VECTORS double tan(double), atan(double), sinh(double), cosh(double), tanh(double), erf(double),
    erfc(double), expm1(double), log1p(double), hypot(double, double), atan2(double, double);
#endif
#endif

#define AS_LOOP(op, name, arity, value, ...)                                                       \
    case MO_OP_##op:                                                                               \
        _Pragma("omp simd") for (size_t i = 0; i < count; i++)                                     \
        {                                                                                          \
            const double a = first[i], b = second[i], c = third[i];                                \
            (void)b, (void)c;                                                                      \
            result[i] = value;                                                                     \
        }                                                                                          \
        break;

MO_INLINE void run_with_scalar(mo_instruction_kind kind, double scalar, const double *a,
                               const double *b, double *result, size_t count)
{
    /* NOLINTBEGIN(bugprone-branch-clone): it does not look inside OpenMP's loops */
    if (kind == MO_DO_FILL) {
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            result[i] = scalar;
    } else if (kind == MO_DO_SHIFT) {
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            result[i] = a[i] + scalar;
    } else if (kind == MO_DO_SCALE) {
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            result[i] = scalar * a[i];
    } else {
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            result[i] = scalar * a[i] + b[i];
    }
    /* NOLINTEND(bugprone-branch-clone) */
}

/* NOLINTNEXTLINE(readability-function-size,readability-function-cognitive-complexity): a table */
MO_CLONED static void run_block(const mo_program *p, const double *scalars, double *const *slots,
                                size_t vectors)
{
    const size_t count = vectors * LANES;
    for (const mo_instruction *s = p->instructions; s < p->instructions + p->instruction_count;
         s++) {
        double *result = slots[s->result];
        const double *first = slots[s->args[0]], *second = slots[s->args[1]],
                     *third = slots[s->args[2]];
        if (s->kind != MO_DO_OPERATION) {
            run_with_scalar(s->kind, scalars[s->scalar], first, second, result, count);
            continue;
        }
        switch (s->op) {
            /* NOLINTNEXTLINE(bugprone-branch-clone): it does not look inside OpenMP's loops */
            MO_OPERATIONS(AS_LOOP)
        default:
            break;
        }
    }
}

/* The last few elements go through copies that fill a vector. */
static void run_remainder(const mo_program *p, const double *scalars, double **slots, size_t count)
{
    const size_t arrays = p->inputs + p->outputs;
    double copies[arrays][LANES], *originals[arrays];
    for (size_t k = 0; k < arrays; k++) {
        originals[k] = slots[k];
        slots[k] = copies[k];
        for (size_t i = 0; k < p->inputs && i < LANES; i++)
            copies[k][i] = originals[k][MO_MIN(i, count - 1)];
    }
    run_block(p, scalars, slots, 1);
    for (size_t k = p->inputs; k < arrays; k++)
        memcpy(originals[k], copies[k], count * sizeof **copies);
}

void mo_program_run(const mo_program *p, const double *variables, const double *const *inputs,
                    double *const *outputs, size_t count)
{
    const size_t arrays = p->inputs + p->outputs,
                 room = CACHED_DOUBLES / LANES / (p->temporaries + 1),
                 block = MO_MIN(LONGEST_BLOCK, LANES * MO_MAX(room, 1));
    if (arrays == 0)
        return;
    alignas(64) double temporaries[p->temporaries * block + 1];
    double scalars[p->scalar_count + 1], *slots[arrays + p->temporaries];
    mo_nodes_at(p->scalars, p->scalar_count, variables, scalars);
    for (size_t k = 0; k < arrays; k++)
        slots[k] = k < p->inputs ? (double *)inputs[k] : outputs[k - p->inputs];
    for (size_t k = 0; k < p->temporaries; k++)
        slots[arrays + k] = temporaries + k * block;
    while (count >= LANES) {
        const size_t now = MO_MIN(block, count - count % LANES);
        run_block(p, scalars, slots, now / LANES);
        for (size_t k = 0; k < arrays; k++)
            slots[k] += now;
        count -= now;
    }
    if (count > 0)
        run_remainder(p, scalars, slots, count);
}
