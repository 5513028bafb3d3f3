/* An operator in the form in which it is applied:
 *
 *     w = constant u + (stencil + forward chain + backward chain) d,    d = differences of u.
 *
 * The differences come first, so a constant gives exactly zero. The stencil is the middle of the
 * response to an impulse in d; the chains are its two decaying tails. Each chain is a ladder of
 * all-pass recurrences, one for each pole, with a tap on each. The taps are then coordinates in an
 * orthogonal basis (Takenaka and Malmquist's), so they stay small and nothing cancels, even where
 * poles cluster, repeat or lie near zero and partial fractions would lose every digit. All terms
 * are summed before rounding, so a multioperator's gain costs nothing here. */
#ifndef MO_APPLY_LADDER_H
#define MO_APPLY_LADDER_H

#include "operator/operator.h"

#include <float.h>

#define MO_UNSEEN (DBL_EPSILON / 4) /* what may be left out of a response of size 1 */

/* With primes for earlier values, a section takes x, adds to w, and passes y to the next:
 *
 *     real pole       v = x + p1 v'              w += c1 v'              y = v' - p1 v
 *     complex pair    v = x + p1 v' + p2 v''     w += c1 v' + c2 v''     y = v'' - p1 v' - p2 v */
typedef struct {
    bool pair;
    double p1, p2, c1, c2;
} mo_section;

typedef struct {
    size_t count;
    mo_section *sections;
    size_t decay; /* after this many points the chain has forgotten how it was started */
} mo_chain;

/* The same map from d as a plain cascade: the forward poles, v = x + p v', then a stencil, then the
 * backward poles. It takes half the work, and exists where it is accurate. */
enum { MO_MAX_CASCADE = 8, MO_SMALL_CASCADE = 4, MO_MAX_TAPS = 2 * MO_MAX_CASCADE + 2 };

typedef enum {
    MO_GENERAL,
    MO_IN_TWOS,   /* large and general, with forward poles that favour short waves */
    MO_SYMMETRIC, /* in its stencil */
    MO_FORWARD,   /* poles one way only, and a short stencil, as in a prefactored scheme */
    MO_BACKWARD,
    MO_EXPLICIT /* no poles, and a symmetric stencil */
} mo_cascade_kind;

/* MO_ACROSS is u_j - u_(j-2), which takes over a factor 1 + 1/T from a symmetric stencil. */
typedef enum { MO_ONCE, MO_TWICE, MO_ACROSS } mo_difference;

typedef struct {
    bool exists;
    mo_cascade_kind kind;
    mo_difference difference;
    size_t size; /* each list of poles is padded to this, and the stencil to mo_taps */
    int high;    /* the last offset of the stencil */
    double forward[MO_MAX_CASCADE], stencil[MO_MAX_TAPS], backward[MO_MAX_CASCADE];
    size_t forward_decay, backward_decay; /* 0 if there are no such poles */
} mo_cascade;

MO_INLINE bool mo_is_folded(mo_cascade_kind kind)
{
    return kind == MO_SYMMETRIC || kind == MO_EXPLICIT;
}

MO_INLINE int mo_taps(int size, mo_cascade_kind kind)
{
    return kind <= MO_IN_TWOS ? 2 * size + 2 : mo_is_folded(kind) ? 2 * size + 1 : size + 1;
}

/* The forward half finishes row j when it reads point j + delay. */
static inline int mo_delay(const mo_cascade *c)
{
    return c->high + (c->difference == MO_TWICE);
}

/* The values of d that the stencil depends on. */
static inline int mo_stencil_span(const mo_cascade *c)
{
    return mo_taps((int)c->size, c->kind) + (c->difference == MO_ACROSS);
}

typedef struct {
    double constant;
    int differences; /* d_j is this backward difference, ending at u_(j + differences/2) */
    int low, high;   /* the stencil's offsets; low <= 0 and high >= 1 */
    double *stencil;
    mo_chain forward;  /* takes d_(j + low) as j rises */
    mo_chain backward; /* takes d_(j + high) as j falls */
    mo_cascade cascade;
} mo_ladder;

mo_status mo_ladder_make(const mo_operator *op, double h, mo_ladder *ladder, mo_error *error);
void mo_ladder_clear(mo_ladder *ladder);

#endif
