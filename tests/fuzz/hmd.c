/* Files of the Human Mortality Database and the Human Fertility Database. */
#include "tests/fuzz/rates.h"

void fuzz(const struct input *input)
{
    read_in_setup(input, read_rates);
}
