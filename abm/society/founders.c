#include "abm/society/founders.h"

#include "abm/agents/region.h"
#include "abm/society/assembly.h"
#include "abm/society/books.h"
#include "abm/society/family.h"
#include "abm/society/listing.h"
#include "abm/society/lives.h"
#include "abm/society/money.h"
#include "abm/society/moves.h"

/* Families are built so many at a time, from no fewer persons than these. */
enum { BATCH = 1000, FEWEST_PERSONS = 400 };

static uint32_t renamed(uint32_t id, struct renaming ids)
{
    return id - ids.old < ids.count ? id - ids.old + ids.new : 0;
}

static void copy_person(struct weft_person *person, const struct weft_person *model,
                        struct renaming ids, double years_later)
{
    *person = *model;
    person->born += years_later;
    person->id = renamed(model->id, ids);
    person->mother = renamed(model->mother, ids);
    person->father = renamed(model->father, ids);
    person->partner = renamed(model->partner, ids);
    for (size_t i = 0; i < sizeof model->grandparents / sizeof *model->grandparents; i++)
        person->grandparents[i] = renamed(model->grandparents[i], ids);
}

struct weft_agent *founders_admit(struct weft_lp *here, const struct roll *roll,
                                  const struct roll_entry *entry, struct renaming ids,
                                  struct weft_handle relatives)
{
    struct weft_agent *agent = family_new(here, entry->size);
    struct weft_family *family = family_of(agent);
    for (uint32_t i = 0; i < entry->size; i++) {
        copy_person(&family->persons[i], &roll->persons[entry->first + i], ids,
                    here->now - society_of(here)->params->start);
        money_hire(here, agent, &family->persons[i]);
        lives_plan(here, &family->persons[i]);
    }
    family->savings = entry->savings < 0 ? money_usual_savings(here, family) : entry->savings;
    family->relatives = relatives;
    lives_plan_family(here, family);
    lives_arm(here, agent);
    return agent;
}

/* What a region's agent of that rank will have as its handle, if it takes one in `init`. */
static struct weft_handle foresee_handle(const struct weft_lp *here, uint32_t region, uint32_t rank)
{
    return (struct weft_handle){((uint64_t)rank + 1) << land_of(here)->id_shift | region, region};
}

static void found(struct weft_lp *here, const struct roll *roll, const struct roll_entry *entry,
                  struct renaming ids, struct weft_handle relatives)
{
    struct books *books = here->state;
    const struct weft_handle foreseen = foresee_handle(here, here->id, weft_agent_count(here));
    struct weft_agent *agent = founders_admit(here, roll, entry, ids, relatives);
    const struct weft_family *family = family_of(agent);
    WEFT_CHECK(here, !entry->is_relative || weft_agent_handle(agent).id == foreseen.id,
               "a demographic model must add no agents of its own");
    books->founders += family->size;
    books->endowment += family->savings;
    for (uint32_t i = 0; i < family->size; i++)
        weft_ledger_settle(books->ledger, family->persons[i].sex, family->persons[i].born,
                           here->now);
}

static void found_listed(struct weft_lp *here, const struct listing *listing)
{
    const struct district *districts = society_of(here)->districts;
    const struct roll *roll = &listing->roll;
    for (uint32_t at = districts[here->id].first_family; at < districts[here->id + 1].first_family;
         at++) {
        const uint32_t kin = roll->families[at].relatives;
        struct weft_handle relatives = {0};
        if (kin) {
            const uint32_t region = roll->families[kin - 1].region;
            relatives = foresee_handle(here, region, kin - 1 - districts[region].first_family);
        }
        found(here, roll, &roll->families[at], (struct renaming){1, listing->name_count, 1},
              relatives);
    }
}

/* The worker's memory and not the LP's, in whose heap it would leave a hole. */
static void *borrow(struct weft_lp *here, size_t size)
{
    struct worker *worker = call_begin(here);
    void *block = arena_try(&worker->arena, size);
    if (!block)
        guard_leave(worker, TRAP_LIMIT);
    call_end(worker);
    return block;
}

static void give_back(struct weft_lp *here, void *block, size_t size)
{
    struct worker *worker = call_begin(here);
    arena_free(&worker->arena, block, size);
    call_end(worker);
}

/* False if so many persons make too few families. */
static bool found_batch(struct weft_lp *here, uint32_t families, uint32_t persons)
{
    const struct society *society = society_of(here);
    const size_t size = assembly_bytes(persons);
    void *memory = borrow(here, size);
    const struct roll roll =
        assembly_build(society, society->pyramid, here->random, persons, families, memory);
    const bool is_enough = roll.family_count == families;
    if (is_enough) {
        const struct renaming ids = {1, roll.person_count, books_new_ids(here, roll.person_count)};
        const uint32_t rank = weft_agent_count(here);
        for (const struct roll_entry *entry = roll.families; entry < roll.families + families;
             entry++)
            found(here, &roll, entry, ids,
                  entry->relatives ? foresee_handle(here, here->id, rank + entry->relatives - 1)
                                   : (struct weft_handle){0});
    }
    give_back(here, memory, size);
    return is_enough;
}

static void found_from_pyramid(struct weft_lp *here, uint32_t families)
{
    for (uint32_t batches = (families + BATCH - 1) / BATCH; batches > 0; batches--) {
        const uint32_t count = families / batches;
        const double needed = (count + 0.7 * sqrt(count)) * society_of(here)->family_size;
        uint32_t persons = (uint32_t)fmax(needed, FEWEST_PERSONS);
        while (!found_batch(here, count, persons))
            persons += persons / 16;
        families -= count;
    }
}

void weft_demography_init_(struct weft_lp *here)
{
    const struct society *society = society_of(here);
    WEFT_CHECK(here, society, "the model's `setup` must call weft_setup_demography");
    if (here->id >= society->regions) {
        money_open_workplace(here);
        return;
    }
    const struct district *district = &society->districts[here->id];
    struct books *books = here->state;
    books->ledger = weft_ledger_new(here);
    books->next_id = district->first_id;
    if (society->listing)
        found_listed(here, society->listing);
    else
        found_from_pyramid(here, district[1].first_family - district->first_family);
    moves_await_immigrants(here);
}
