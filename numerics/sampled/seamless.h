/* Tables for which the trapezoid rule needs no correction. */
#ifndef MO_SAMPLED_SEAMLESS_H
#define MO_SAMPLED_SEAMLESS_H

#include "sampled/samples.h"

/* Whether a table on an even grid with free ends goes on smoothly as its mirror image at both, or
 * as a further period. Its corrections then cancel to all orders, as for a bell that has decayed.
 */
bool mo_is_seamless(mo_samples samples);

#endif
