#include "abm/society/lives.h"

#include "abm/society/books.h"
#include "abm/society/factors.h"
#include "abm/society/family.h"
#include "abm/society/kin.h"
#include "abm/society/money.h"
#include "abm/society/moves.h"
#include "abm/society/routes.h"
#include "abm/society/tables.h"
#include "abm/society/unions.h"

static uint32_t state_of(const struct society *society, const struct weft_person *person)
{
    const uint32_t last = society->schedules.parities - 1;
    return person_state(person->parity < last ? person->parity : last, person->marital,
                        person->economic);
}

void lives_plan(struct weft_lp *here, struct weft_person *person)
{
    const struct society *society = society_of(here);
    person->next_ = weft_diagram_next(society->diagram, state_of(society, person), here->random,
                                      person->sex, person->born, here->now);
}

static double family_rate(const struct weft_lp *here, const struct weft_family *family,
                          enum weft_life_event event, double year)
{
    const struct society *society = society_of(here);
    if (event == WEFT_REMITTANCE)
        return family->relatives.id ? society->params->remittances : 0;
    return routes_rate(society->routes, event == WEFT_MIGRATION ? ROUTE_WITHIN : ROUTE_OUT,
                       here->id, year);
}

static double family_ceiling(const struct weft_lp *here, const struct weft_family *family,
                             enum weft_life_event event)
{
    return family_rate(here, family, event, ROUTES_PEAK) * factors_most(society_of(here), event);
}

static double family_ceilings(const struct weft_lp *here, const struct weft_family *family)
{
    return family_ceiling(here, family, WEFT_MIGRATION) +
           family_ceiling(here, family, WEFT_EMIGRATION) +
           family_ceiling(here, family, WEFT_REMITTANCE);
}

void lives_plan_family(struct weft_lp *here, struct weft_family *family)
{
    family->next_ = here->now + weft_exponential(here->random, 1 / family_ceilings(here, family));
}

static bool happens(struct weft_lp *here, const struct weft_family *family,
                    const struct weft_person *person, enum weft_life_event event, double threshold)
{
    const struct society *society = society_of(here);
    const struct weft_component *component = component_of(&society->components, event);
    double factor =
        factors_apply(society->factors, event, family->persons, family->size, person, here->now);
    if (component->factor) {
        const double own = component->factor(here, family, person, event);
        WEFT_CHECK(here, own >= 0 && own <= component->most,
                   "the factor for %s is %g; keep it from 0 to the component's `most`, which is %g",
                   event_words[event], own, component->most);
        factor *= own;
    }
    return factor > threshold;
}

static void become_parent(struct weft_lp *here, struct weft_person *parent,
                          struct weft_person *child)
{
    kin_adopt(child, parent);
    count_child(parent, here->now);
    lives_plan(here, parent);
}

static void give_birth(struct weft_lp *here, struct weft_agent *agent, struct weft_person *mother)
{
    const struct books *books = here->state;
    const bool is_girl = weft_uniform(here->random) * (1 + society_of(here)->params->sex_ratio) < 1;
    struct weft_person *father = family_find(family_of(agent), mother->partner);
    struct weft_person child = {.born = here->now,
                                .last_birth = -INFINITY,
                                .id = books_new_ids(here, 1),
                                .sex = is_girl ? WEFT_FEMALE : WEFT_MALE};
    become_parent(here, mother, &child);
    if (father)
        become_parent(here, father, &child);
    books_add(here, BOOK_BIRTHS, 1);
    weft_ledger_birth(books->ledger, mother->born, here->now);
    weft_ledger_enter(books->ledger, child.sex, child.born, here->now);
    tables_log(here, agent, mother, event_words[WEFT_BIRTH], child.id, sex_words[child.sex]);
    lives_plan(here, family_add(&agent, &child));
    lives_arm(here, agent);
}

static void die(struct weft_lp *here, struct weft_agent *agent, struct weft_person *person)
{
    const struct books *books = here->state;
    books_add(here, BOOK_DEATHS, 1);
    weft_ledger_death(books->ledger, person->sex, person->born, here->now);
    tables_log(here, agent, person, event_words[WEFT_DEATH], 0, NULL);
    tables_list(here, agent, person, event_words[WEFT_DEATH]);
    unions_bereave(here, agent, person);
    money_quit(agent, person);
    family_drop(&agent, person);
    family_close(here, agent);
}

static void change_occupation(struct weft_lp *here, struct weft_agent *agent,
                              struct weft_person *person, enum weft_life_event event)
{
    tables_log(here, agent, person, event_words[event], 0, economic_words[person->economic]);
    money_quit(agent, person);
    person->economic = (uint8_t)(event - WEFT_TO_DEPENDENT);
    money_hire(here, agent, person);
    lives_plan(here, person);
    lives_arm(here, agent);
}

/* False for the head, and for one who would take everyone along. */
static bool leave_home(struct weft_lp *here, struct weft_agent *agent, struct weft_person *person)
{
    struct weft_family *family = family_of(agent);
    if (!is_grown(person, here->now) || person == family_head(family->persons, family->size) ||
        family_mark(family, person, NULL, here->now))
        return false;
    tables_log(here, agent, person, event_words[WEFT_LEAVING_HOME], 0, NULL);
    lives_plan(here, person);
    family_split(here, agent);
    return true;
}

/* If it is false, nothing has changed. */
static bool befall(struct weft_lp *here, struct weft_agent *agent, struct weft_person *person,
                   enum weft_life_event event)
{
    switch (event) {
    case WEFT_BIRTH:
        if (!has_waited(person, here->now, society_of(here)->params->birth_spacing))
            return false;
        give_birth(here, agent, person);
        return true;
    case WEFT_DEATH:
        die(here, agent, person);
        return true;
    case WEFT_LEAVING_HOME:
        return leave_home(here, agent, person);
    case WEFT_COHABITATION:
    case WEFT_MARRIAGE:
        return unions_form(here, agent, person, event);
    case WEFT_SEPARATION:
        unions_dissolve(here, agent, person);
        return true;
    default:
        change_occupation(here, agent, person, event);
        return true;
    }
}

static void take_chance(struct weft_lp *here, struct weft_agent *agent, struct weft_person *person)
{
    const struct society *society = society_of(here);
    const struct weft_chance chance =
        weft_diagram_draw(society->diagram, state_of(society, person), here->random, person->sex,
                          person->born, here->now);
    if (chance.threshold < INFINITY &&
        happens(here, family_of(agent), person, chance.to, chance.threshold) &&
        befall(here, agent, person, chance.to))
        return;
    lives_plan(here, person);
    lives_arm(here, agent);
}

static void take_family_chance(struct weft_lp *here, struct weft_agent *agent)
{
    struct weft_family *family = family_of(agent);
    double left = weft_uniform(here->random) * family_ceilings(here, family);
    enum weft_life_event event = WEFT_MIGRATION;
    while (event < WEFT_REMITTANCE && left >= family_ceiling(here, family, event))
        left -= family_ceiling(here, family, event++);
    const double rate = family_rate(here, family, event, here->now);
    const struct weft_person *head = family_head(family->persons, family->size);
    if (rate > 0 && happens(here, family, head, event, left / rate)) {
        if (event == WEFT_REMITTANCE)
            money_remit(here, agent);
        else if (moves_leave(here, agent, event))
            return;
    }
    lives_plan_family(here, family);
    lives_arm(here, agent);
}

/* NULL if the family's own chance comes first. */
static struct weft_person *first_due(struct weft_family *family)
{
    struct weft_person *first = NULL;
    double time = family->next_;
    for (uint32_t i = 0; i < family->size; i++) {
        if (family->persons[i].next_ < time) {
            first = &family->persons[i];
            time = first->next_;
        }
    }
    return first;
}

static void wake(struct weft_lp *here, struct weft_agent *agent)
{
    struct weft_person *person = first_due(family_open(here, agent));
    if (person)
        take_chance(here, agent, person);
    else
        take_family_chance(here, agent);
}

void lives_arm(struct weft_lp *here, struct weft_agent *agent)
{
    const struct weft_person *person = first_due(family_of(agent));
    const double time = person ? person->next_ : family_of(agent)->next_;
    weft_agent_after(agent, time > here->now ? time - here->now : 0, wake);
}
