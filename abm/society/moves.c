#include "abm/society/moves.h"

#include <inttypes.h>

#include "abm/society/books.h"
#include "abm/society/family.h"
#include "abm/society/founders.h"
#include "abm/society/lives.h"
#include "abm/society/money.h"
#include "abm/society/routes.h"
#include "abm/society/tables.h"

/* The layer has made the record in this event, so it needs no opening. */
static void arrive(struct weft_lp *here, struct weft_agent *agent)
{
    struct weft_family *family = family_of(agent);
    books_add_family(here, family, BOOK_ARRIVALS);
    for (uint32_t i = 0; i < family->size; i++)
        money_hire(here, agent, &family->persons[i]);
    lives_plan_family(here, family);
    lives_arm(here, agent);
}

static uint32_t choose_destination(struct weft_lp *here, const struct weft_family *family)
{
    const struct society *society = society_of(here);
    uint32_t to = routes_destination(here, society->routes);
    if (society->components.destination)
        to = society->components.destination(here, family, to);
    WEFT_CHECK(here, to < society->regions || to == WEFT_NOWHERE,
               "a destination is %" PRIu32 ", but the regions are 0 to %" PRIu32, to,
               society->regions - 1);
    return to == here->id ? WEFT_NOWHERE : to;
}

bool moves_leave(struct weft_lp *here, struct weft_agent *agent, enum weft_life_event event)
{
    const struct society *society = society_of(here);
    struct weft_family *family = family_of(agent);
    const bool emigrates = event == WEFT_EMIGRATION;
    const uint32_t to = emigrates ? society->regions : choose_destination(here, family);
    if (to == WEFT_NOWHERE)
        return false;
    books_add_family(here, family, emigrates ? BOOK_EMIGRANTS : BOOK_DEPARTURES);
    books_add_flow(here, to, family->size);
    for (uint32_t i = 0; i < family->size; i++) {
        struct weft_person *person = &family->persons[i];
        person->workplace = 0; /* the layer ends the shares */
        tables_log(here, agent, person, event_words[event], 0, society->districts[to].name);
        if (emigrates)
            tables_list(here, agent, person, event_words[event]);
    }
    if (emigrates) {
        books_add(here, BOOK_EXPORTED, family->savings);
        weft_agent_remove(agent);
    } else {
        weft_agent_move(agent, to, 0, arrive);
    }
    return true;
}

/* A copy of one of the roll's families, as old as it was at the start, and without other kin. */
static void immigrate(struct weft_lp *here)
{
    const struct society *society = society_of(here);
    const struct roll *roll = &society->immigrants;
    const struct roll_entry *entry = &roll->families[weft_index(here->random, roll->family_count)];
    const struct renaming ids = {entry->first + 1, entry->size, books_new_ids(here, entry->size)};
    struct weft_agent *agent = founders_admit(here, roll, entry, ids, (struct weft_handle){0});
    const struct weft_family *family = family_of(agent);
    books_add_family(here, family, BOOK_IMMIGRANTS);
    books_add_flow(here, society->regions + 1, family->size);
    books_add(here, BOOK_EXPORTED, -family->savings);
    for (uint32_t i = 0; i < family->size; i++)
        tables_log(here, agent, &family->persons[i], "immigration", 0, NULL);
}

static void take_chance(struct weft_lp *here, const void *args)
{
    (void)args;
    const struct routes *routes = society_of(here)->routes;
    if (weft_uniform(here->random) * routes_rate(routes, ROUTE_IN, here->id, ROUTES_PEAK) <
        routes_rate(routes, ROUTE_IN, here->id, here->now))
        immigrate(here);
    moves_await_immigrants(here);
}

void moves_await_immigrants(struct weft_lp *here)
{
    const double peak = routes_rate(society_of(here)->routes, ROUTE_IN, here->id, ROUTES_PEAK);
    weft_region_update(here, here->id, weft_exponential(here->random, 1 / peak), take_chance, NULL,
                       0);
}
