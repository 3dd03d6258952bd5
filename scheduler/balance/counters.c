#include "scheduler/balance/counters.h"

#include <stdlib.h>

#include "scheduler/balance/numbers.h"

enum { MOST_PAIRS = 1 << 18, PAIRS_FOR_AN_LP = 64, RANK_SHIFT = 21, RANKS = 1 << 11 };

/* The share of the past that is kept falls from the most to the least as a review's observations
 * for each LP rise to AMPLE. */
static const double AMPLE = 16, LEAST_KEPT = 0.3, MOST_TRAFFIC_KEPT = 0.85, MOST_LOAD_KEPT = 0.6;
static const double KEPT_IF_OUTDATED = 0.02;
static const double FADED = 0.05; /* of one observation */

struct worker_sums {
    double lps, seconds, squares, variance;
};

static size_t most_pairs(uint32_t lps)
{
    return fewer(MOST_PAIRS, (size_t)PAIRS_FOR_AN_LP * lps);
}

bool counters_open(struct counters *counters, uint32_t lps)
{
    *counters = (struct counters){.lps = lps};
    counters->loads = calloc((size_t)lps + 1, sizeof *counters->loads);
    counters->observed = calloc((size_t)lps + 1, sizeof *counters->observed);
    return counters->loads && counters->observed;
}

void counters_close(struct counters *counters)
{
    free(counters->loads);
    free(counters->observed);
    free(counters->contacts);
}

/* One review's held-out part may lie on top of the bound when the next one's comes. */
size_t counters_most(uint32_t lps, size_t room)
{
    return most_pairs(lps) + 2 * room;
}

size_t counters_memory(uint32_t lps, size_t room)
{
    return ((size_t)lps + 1) * (sizeof(struct lp_load) + sizeof(bool)) +
           counters_most(lps, room) * sizeof(struct contact);
}

size_t counters_scratch(uint32_t lps, uint32_t workers, size_t room)
{
    return counters_most(lps, room) * sizeof(struct contact) + 2 * sizeof(uint32_t) * lps +
           workers * (sizeof(struct worker_sums) + 2 * sizeof(double));
}

bool counters_full(const struct counters *counters)
{
    return counters->count > most_pairs(counters->lps);
}

bool counters_can_reach(const struct counters *counters, const struct findings *fresh, double depth)
{
    return fresh->depth >= depth ||
           (double)fresh->contact_count * depth < fresh->depth * (double)most_pairs(counters->lps);
}

static float share_kept(double depth, double most, bool outdated)
{
    if (outdated)
        return (float)KEPT_IF_OUTDATED;
    return (float)larger(LEAST_KEPT, smaller(most, 1 - depth / AMPLE));
}

static bool reserve(struct counters *counters, size_t more)
{
    if (counters->count + more <= counters->capacity)
        return true;
    const size_t capacity = counters_most(counters->lps, 0) + more;
    const size_t needed = counters->count + more > capacity ? counters->count + more : capacity;
    struct contact *contacts = realloc(counters->contacts, needed * sizeof *contacts);
    if (!contacts)
        return false;
    counters->contacts = contacts;
    counters->capacity = needed;
    return true;
}

bool counters_advance(struct counters *counters, const struct evidence *evidence,
                      struct outdated outdated)
{
    const struct findings *parts = evidence->parts;
    if (!reserve(counters, parts[FITTED].contact_count + parts[HELD_OUT].contact_count))
        return false;
    float kept = share_kept((double)parts[FITTED].effort_count / counters->lps, MOST_LOAD_KEPT,
                            outdated.loads);
    for (uint32_t lp = 0; lp < counters->lps; lp++) {
        /* Cut off well above the subnormal numbers, which are slow. */
        struct lp_load *load = &counters->loads[lp];
        load->seconds *= kept * (float)(load->seconds > 1e-15F);
        load->variance *= kept * kept * (float)(load->variance > 1e-30F);
    }
    kept = share_kept(parts[FITTED].depth, MOST_TRAFFIC_KEPT, outdated.traffic);
    for (size_t i = 0; i < counters->count; i++) {
        struct contact *contact = &counters->contacts[i];
        contact->visits *= kept * (float)(contact->visits > 1e-9F);
        contact->messages *= kept * (float)(contact->messages > 1e-9F);
    }
    counters->depth *= kept;
    return true;
}

void counters_add_efforts(struct counters *counters, const struct findings *findings)
{
    for (size_t i = 0; i < findings->effort_count; i++) {
        const struct effort effort = findings->efforts[i];
        counters->loads[effort.lp].seconds += effort.seconds;
        counters->loads[effort.lp].variance += effort.seconds * effort.seconds;
        counters->observed[effort.lp] = true;
    }
}

void counters_add_contacts(struct counters *counters, const struct findings *findings)
{
    counters->depth += findings->depth;
    for (size_t i = 0; i < findings->contact_count; i++) {
        const struct contact contact = findings->contacts[i];
        counters->contacts[counters->count++] = contact;
        counters->observed[contact.low] = counters->observed[contact.high] = true;
    }
}

static void merge_pairs(struct counters *counters, struct scratch scratch)
{
    struct contact *contacts = counters->contacts;
    struct contact *sorted = scratch_take(&scratch, counters->count, sizeof *sorted);
    uint32_t *places = scratch_zeros(&scratch, (size_t)counters->lps + 1, sizeof *places);
    for (size_t i = 0; i < counters->count; i++)
        places[contacts[i].low + 1]++;
    for (uint32_t lp = 0; lp < counters->lps; lp++)
        places[lp + 1] += places[lp];
    for (size_t i = 0; i < counters->count; i++)
        sorted[places[contacts[i].low]++] = contacts[i];

    /* From here on, one more than the place of the last pair with this higher end. */
    memset(places, 0, counters->lps * sizeof *places);
    uint32_t count = 0, row_start = 0;
    for (size_t i = 0; i < counters->count; i++) {
        const struct contact next = sorted[i];
        row_start = i && sorted[i - 1].low != next.low ? count : row_start;
        const uint32_t place = places[next.high];
        if (place > row_start) {
            contacts[place - 1].visits += next.visits;
            contacts[place - 1].messages += next.messages;
        } else {
            contacts[count++] = next;
            places[next.high] = count;
        }
    }
    counters->count = count;
}

/* Positive floats are ordered as their bits are; this keeps four steps for each doubling. */
static uint32_t rank_of(const struct contact *contact, float faded)
{
    const float cost = contact_cost(contact, REMOTE_MESSAGE);
    uint32_t bits;
    memcpy(&bits, &cost, sizeof bits);
    return (bits >> RANK_SHIFT) * (contact->visits + contact->messages >= faded);
}

/* Of the rank that fits only in part, pairs are kept at even steps so that no LP is favoured. */
static void drop_weakest(struct counters *counters, float faded)
{
    size_t ranked[RANKS] = {0};
    for (size_t i = 0; i < counters->count; i++)
        ranked[rank_of(&counters->contacts[i], faded)]++;
    size_t room = most_pairs(counters->lps);
    uint32_t edge = RANKS - 1;
    for (; edge > 0 && ranked[edge] <= room; edge--)
        room -= ranked[edge];
    if (edge == 0 && ranked[0] == 0)
        return;
    size_t count = 0, credit = 0;
    for (size_t i = 0; i < counters->count; i++) {
        const uint32_t rank = rank_of(&counters->contacts[i], faded);
        credit += room * (rank == edge && edge > 0);
        const bool spared = credit >= ranked[edge];
        credit -= ranked[edge] * spared;
        counters->contacts[count] = counters->contacts[i];
        count += (size_t)(rank > edge) | spared;
    }
    counters->count = count;
}

void counters_tidy(struct counters *counters, const struct evidence *evidence,
                   struct scratch scratch)
{
    merge_pairs(counters, scratch);
    drop_weakest(counters, (float)(FADED * evidence->least_weight));
}

/* An LP that a thin sample happened to catch looks far heavier than it is. So each LP is drawn
 * towards the mean of its worker, by the share of their spread that sampling explains. The totals
 * are those just measured, which need no history. */
void counters_estimate(const struct counters *counters, const struct evidence *evidence,
                       const uint16_t *owners, uint32_t workers, float *loads,
                       struct scratch scratch)
{
    struct worker_sums *sums = scratch_zeros(&scratch, workers, sizeof *sums);
    for (uint32_t lp = 0; lp < counters->lps; lp++) {
        struct worker_sums *sum = &sums[owners[lp]];
        const double seconds = counters->loads[lp].seconds;
        sum->lps++;
        sum->seconds += seconds;
        sum->squares += seconds * seconds;
        sum->variance += counters->loads[lp].variance;
    }
    double *bases = scratch_zeros(&scratch, workers, sizeof *bases);
    double *slopes = scratch_zeros(&scratch, workers, sizeof *slopes);
    for (uint32_t worker = 0; worker < workers; worker++) {
        const struct worker_sums sum = sums[worker];
        if (sum.seconds <= 0)
            continue;
        const double spread = sum.squares - sum.seconds * sum.seconds / sum.lps;
        const double trust = spread > sum.variance ? 1 - sum.variance / spread : 0;
        bases[worker] = (1 - trust) * evidence->worker_loads[worker] / sum.lps;
        slopes[worker] = trust * evidence->worker_loads[worker] / sum.seconds;
    }
    for (uint32_t lp = 0; lp < counters->lps; lp++)
        loads[lp] = (float)(bases[owners[lp]] + slopes[owners[lp]] * counters->loads[lp].seconds);
}
