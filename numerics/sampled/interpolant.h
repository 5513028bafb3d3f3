/* The integral of the spline that passes through every point of a line. */
#ifndef MO_SAMPLED_INTERPOLANT_H
#define MO_SAMPLED_INTERPOLANT_H

#include "sampled/samples.h"

enum { MO_HIGHEST_INTERPOLANT = 5 };

/* The degree is odd, and less than the count of points. The ends are free ("not a knot"). */
double mo_interpolant_integral(mo_samples samples, int degree);

#endif
