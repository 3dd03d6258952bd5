#include "abm/society/family.h"

#include "abm/society/books.h"
#include "abm/society/lives.h"
#include "abm/society/money.h"
#include "abm/society/tables.h"
#include "mm/undo.h"

enum { GUARDIAN_TRIES = 32, FAMILIES_SEARCHED = 20000 };

static size_t bytes_for(uint32_t size)
{
    return sizeof(struct weft_family) + size * sizeof(struct weft_person);
}

/* What is added may have been spare room of the old block, which opening the family left out. */
static struct weft_family *resize(struct weft_agent **agent, uint32_t size)
{
    const uint32_t old = family_of(*agent)->size;
    *agent = weft_agent_resize(*agent, bytes_for(size));
    if (size > old)
        undo_keep(&family_of(*agent)->persons[old], (size - old) * sizeof(struct weft_person));
    family_of(*agent)->size = size;
    return family_of(*agent);
}

const struct weft_person *family_head(const struct weft_person *persons, uint32_t size)
{
    const struct weft_person *head = persons;
    for (uint32_t i = 1; i < size; i++)
        if (persons[i].born < head->born)
            head = &persons[i];
    return head;
}

struct weft_agent *family_new(struct weft_lp *here, uint32_t size)
{
    struct weft_agent *agent = weft_agent_add(here, bytes_for(size));
    struct weft_family *family = family_of(agent);
    family->size = size;
    family->settled_ = here->now;
    family->next_ = INFINITY;
    return agent;
}

struct weft_family *family_open(struct weft_lp *here, struct weft_agent *agent)
{
    struct weft_family *family = family_of(agent);
    undo_keep(family, agent->size);
    money_settle(here, family);
    return family;
}

struct weft_person *family_add(struct weft_agent **agent, const struct weft_person *person)
{
    struct weft_family *family = resize(agent, family_of(*agent)->size + 1);
    family->persons[family->size - 1] = *person;
    return &family->persons[family->size - 1];
}

void family_drop(struct weft_agent **agent, struct weft_person *person)
{
    struct weft_family *family = family_of(*agent);
    *person = family->persons[family->size - 1];
    resize(agent, family->size - 1);
}

static uint32_t count_grown(const struct weft_family *family, bool leaves, double now)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < family->size; i++)
        count += family->persons[i].leaves_ == leaves && is_grown(&family->persons[i], now);
    return count;
}

static void mark_all(struct weft_family *family, bool leaves)
{
    for (uint32_t i = 0; i < family->size; i++)
        family->persons[i].leaves_ = leaves;
}

static bool follows(const struct weft_family *family, const struct weft_person *person,
                    bool follows_parent)
{
    for (uint32_t i = 0; i < family->size; i++) {
        const struct weft_person *other = &family->persons[i];
        if (other->leaves_ &&
            ((follows_parent && is_child_of(person, other)) || person->partner == other->id))
            return true;
    }
    return false;
}

bool family_mark(struct weft_family *family, struct weft_person *person,
                 const struct weft_person *stayer, double now)
{
    mark_all(family, false);
    person->leaves_ = true;
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        for (uint32_t i = 0; i < family->size; i++) {
            struct weft_person *other = &family->persons[i];
            if (other->leaves_ || other == stayer)
                continue;
            other->leaves_ = follows(family, other, !stayer || !is_child_of(other, stayer));
            has_grown |= other->leaves_;
        }
    }
    if (stayer || count_grown(family, false, now) > 0)
        return false;
    mark_all(family, true);
    return true;
}

/* Whether someone who leaves has a parent or a child who stays. */
static bool parts_kin(const struct weft_family *family)
{
    const struct weft_person *persons = family->persons;
    for (uint32_t i = 0; i < family->size; i++)
        for (uint32_t j = 0; j < family->size; j++)
            if (persons[i].leaves_ != persons[j].leaves_ && is_child_of(&persons[i], &persons[j]))
                return true;
    return false;
}

/* Savings go by the number of adults on either side. */
static void divide_estate(struct weft_lp *here, struct weft_agent *from, struct weft_agent *heir,
                          bool is_everyone)
{
    struct weft_family *family = family_of(from), *to = family_of(heir);
    const int64_t leaving = count_grown(family, true, here->now);
    const int64_t all = leaving + count_grown(family, false, here->now);
    int64_t share = all ? family->savings / all * leaving : 0;
    if (is_everyone)
        share = family->savings;
    family->savings -= share;
    to->savings += share;
    if (to->relatives.id)
        return;
    if (is_everyone && family->relatives.id != heir->id)
        to->relatives = family->relatives;
    else if (!is_everyone && parts_kin(family))
        to->relatives = weft_agent_handle(from);
    lives_plan_family(here, to);
}

/* Returns the new address of `from`. */
static struct weft_agent *move_marked(struct weft_lp *here, struct weft_agent *from,
                                      struct weft_agent **to)
{
    struct weft_family *old = family_of(from);
    uint32_t leaving = 0, staying = 0;
    for (uint32_t i = 0; i < old->size; i++)
        leaving += old->persons[i].leaves_;
    divide_estate(here, from, *to, leaving == old->size);

    const uint32_t first = family_of(*to)->size;
    struct weft_family *new = resize(to, first + leaving);
    for (uint32_t i = 0; i < old->size; i++)
        *(old->persons[i].leaves_ ? &new->persons[first + i - staying] : &old->persons[staying++]) =
            old->persons[i];
    resize(&from, staying);
    mark_all(new, false);
    for (uint32_t i = first; i < new->size; i++)
        money_move_job(from, *to, new->persons[i].workplace);
    return from;
}

static bool can_foster(struct weft_agent *agent, double now)
{
    const struct weft_family *family = agent ? family_of(agent) : NULL;
    for (uint32_t i = 0; family && i < family->size; i++)
        if (is_grown(&family->persons[i], now))
            return true;
    return false;
}

static bool has_parent_in(const struct weft_person *child, const struct weft_family *family)
{
    for (uint32_t i = 0; i < family->size; i++)
        if (is_child_of(child, &family->persons[i]))
            return true;
    return false;
}

/* The family of a parent of someone who has none at home. Nothing leads from an id to its person,
 * so this is a search, and the bound keeps its cost from growing with the region. */
static struct weft_agent *find_parent(struct weft_lp *here, const struct weft_family *family)
{
    uint32_t searched = 0;
    WEFT_FOR_AGENTS(here, agent) {
        if (searched++ == FAMILIES_SEARCHED)
            return NULL;
        for (uint32_t i = 0; i < family->size; i++)
            if (has_parent_in(&family->persons[i], family_of(agent)) &&
                !has_parent_in(&family->persons[i], family) && can_foster(agent, here->now))
                return agent;
    }
    return NULL;
}

/* Within the region: a parent, or else their relatives, or else any family that has an adult. */
static struct weft_agent *find_guardian(struct weft_lp *here, const struct weft_family *family)
{
    struct weft_agent *guardian = find_parent(here, family);
    if (!guardian && family->relatives.id)
        guardian = weft_agent_find(here, family->relatives);
    for (uint32_t tries = 0; !can_foster(guardian, here->now); tries++) {
        if (tries == GUARDIAN_TRIES)
            return NULL;
        guardian = weft_random_agent(here, here->random);
    }
    return guardian;
}

static void wind_up(struct weft_lp *here, struct weft_agent *agent)
{
    books_add(here, BOOK_TAKINGS, family_of(agent)->savings);
    weft_agent_remove(agent);
}

static void foster(struct weft_lp *here, struct weft_agent *agent, struct weft_agent *guardian)
{
    struct weft_family *family = family_of(agent);
    const struct weft_family *home = family_open(here, guardian);
    const uint32_t head = family_head(home->persons, home->size)->id;
    for (uint32_t i = 0; i < family->size; i++)
        tables_log(here, guardian, &family->persons[i], "fostering", head, NULL);
    mark_all(family, true);
    wind_up(here, move_marked(here, agent, &guardian));
    lives_arm(here, guardian);
}

void family_close(struct weft_lp *here, struct weft_agent *agent)
{
    const struct weft_family *family = family_of(agent);
    if (family->size == 0) {
        wind_up(here, agent);
        return;
    }
    struct weft_agent *guardian = can_foster(agent, here->now) ? NULL : find_guardian(here, family);
    if (guardian)
        foster(here, agent, guardian);
    else
        lives_arm(here, agent);
}

void family_transfer(struct weft_lp *here, struct weft_agent *from, struct weft_agent **to)
{
    from = move_marked(here, from, to);
    if (family_of(from)->size == 0)
        wind_up(here, from);
    else
        lives_arm(here, from);
}

/* A side with an adult is closed first, as it moves if it takes the other in. */
void family_split(struct weft_lp *here, struct weft_agent *from)
{
    struct weft_agent *to = family_new(here, 0);
    from = move_marked(here, from, &to);
    const bool is_kept = can_foster(to, here->now);
    family_close(here, is_kept ? to : from);
    family_close(here, is_kept ? from : to);
}
