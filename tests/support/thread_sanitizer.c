/* Lets Criterion start under ThreadSanitizer.
 *
 * Criterion shares memory with each test's process at the address 0x200000000000 + (rand_r() <<
 * 24), and gives up after three tries. ThreadSanitizer reserves nearly all of that range. This
 * rand_r takes the place of the C library's, and leads to a part that is left to the program. */
#include <stdlib.h>

#if defined(__SANITIZE_THREAD__) && defined(__x86_64__)
__attribute__((visibility("default"))) int rand_r(unsigned *seed)
{
    enum { FIRST = (0x550000000000 - 0x200000000000) >> 24, PLACES = 0x4000 };
    return FIRST + (int)(++*seed % PLACES);
}
#endif
