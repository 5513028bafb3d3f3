/* Makes a tapped chain periodic, with no warm-up.
 *
 * The chain goes once round the line from rest. The results then lack only what its last states
 * would give with no more input, as they went on round the line. The farther on a row is, the fewer
 * combinations of the states it still feels. So those combinations, the modes, are formed first,
 * with the most lasting at the front, and each block of rows takes only as many as it needs. */
#ifndef MO_RECURRENCE_TAPPED_PERIOD_H
#define MO_RECURRENCE_TAPPED_PERIOD_H

#include "recurrence/tapped.h"

enum { MO_PERIOD_BLOCK = 8, MO_MAX_MODES = 2 * MO_MAX_TAPPED };

typedef struct {
    size_t modes;
    double (*weights)[MO_PERIOD_BLOCK]; /* of each mode in each row */
} mo_period_block;

/* The states are the last value and the one before it, for each section in turn. */
struct mo_tapped_period {
    size_t states, modes;
    double (*weights)[MO_PERIOD_BLOCK]; /* of each state in a block of modes, block after block */
    mo_period_block blocks[];           /* from point 0 up, whichever way the chain goes */
};

/* Gives both chains their `period`, for lines of n points. Clear them even after a failure. */
mo_status mo_tapped_period_make(const mo_ladder *ladder, size_t n, mo_tapped *tapped,
                                mo_error *error);
void mo_tapped_period_clear(mo_tapped *tapped);

#endif
