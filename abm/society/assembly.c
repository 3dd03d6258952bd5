#include "abm/society/assembly.h"

#include <stdlib.h>
#include <string.h>

#include "abm/society/kin.h"
#include "abm/society/profile.h"

enum { YEARS = PROFILE_YEARS, TRIES = 128 };

static const uint32_t NONE = UINT32_MAX;

/* The draft is in order of birth, and a person's id is their place in it + 1. */
struct assembly {
    const struct society *society;
    struct weft_random *random;
    double now;
    uint32_t count, families;
    struct weft_person *draft;
    uint32_t *by_age;  /* places in the draft, by sex and year of age */
    uint32_t *home;    /* each person's family */
    uint32_t *numbers; /* for the step in hand: one for each person, or for each family */
    uint32_t first[SEXES][YEARS], size[SEXES][YEARS]; /* in by_age */
};

struct drawn {
    double born;
    enum weft_sex sex;
};

size_t assembly_bytes(uint32_t persons)
{
    return persons *
           (2 * sizeof(struct weft_person) + sizeof(struct roll_entry) + 3 * sizeof(uint32_t));
}

static double age_of(const struct assembly *self, const struct weft_person *person)
{
    return self->now - person->born;
}

static size_t year_of(double age)
{
    return age < YEARS ? (size_t)age : YEARS - 1;
}

static int by_birth(const void *left, const void *right)
{
    const struct drawn *a = left, *b = right;
    if (a->born != b->born)
        return a->born < b->born ? -1 : 1;
    return (int)a->sex - (int)b->sex;
}

static void draw_persons(struct assembly *self, const struct weft_pyramid *pyramid,
                         struct drawn *drawn)
{
    for (uint32_t i = 0; i < self->count; i++) {
        const double share = (i + weft_uniform(self->random)) / self->count;
        enum weft_sex sex = WEFT_FEMALE;
        const double age = weft_pyramid_age(pyramid, share, &sex);
        drawn[i] = (struct drawn){self->now - fmax(age, 1e-6), sex};
    }
    qsort(drawn, self->count, sizeof *drawn, by_birth);
    for (uint32_t i = 0; i < self->count; i++) {
        const double age = self->now - drawn[i].born;
        const struct stage *stage = profile_at(self->society->profile, drawn[i].sex, age);
        self->draft[i] = (struct weft_person){
            .born = drawn[i].born,
            .last_birth = -INFINITY,
            .id = i + 1,
            .sex = (uint8_t)drawn[i].sex,
            .economic = profile_pick(self->random, stage->economic, OCCUPATIONS, 1),
        };
        self->size[drawn[i].sex][year_of(age)]++;
    }
}

static void index_by_age(struct assembly *self)
{
    uint32_t end = 0;
    for (size_t sex = 0; sex < SEXES; sex++)
        for (size_t year = 0; year < YEARS; year++)
            self->first[sex][year] = end += self->size[sex][year];
    for (uint32_t i = 0; i < self->count; i++)
        self->by_age[--self->first[self->draft[i].sex][year_of(age_of(self, &self->draft[i]))]] = i;
}

/* NULL if there is nobody of that sex and year of age. */
static uint32_t *pick(struct assembly *self, enum weft_sex sex, size_t year)
{
    const uint32_t size = self->size[sex][year];
    return size ? &self->by_age[self->first[sex][year] + weft_index(self->random, size)] : NULL;
}

/* By preference, among the men who are left. He is taken off their list. */
static struct weft_person *take_man(struct assembly *self, size_t her_year)
{
    const double *preference = self->society->schedules.preference + WIDEST_GAP;
    const size_t from =
        her_year > YOUNGEST_PARTNER + WIDEST_GAP ? her_year - WIDEST_GAP : YOUNGEST_PARTNER;
    const size_t to = her_year + WIDEST_GAP < YEARS ? her_year + WIDEST_GAP + 1 : YEARS;
    double weights[YEARS], total = 0;
    for (size_t year = from; year < to; year++)
        total += weights[year - from] =
            preference[(ptrdiff_t)year - (ptrdiff_t)her_year] * self->size[WEFT_MALE][year];
    const size_t year = from + profile_pick(self->random, weights, (uint8_t)(to - from), total);
    uint32_t *place = total > 0 ? pick(self, WEFT_MALE, year) : NULL;
    if (!place)
        return NULL;
    struct weft_person *man = &self->draft[*place];
    *place = self->by_age[self->first[WEFT_MALE][year] + --self->size[WEFT_MALE][year]];
    return man;
}

static uint8_t lone_status(struct assembly *self, const struct weft_person *person)
{
    const struct stage *stage =
        profile_at(self->society->profile, person->sex, age_of(self, person));
    double weights[STATUSES] = {0}, total = 0;
    for (uint32_t status = 0; status < STATUSES; status++)
        total += weights[status] = is_partnered(status) ? 0 : stage->marital[status];
    return profile_pick(self->random, weights, STATUSES, total);
}

/* Women choose in random order, so that no age has the first pick. */
static void match_partners(struct assembly *self)
{
    for (uint32_t i = 0; i < self->count; i++) {
        const uint32_t other = weft_index(self->random, i + 1);
        self->numbers[i] = other < i ? self->numbers[other] : i;
        self->numbers[other] = i;
    }
    for (uint32_t i = 0; i < self->count; i++) {
        struct weft_person *woman = &self->draft[self->numbers[i]];
        const double age = age_of(self, woman);
        if (woman->sex != WEFT_FEMALE)
            continue;
        const struct stage *stage = profile_at(self->society->profile, WEFT_FEMALE, age);
        const uint8_t status = profile_pick(self->random, stage->marital, STATUSES, 1);
        struct weft_person *man = is_partnered(status) ? take_man(self, year_of(age)) : NULL;
        if (!man)
            continue;
        woman->marital = man->marital = status;
        woman->partner = man->id;
        man->partner = woman->id;
    }
}

/* The mothers of those of one year of age. */
struct mothers {
    size_t year;
    double weights[YEARS], total; /* by her year of age now */
    double highest[YEARS]; /* her hazard then, in the status and parity where it is highest */
    double alive;          /* the share of them that is */
};

static double highest_hazard(const struct schedules *schedules, size_t age)
{
    float highest = 0;
    for (size_t status = 0; status < STATUSES; status++)
        for (size_t parity = 0; parity < schedules->parities; parity++)
            if (schedules->birth_hazards[status][parity][age] > highest)
                highest = schedules->birth_hazards[status][parity][age];
    return highest;
}

/* Children are placed in order of birth, so her parity is that of the time. The widowed and the
 * divorced are taken to have been married then. */
static double hazard_then(const struct schedules *schedules, const struct weft_person *woman,
                          size_t age)
{
    const bool was_married = woman->marital == WEFT_WIDOWED || woman->marital == WEFT_DIVORCED;
    const size_t parity = woman->parity < PARITIES ? woman->parity : PARITIES - 1;
    return schedules->birth_hazards[was_married ? WEFT_MARRIED : woman->marital][parity][age];
}

static void find_mothers(const struct assembly *self, size_t year, struct mothers *mothers)
{
    const struct profile *profile = self->society->profile;
    double all = 0, living = 0;
    *mothers = (struct mothers){.year = year};
    for (size_t then = 1; then < YEARS; then++) {
        double births = 0;
        for (size_t status = 0; status < STATUSES; status++)
            if (self->society->schedules.fertility[status][then] > births)
                births = self->society->schedules.fertility[status][then];
        all += births * profile_at(profile, WEFT_FEMALE, (double)then)->alive;
        if (then + year >= YEARS)
            continue;
        living += births * profile_at(profile, WEFT_FEMALE, (double)(then + year))->alive;
        mothers->highest[then + year] =
            births > 0 ? highest_hazard(&self->society->schedules, then) : 0;
        mothers->total += mothers->weights[then + year] =
            mothers->highest[then + year] * self->size[WEFT_FEMALE][then + year];
    }
    mothers->alive = all > 0 ? living / all : 0;
}

/* False, with nothing changed, if that would make a couple close kin. */
static bool adopt(struct assembly *self, struct weft_person *child, struct weft_person *mother)
{
    struct weft_person *father = mother->partner ? &self->draft[mother->partner - 1] : NULL;
    struct weft_person linked = *child;
    if (father && child->born - father->born < YOUNGEST_PARTNER)
        father = NULL;
    kin_adopt(&linked, mother);
    if (father)
        kin_adopt(&linked, father);
    if (child->partner && kin_are_close(&linked, &self->draft[child->partner - 1]))
        return false;
    *child = linked;
    count_child(mother, child->born);
    if (father)
        count_child(father, child->born);
    return true;
}

static void find_parents(struct assembly *self, struct weft_person *child,
                         const struct mothers *mothers)
{
    const struct society *society = self->society;
    if (mothers->total == 0 || weft_uniform(self->random) >= mothers->alive)
        return;
    for (uint32_t tries = 0; tries < TRIES; tries++) {
        const size_t year = profile_pick(self->random, mothers->weights, YEARS, mothers->total);
        const uint32_t *place = year > mothers->year ? pick(self, WEFT_FEMALE, year) : NULL;
        if (!place)
            continue;
        struct weft_person *mother = &self->draft[*place];
        const double hazard = hazard_then(&society->schedules, mother, year - mothers->year);
        if (has_waited(mother, child->born, society->params->birth_spacing) &&
            weft_uniform(self->random) * mothers->highest[year] < hazard &&
            adopt(self, child, mother))
            return;
    }
}

/* Parents come earlier in the draft, and so do all adults for a minor. */
static uint32_t find_home(struct assembly *self, const struct weft_person *person, uint32_t adults)
{
    if (person->partner)
        return person->partner < person->id ? self->home[person->partner - 1] : NONE;
    if (!is_grown(person, self->now) && !person->mother)
        return adults ? self->home[weft_index(self->random, adults)] : NONE;
    if (!person->mother)
        return NONE;
    const struct stage *stage =
        profile_at(self->society->profile, person->sex, age_of(self, person));
    const bool stays = !is_grown(person, self->now) ||
                       (person->marital == WEFT_SINGLE &&
                        weft_uniform(self->random) * stage->marital[WEFT_SINGLE] < stage->at_home);
    return stays ? self->home[person->mother - 1] : NONE;
}

static void form_families(struct assembly *self)
{
    struct mothers mothers = {.year = YEARS};
    for (uint32_t i = 0, adults = 0; i < self->count; i++) {
        struct weft_person *person = &self->draft[i];
        if (!person->partner)
            person->marital = lone_status(self, person);
        if (year_of(age_of(self, person)) != mothers.year)
            find_mothers(self, year_of(age_of(self, person)), &mothers);
        find_parents(self, person, &mothers);
        const uint32_t home = find_home(self, person, adults);
        self->home[i] = home == NONE ? self->families++ : home;
        adults += age_of(self, person) >= ADULT_AGE;
    }
}

/* Evenly along the order of their heads' ages. `home` becomes the place in the roll, or NONE. */
static void choose_families(struct assembly *self, struct roll *roll)
{
    const uint64_t offset = weft_index(self->random, self->families);
    for (uint32_t i = 0, kept = 0; i < self->families; i++) {
        const bool is_kept = (offset + (i + 1ULL) * roll->family_count) / self->families > kept;
        self->numbers[i] = is_kept ? kept++ : NONE;
    }
    for (uint32_t i = 0; i < roll->family_count; i++)
        roll->families[i] = (struct roll_entry){.savings = -1};
    for (uint32_t i = 0; i < self->count; i++) {
        self->home[i] = self->numbers[self->home[i]];
        if (self->home[i] != NONE)
            roll->families[self->home[i]].size++;
    }
    for (uint32_t i = 0; i < roll->family_count; i++) {
        roll->families[i].first = roll->person_count;
        roll->person_count += roll->families[i].size;
        roll->families[i].size = 0;
    }
}

static uint32_t new_id(const struct assembly *self, uint32_t id)
{
    return id ? self->numbers[id - 1] : 0;
}

/* Kin who are in a family that was left out become unknown. */
static void fill_roll(struct assembly *self, struct roll *roll)
{
    for (uint32_t i = 0; i < self->count; i++) {
        struct roll_entry *entry = self->home[i] == NONE ? NULL : &roll->families[self->home[i]];
        self->numbers[i] = entry ? entry->first + ++entry->size : 0;
    }
    for (uint32_t i = 0; i < self->count; i++) {
        const struct weft_person *old = &self->draft[i];
        if (self->home[i] == NONE)
            continue;
        struct weft_person *person = &roll->persons[self->numbers[i] - 1];
        *person = *old;
        person->id = self->numbers[i];
        person->mother = new_id(self, old->mother);
        person->father = new_id(self, old->father);
        person->partner = new_id(self, old->partner);
        for (size_t k = 0; k < sizeof old->grandparents / sizeof *old->grandparents; k++)
            person->grandparents[k] = new_id(self, old->grandparents[k]);
        if (person->mother)
            roll_relate(roll, self->home[i], self->home[old->mother - 1]);
    }
}

struct roll assembly_build(const struct society *society, const struct weft_pyramid *pyramid,
                           struct weft_random *random, uint32_t persons, uint32_t families,
                           void *memory)
{
    struct assembly self = {society, random, society->params->start, persons, .draft = memory};
    struct roll roll = {.persons = self.draft + persons};
    roll.families = (struct roll_entry *)(roll.persons + persons);
    self.by_age = (uint32_t *)(roll.families + persons);
    self.home = self.by_age + persons;
    self.numbers = self.home + persons;

    draw_persons(&self, pyramid, (struct drawn *)roll.persons);
    index_by_age(&self);
    match_partners(&self);
    form_families(&self);
    roll.family_count = families < self.families ? families : self.families;
    choose_families(&self, &roll);
    fill_roll(&self, &roll);
    return roll;
}
