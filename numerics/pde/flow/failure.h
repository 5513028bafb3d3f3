/* What to tell the user when a flow fails. */
#ifndef MO_PDE_FLOW_FAILURE_H
#define MO_PDE_FLOW_FAILURE_H

#include "pde/flow/state.h"

/* Looks for the first sign of trouble, if none has been seen. Call it every few steps: by the time
 * that a run fails, all causes look alike. */
void mo_watch_for_trouble(mo_flow *f);

/* Says what is wrong with the state and where, and why if there is evidence. Returns the status. */
/* All processes call it, and get one message. If any knows the cause, `status` and `known` have it.
 */
mo_status mo_explain_failure(const mo_flow *f, mo_status status, const mo_error *known,
                             mo_error *error);

#endif
