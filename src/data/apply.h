/* The work of mo-apply on one block. */
#ifndef DATA_APPLY_H
#define DATA_APPLY_H

#include "data/line.h"
#include "data/results.h"
#include "sampled/smooth.h"

typedef struct {
    mo_settings settings;
    bool flux, errors, smooth;
    double noise;      /* for smoothing; 0 if it is to be found */
    const char *names; /* of the output */
} apply_request;

/* How one column went. */
typedef struct {
    data_line line;
    mo_settings settings; /* complete, unless it was smoothed */
    mo_smoothing smoothing;
    mo_survey survey; /* empty for a target whose error cannot be estimated */
} apply_outcome;

void apply_to_block(const dataset *d, const block *b, const apply_request *request);

/* Fills column y of `out`, and its positions, with the fluxes at the faces. */
void compute_flux(results *out, size_t y, const apply_outcome *outcome);

/* Nothing that was asked for is changed in silence. This warns once in a run. */
void warn_of_changes(const dataset *d, const mo_settings *asked, const apply_outcome *outcome);

/* Prints the "#:" line of column y, and the first warning of each kind. */
void report_outcome(const dataset *d, const block *b, size_t y, const apply_request *request,
                    const apply_outcome *outcome);

#endif
