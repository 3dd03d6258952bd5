#include "abm/society/money.h"

#include "abm/society/books.h"
#include "abm/society/family.h"
#include "abm/society/lives.h"
#include "abm/topology/topology.h"
#include "mm/undo.h"

enum { CENTS = 100, PRIME_AGE = 38, LAST_WORKPLACE = (1 << 28) - 1 };

/* Illustrative, all three. The days in the post keep a remittance from causing a rollback. */
enum { ZONE = 4 }; /* regions */

static const double COMMUTERS = 0.05, RAISE = 0.02, DAYS_IN_THE_POST = 14;

struct remittance {
    int64_t amount;
    struct weft_handle from;
    uint64_t to;
};

int64_t money_savings(const struct weft_lp *here, const struct weft_family *family)
{
    const double rate = society_of(here)->params->spending;
    if (family->savings == 0)
        return 0;
    return (int64_t)((double)family->savings * exp(rate * (family->settled_ - here->now)));
}

/* It only marks the money as spent, as a workplace cannot write to the books of a region. */
static void spend(const struct weft_lp *here, struct weft_family *family)
{
    const int64_t left = money_savings(here, family);
    family->spent_ += family->savings - left;
    family->savings = left;
    family->settled_ = here->now;
}

void money_settle(struct weft_lp *here, struct weft_family *family)
{
    spend(here, family);
    books_add(here, BOOK_TAKINGS, family->spent_);
    family->spent_ = 0;
}

static uint32_t usual_wage(const struct weft_lp *here, const struct weft_person *worker)
{
    const double seniority = here->now - worker->born - PRIME_AGE;
    const double level = 1 + RAISE * (seniority < 15 ? seniority : 15);
    return (uint32_t)(society_of(here)->params->wage * CENTS * level);
}

int64_t money_usual_savings(const struct weft_lp *here, const struct weft_family *family)
{
    double income = 0;
    for (uint32_t i = 0; i < family->size; i++)
        if (family->persons[i].economic == WEFT_EMPLOYED)
            income += usual_wage(here, &family->persons[i]);
    return (int64_t)(income / society_of(here)->params->spending);
}

/* The families are in other LPs' memory. The visits save that, but `weft verify` needs the note. */
static void pay(struct weft_lp *here, const void *args)
{
    (void)args;
    const struct society *society = society_of(here);
    const uint32_t paydays = society->params->paydays;
    int64_t wages = 0, payslips = 0;
    WEFT_FOR_SHARED(here, agent) {
        struct weft_family *family = family_of(agent);
        undo_note(family, agent->size);
        spend(here, family);
        for (uint32_t i = 0; i < family->size; i++) {
            struct weft_person *worker = &family->persons[i];
            if (worker->workplace != here->id)
                continue;
            worker->wage = society->components.wage ? society->components.wage(here, worker)
                                                    : usual_wage(here, worker);
            family->savings += worker->wage / paydays;
            wages += worker->wage / paydays;
            payslips++;
        }
    }
    books_add(here, BOOK_WAGES, wages);
    books_add(here, BOOK_PAYSLIPS, payslips);
    weft_region_update(here, here->id, 1.0 / paydays, pay, NULL, 0);
}

void money_open_workplace(struct weft_lp *here)
{
    const uint32_t paydays = society_of(here)->params->paydays;
    if (paydays)
        weft_region_update(here, here->id, weft_uniform(here->random) / paydays, pay, NULL, 0);
}

/* Without a map, the regions form commuting zones in order. */
static uint32_t next_in_zone(const struct society *society, uint32_t region, bool is_forward)
{
    const uint32_t first = region - region % ZONE;
    const uint32_t size = society->regions - first < ZONE ? society->regions - first : ZONE;
    return first + (region - first + (is_forward ? 1 : size - 1)) % size;
}

static uint32_t commute(struct weft_lp *here)
{
    const struct society *society = society_of(here);
    if (society->params->topology) {
        const uint32_t region = weft_random_neighbour(here);
        return region == WEFT_NOWHERE ? here->id : region;
    }
    return next_in_zone(society, here->id, weft_index(here->random, 2));
}

/* A region without workplaces has the use of the next one. */
static uint32_t workplace_of(const struct society *society, uint32_t region, uint32_t index)
{
    const uint32_t chosen = society->districts[region].first_workplace + index;
    return society->regions + chosen - (chosen == society->workplaces);
}

static uint32_t workplaces_in(const struct society *society, uint32_t region)
{
    const struct district *district = &society->districts[region];
    return district[1].first_workplace - district->first_workplace;
}

void money_group(struct weft_setup *setup, const struct society *society)
{
    for (uint32_t region = 0; society->params->paydays && region < society->regions; region++) {
        for (uint32_t i = 0; i == 0 || i < workplaces_in(society, region); i++)
            weft_setup_group(setup, region, workplace_of(society, region, i));
        if (!society->params->topology) {
            weft_setup_group(setup, region, next_in_zone(society, region, true));
            continue;
        }
        const struct around around = topology_around(society->topology, region);
        for (uint32_t i = 0; i < around.count; i++)
            weft_setup_group(setup, region, around_at(around, i));
    }
}

static uint32_t draw_workplace(struct weft_lp *here)
{
    const struct society *society = society_of(here);
    const uint32_t region = weft_uniform(here->random) < COMMUTERS ? commute(here) : here->id;
    const uint32_t count = workplaces_in(society, region);
    return workplace_of(society, region, count > 1 ? weft_index(here->random, count) : 0);
}

/* A job is found through a member of the family who has one, which saves a share. */
void money_hire(struct weft_lp *here, struct weft_agent *agent, struct weft_person *person)
{
    const struct weft_family *family = family_of(agent);
    if (person->economic != WEFT_EMPLOYED || society_of(here)->params->paydays == 0)
        return;
    for (uint32_t i = 0; i < family->size && !person->workplace; i++)
        person->workplace = family->persons[i].workplace;
    if (person->workplace)
        return;
    person->workplace = draw_workplace(here) & LAST_WORKPLACE;
    weft_agent_share(agent, person->workplace);
}

static void release(struct weft_agent *agent, uint32_t workplace)
{
    const struct weft_family *family = family_of(agent);
    for (uint32_t i = 0; i < family->size; i++)
        if (family->persons[i].workplace == workplace)
            return;
    weft_agent_unshare(agent, workplace);
}

void money_quit(struct weft_agent *agent, struct weft_person *person)
{
    const uint32_t workplace = person->workplace;
    person->workplace = 0;
    person->wage = 0;
    if (workplace)
        release(agent, workplace);
}

void money_move_job(struct weft_agent *from, struct weft_agent *to, uint32_t workplace)
{
    if (!workplace)
        return;
    release(from, workplace);
    weft_agent_share(to, workplace);
}

static void receive(struct weft_lp *here, struct weft_agent *agent, const void *args)
{
    const struct remittance *remittance = args;
    family_open(here, agent)->savings += remittance->amount;
    books_add(here, BOOK_DELIVERED, remittance->amount);
}

static void take_back(struct weft_lp *here, struct weft_agent *agent, const void *args)
{
    const struct remittance *remittance = args;
    struct weft_family *family = family_open(here, agent);
    family->savings += remittance->amount;
    books_add(here, BOOK_UNDELIVERED, remittance->amount);
    if (family->relatives.id != remittance->to)
        return;
    family->relatives = (struct weft_handle){0};
    lives_plan_family(here, family);
    lives_arm(here, agent);
}

static void mail(struct weft_lp *here, struct weft_handle to, weft_call *call,
                 const struct remittance *remittance)
{
    weft_agent_send(here, to, DAYS_IN_THE_POST / 365, call, remittance, sizeof *remittance);
}

void money_remit(struct weft_lp *here, struct weft_agent *agent)
{
    struct weft_family *family = family_of(agent);
    const double share = society_of(here)->params->remitted_share;
    const int64_t amount = (int64_t)((double)family->savings * share);
    if (amount < CENTS || weft_agent_find(here, family->relatives))
        return;
    family->savings -= amount;
    books_add(here, BOOK_SENT, amount);
    mail(here, family->relatives, receive,
         &(struct remittance){amount, weft_agent_handle(agent), family->relatives.id});
}

void money_undelivered(struct weft_lp *here, weft_call *call, const void *args)
{
    const struct remittance *remittance = args;
    if (call == receive) {
        mail(here, remittance->from, take_back, remittance);
    } else if (call == take_back) {
        books_add(here, BOOK_UNDELIVERED, remittance->amount);
        books_add(here, BOOK_TAKINGS, remittance->amount);
    }
}
