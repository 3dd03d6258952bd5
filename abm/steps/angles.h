/* Sines of degrees. They are exact at right angles, so that a turtle that heads east stays in its
 * row, and they do not depend on which version of libm the processor gets. */
#ifndef ABM_STEPS_ANGLES_H
#define ABM_STEPS_ANGLES_H

#include <math.h>
#include <stdint.h>

#include "mm/machine.h"

struct bearing {
    double sine, cosine;
};

/* From 0 to below 360, for a finite angle. */
HOT_INLINE double angle_folded(double degrees)
{
    if (UNLIKELY(!(degrees >= -360 && degrees < 720)))
        degrees = fmod(degrees, 360);
    degrees += degrees < 0 ? 360 : 0;
    return degrees - (degrees >= 360 ? 360 : 0);
}

/* Taylor's series, whose next terms are below 1e-16 within 45 degrees. */
HOT_INLINE struct bearing bearing_of(double degrees)
{
    degrees = angle_folded(degrees);
    const int32_t quarter = (int32_t)(degrees * (1.0 / 90) + 0.5);
    const double x = (degrees - 90 * quarter) * (M_PI / 180);
    const double x2 = x * x, x4 = x2 * x2, x8 = x4 * x4;
    const double sine =
        x + x * x2 *
                ((-1.0 / 6 + x2 * (1.0 / 120)) + x4 * (-1.0 / 5040 + x2 * (1.0 / 362880)) +
                 x8 * ((-1.0 / 39916800 + x2 * (1.0 / 6227020800)) + x4 * (-1.0 / 1307674368000)));
    const double cosine =
        1 + x2 * ((-1.0 / 2 + x2 * (1.0 / 24)) + x4 * (-1.0 / 720 + x2 * (1.0 / 40320)) +
                  x8 * ((-1.0 / 3628800 + x2 * (1.0 / 479001600)) +
                        x4 * (-1.0 / 87178291200 + x2 * (1.0 / 20922789888000))));
    const double turned[] = {sine, cosine, -sine, -cosine};
    return (struct bearing){turned[quarter & 3], turned[(quarter + 1) & 3]};
}

#endif
