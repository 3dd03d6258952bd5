/* Disease. A disease is a string of bits, and a citizen is immune to it if its own longer string
 * contains that one. Each disease that it carries costs a unit of sugar a step. */
#include "society.h"

enum { DISEASES = 10, DISEASE_BITS = 10, IMMUNITY_BITS = 50 };

static const uint64_t STRINGS[DISEASES] = {0x2b5, 0x0e9, 0x31c, 0x147, 0x3d2,
                                           0x06b, 0x298, 0x1f4, 0x32f, 0x0a1};

/* The bits to flip in the stretch of the immunity that is most like the disease. */
static uint64_t mismatch(uint64_t immunity, uint32_t disease)
{
    uint64_t best = UINT64_MAX;
    for (uint32_t at = 0; at + DISEASE_BITS <= IMMUNITY_BITS; at++) {
        const uint64_t wrong = ((immunity >> at ^ STRINGS[disease]) % (1 << DISEASE_BITS)) << at;
        if (__builtin_popcountll(wrong) < __builtin_popcountll(best))
            best = wrong;
    }
    return best;
}

static bool carries(const struct citizen *me, uint32_t disease)
{
    return me->traits.diseases >> disease & 1;
}

static bool infect(struct citizen *me, uint32_t disease)
{
    if (carries(me, disease) || !mismatch(me->traits.immunity, disease))
        return false;
    me->traits.diseases |= 1U << disease;
    return true;
}

void disease_endow(struct weft_random *random, struct citizen *me)
{
    me->traits.immunity = weft_random_bits(random) >> (64 - IMMUNITY_BITS);
    infect(me, weft_index(random, DISEASES));
}

/* The immunity comes one bit closer to each disease. */
bool disease_live(struct citizen *me)
{
    for (uint32_t disease = 0; disease < DISEASES; disease++) {
        if (!carries(me, disease))
            continue;
        const uint64_t wrong = mismatch(me->traits.immunity, disease), lowest = wrong & -wrong;
        me->sugar--;
        me->traits.immunity ^= lowest;
        if (wrong == lowest)
            me->traits.diseases &= ~(1U << disease);
    }
    return me->sugar > 0;
}

static void pass_on(struct weft_lp *here, uint32_t diseases, struct citizen *to)
{
    if (!diseases)
        return;
    for (uint32_t skip = weft_index(here->random, (uint32_t)__builtin_popcount(diseases)); skip > 0;
         skip--)
        diseases &= diseases - 1;
    if (infect(to, (uint32_t)__builtin_ctz(diseases)))
        WEFT_OBSERVE(here, INFECTIONS, 1);
}

/* Each passes on one of the diseases that it came with. */
void disease_meet(struct weft_lp *here, struct citizen *host, struct citizen *guest)
{
    const uint32_t of_guest = guest->traits.diseases;
    pass_on(here, host->traits.diseases, guest);
    pass_on(here, of_guest, host);
}
