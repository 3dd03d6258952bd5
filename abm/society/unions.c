#include "abm/society/unions.h"

#include "abm/demography/labels.h"
#include "abm/society/family.h"
#include "abm/society/kin.h"
#include "abm/society/lives.h"
#include "abm/society/tables.h"

enum { FAMILIES_MET = 96 };

struct match {
    struct weft_agent *agent; /* NULL for none */
    struct weft_person *man;
};

static double appeal(struct weft_lp *here, const struct weft_person *woman,
                     const struct weft_person *man)
{
    const struct society *society = society_of(here);
    if (man->sex != WEFT_MALE || man->partner || here->now - man->born < YOUNGEST_PARTNER)
        return 0;
    if (!society->components.preference) {
        const double gap = woman->born - man->born + (WIDEST_GAP + 0.5);
        const double weight =
            gap >= 0 && gap < GAPS ? society->schedules.preference[(size_t)gap] : 0;
        return weight > 0 && !kin_are_close(woman, man) ? weight : 0;
    }
    const double weight =
        kin_are_close(woman, man) ? 0 : society->components.preference(here, woman, man);
    WEFT_CHECK(here, weight >= 0 && weight <= 1, "a preference is %g; keep it from 0 to 1", weight);
    return weight;
}

/* She meets families at random, and takes a man with the probability of his appeal. If none is
 * taken, she chooses among all that she met, in proportion to it. */
static struct match find_man(struct weft_lp *here, const struct weft_agent *own,
                             const struct weft_person *woman)
{
    struct match match = {0};
    double seen = 0;
    for (uint32_t met = 0; met < FAMILIES_MET; met++) {
        struct weft_agent *agent = weft_random_agent(here, here->random);
        struct weft_family *family = family_of(agent);
        for (uint32_t i = 0; agent != own && i < family->size; i++) {
            const double weight = appeal(here, woman, &family->persons[i]);
            if (weight == 0)
                continue;
            if (weft_uniform(here->random) < weight)
                return (struct match){agent, &family->persons[i]};
            seen += weight;
            if (weft_uniform(here->random) * seen < weight)
                match = (struct match){agent, &family->persons[i]};
        }
    }
    return match;
}

static void set_status(struct weft_lp *here, struct weft_agent *agent, struct weft_person *person,
                       enum weft_marital status, const char *event, uint32_t other)
{
    tables_log(here, agent, person, event, other, marital_name(person->marital));
    if (!is_partnered(person->marital))
        person->former_ = person->marital & 7U;
    person->marital = (uint8_t)status;
    person->partner = is_partnered(status) ? other : 0;
    lives_plan(here, person);
}

/* One who has a home to themselves takes the other in. Otherwise they set up a new one. */
static void move_in(struct weft_lp *here, struct weft_agent *hers, bool is_all_hers,
                    struct weft_agent *his, bool is_all_his)
{
    struct weft_agent *home = is_all_his ? his : hers;
    if (is_all_his || is_all_hers) {
        family_transfer(here, is_all_his ? hers : his, &home);
    } else {
        home = family_new(here, 0);
        family_transfer(here, hers, &home);
        family_transfer(here, his, &home);
    }
    lives_arm(here, home);
}

bool unions_form(struct weft_lp *here, struct weft_agent *agent, struct weft_person *woman,
                 enum weft_life_event event)
{
    struct match match = {agent, family_find(family_of(agent), woman->partner)};
    if (!match.man && here->now - woman->born >= YOUNGEST_PARTNER)
        match = find_man(here, agent, woman);
    if (!match.man)
        return false;
    bool is_all_hers = false, is_all_his = false;
    if (match.agent != agent) {
        is_all_hers = family_mark(family_of(agent), woman, NULL, here->now);
        is_all_his = family_mark(family_open(here, match.agent), match.man, NULL, here->now);
    }
    const enum weft_marital status = event == WEFT_MARRIAGE ? WEFT_MARRIED : WEFT_COHABITING;
    set_status(here, agent, woman, status, event_words[event], match.man->id);
    set_status(here, match.agent, match.man, status, event_words[event], woman->id);
    if (match.agent == agent)
        lives_arm(here, agent);
    else
        move_in(here, agent, is_all_hers, match.agent, is_all_his);
    return true;
}

/* The end of a cohabitation leaves each as they were before it. */
static void end_union(struct weft_lp *here, struct weft_agent *agent, struct weft_person *person,
                      enum weft_marital if_married, const char *event)
{
    const enum weft_marital status = person->marital == WEFT_MARRIED ? if_married : person->former_;
    set_status(here, agent, person, status, event, person->partner);
}

void unions_dissolve(struct weft_lp *here, struct weft_agent *agent, struct weft_person *woman)
{
    struct weft_person *man = family_find(family_of(agent), woman->partner);
    WEFT_CHECK(here, man, "a woman does not live with her partner");
    end_union(here, agent, woman, WEFT_DIVORCED, event_words[WEFT_SEPARATION]);
    end_union(here, agent, man, WEFT_DIVORCED, event_words[WEFT_SEPARATION]);
    family_mark(family_of(agent), man, woman, here->now);
    family_split(here, agent);
}

void unions_bereave(struct weft_lp *here, struct weft_agent *agent, const struct weft_person *dead)
{
    struct weft_person *partner = family_find(family_of(agent), dead->partner);
    if (partner)
        end_union(here, agent, partner, WEFT_WIDOWED, "widowhood");
}
