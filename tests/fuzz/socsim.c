/* SOCSIM's rate files, which hold only deaths and births. */
#include "tests/fuzz/rates.h"

void fuzz(const struct input *input)
{
    if (*input->files->name == 'm' || *input->files->name == 'f')
        read_in_setup(input, read_rates);
}
