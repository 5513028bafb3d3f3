/* A few lines of data, one for each lane of a vector. */
#ifndef MO_APPLY_LANES_H
#define MO_APPLY_LANES_H

#include <stddef.h>

enum { MO_MAX_LANES = 8 };

/* Point j of lane i is at[i lane + j step]. Either the points of a line are adjacent, and step is
 * 1, or the lines are, and lane is 1. */
typedef struct {
    double *at;
    ptrdiff_t lane, step;
} mo_lanes;

static inline mo_lanes mo_lanes_from(mo_lanes lanes, ptrdiff_t point)
{
    lanes.at += point * lanes.step;
    return lanes;
}

static inline mo_lanes mo_lane(mo_lanes lanes, size_t index)
{
    lanes.at += (ptrdiff_t)index * lanes.lane;
    return lanes;
}

#endif
