#include "abm/steps/crew.h"

#include <stdio.h>

#include "abm/steps/names.h"
#include "engine/forecast/survey.h"
#include "engine/kernel/worker.h"

#define NO_UNIT UINT32_MAX

enum {
    JOBS_A_GLANCE = 256, /* at the clock; a step with fewer is not timed as a whole */
    INTERRUPT_SECONDS = 1,
};

struct yield {
    uint32_t unit;
    struct note *first, **last;
};

struct member {
    struct hand hand; /* first */
    struct weft_random shaker;
    size_t own_rows; /* bytes of its worker's rows that are the observer's */
    struct yield *yields;
    size_t yield_count, yield_capacity;

    uint32_t failed_unit;
    enum trap trap;
    char message[CAUSE_SIZE];

    /* The units of its run that nobody has taken: the first, and the end in the high half. It
     * orders nothing, since the pool orders the job's start and end. */
    OWN_LINE _Atomic uint64_t left;
};

struct crew {
    struct member *members;
    struct job job;
    uint32_t size;         /* in this job */
    struct survey *survey; /* if it is to hear of this job's units */
    bool steals, shakes;
    double now;
    uint32_t depth; /* of the observer's sets, so that all threads have the same room left */
    uint64_t jobs_in_event;
    double timed_from, interrupted_at; /* by the clock */
    _Atomic uint32_t failed_unit; /* the lowest so far; later ones are moot. It orders nothing. */
};

void crew_open(struct space *space)
{
    struct world *world = space->world;
    struct crew *crew = space->crew = world_allocate(world, 1, sizeof *crew);
    crew->members = world_allocate(world, world->thread_count, sizeof *crew->members);
    crew->steals = world->plan.balance != BALANCE_NONE;
    crew->shakes = world->plan.shake;
    for (uint32_t i = 0; i < world->thread_count; i++) {
        struct member *member = &crew->members[i];
        member->hand.space = space;
        member->hand.worker = &world->workers[i];
        member->hand.worker->lp = world_lp(world, 0);
        member->hand.worker->handle.state = lp_state(world_lp(world, 0));
        member->shaker = weft_random_stream(~world->plan.seed, i);
    }
    this_hand = &crew->members->hand;
}

uint32_t crew_at_work(const struct space *space)
{
    return space->world->awake;
}

struct hand *crew_hand(const struct space *space, uint32_t index)
{
    return &space->crew->members[index].hand;
}

static uint32_t take_unit(struct member *owner, bool from_end)
{
    uint64_t left = atomic_load_explicit(&owner->left, memory_order_relaxed);
    while ((uint32_t)left < left >> 32) {
        const uint64_t rest = from_end ? left - (UINT64_C(1) << 32) : left + 1;
        if (atomic_compare_exchange_weak_explicit(&owner->left, &left, rest, memory_order_relaxed,
                                                  memory_order_relaxed))
            return (uint32_t)(from_end ? rest >> 32 : left);
    }
    return NO_UNIT;
}

static void keep_yield(struct member *member)
{
    struct hand *hand = &member->hand;
    struct rows *rows = &hand->worker->rows;
    if (UNLIKELY(rows->size > member->own_rows)) {
        const size_t size = rows->size - member->own_rows;
        memcpy(hand_note(hand, NOTE_ROWS, size), rows->bytes + member->own_rows, size);
        rows->size = member->own_rows;
    }
    if (!hand->first_note)
        return;
    if (hand->hatched > hand->most_hatched)
        hand->most_hatched = hand->hatched;
    member->yields = hand_grow(hand, member->yields, &member->yield_capacity,
                               member->yield_count + 1, sizeof *member->yields);
    member->yields[member->yield_count++] =
        (struct yield){hand->unit, hand->first_note, hand->last_note};
}

static void run_unit(const struct crew *crew, struct member *member, uint32_t unit)
{
    struct hand *hand = &member->hand;
    if (unit > atomic_load_explicit(&crew->failed_unit, memory_order_relaxed))
        return;
    hand->unit = unit;
    hand->hatched = 0;
    hand->myself = hand->subject = hand->self = hand->first_note = NULL;
    hand->last_note = &hand->first_note;
    if (crew->job.mode != MODE_OBSERVER)
        worker_move(hand->worker, IN_MODEL);
    crew->job.run(hand, crew->job.data, unit);
    worker_move(hand->worker, IN_ENGINE);
    hand->self = NULL;
    keep_yield(member);
    if (UNLIKELY(crew->survey))
        survey_end_unit(crew->survey);
}

static void run_units(struct worker *worker)
{
    struct member *member = (struct member *)this_hand;
    const struct crew *crew = member->hand.space->crew;
    const uint32_t first = crew->shakes && crew->steals
                               ? (uint32_t)draw_below(&member->shaker, crew->size)
                               : worker->index;
    for (uint32_t i = 0; i < (crew->steals ? crew->size : 1); i++) {
        struct member *owner = &crew->members[(first + i) % crew->size];
        for (;;) {
            const bool from_end = crew->shakes ? weft_random_bits(&member->shaker) & 1 : i > 0;
            const uint32_t unit = take_unit(owner, from_end);
            if (unit == NO_UNIT)
                break;
            run_unit(crew, member, unit);
        }
    }
}

static void describe_failure(const struct hand *hand, char message[CAUSE_SIZE])
{
    (void)snprintf(message, CAUSE_SIZE, "%s%s%.800s",
                   hand->self ? name_of(hand->space, hand->stock, hand->self).text : "",
                   hand->self ? ": " : "", hand->worker->message);
}

static void record_failure(struct crew *crew, struct member *member, enum trap trap)
{
    const uint32_t unit = member->failed_unit = member->hand.unit;
    member->trap = trap;
    describe_failure(&member->hand, member->message);
    uint32_t lowest = NO_UNIT;
    while (unit < lowest &&
           !atomic_compare_exchange_weak_explicit(&crew->failed_unit, &lowest, unit,
                                                  memory_order_relaxed, memory_order_relaxed))
        ;
}

/* After a failure it goes on, since a unit before that one may fail too. */
static void work(void *context, uint32_t thread)
{
    struct crew *crew = context;
    struct member *member = &crew->members[thread];
    struct hand *hand = this_hand = &member->hand;
    struct worker *worker = hand->worker;
    const double began = thread ? clock_seconds() : 0;
    if (crew->job.mode != MODE_ANYWHERE)
        worker->role = ROLE_ASK;
    worker->handle.now = crew->now;
    worker->handle.random = &hand->random;
    hand->units = crew->job.units;
    member->failed_unit = NO_UNIT;
    for (;;) {
        hand->mode = crew->job.mode;
        hand->depth = crew->depth;
        member->own_rows = worker->rows.size;
        const enum trap trap = guard_run(worker, run_units);
        if (trap == TRAP_NONE)
            break;
        record_failure(crew, member, trap);
        if (trap == TRAP_LIMIT || trap == TRAP_EXHAUSTED)
            break; /* the hand's memory may be half resized */
    }
    hand->mode = MODE_OBSERVER;
    hand->is_confined = false;
    if (thread)
        worker->busy_seconds += clock_seconds() - began;
}

static int by_unit(const void *a, const void *b)
{
    const uint32_t first = ((const struct yield *)a)->unit;
    const uint32_t second = ((const struct yield *)b)->unit;
    return (first > second) - (first < second);
}

/* Into the leader's list. */
static void gather_yields(struct space *space)
{
    struct crew *crew = space->crew;
    struct member *leader = crew->members;
    uint64_t most_hatched = 0;
    for (uint32_t i = 0; i < crew->size; i++) {
        struct member *member = &crew->members[i];
        struct hand *hand = &member->hand;
        space->unsettled_herds |= hand->unsettled_herds;
        space->unsettled_links |= hand->unsettled_links;
        most_hatched = hand->most_hatched > most_hatched ? hand->most_hatched : most_hatched;
        hand->unsettled_herds = hand->unsettled_links = hand->most_hatched = 0;
        if (member == leader || !member->yield_count)
            continue;
        leader->yields = hand_grow(&leader->hand, leader->yields, &leader->yield_capacity,
                                   leader->yield_count + member->yield_count, sizeof(struct yield));
        memcpy(leader->yields + leader->yield_count, member->yields,
               member->yield_count * sizeof(struct yield));
        leader->yield_count += member->yield_count;
        member->yield_count = 0;
    }
    space->next_id += most_hatched * crew->job.units;
    if (leader->yield_count > 1)
        qsort(leader->yields, leader->yield_count, sizeof(struct yield), by_unit);
}

static struct note *join_notes(struct member *leader)
{
    struct rows *rows = &leader->hand.worker->rows;
    struct note *first = NULL, **last = &first;
    for (size_t i = 0; i < leader->yield_count; i++) {
        const struct yield *yield = &leader->yields[i];
        *last = yield->first;
        last = yield->last;
        const struct note *note = (const struct note *)last; /* rows come last */
        if (note->kind == NOTE_ROWS) {
            HAND_CHECK(&leader->hand, rows->size + note->size <= WEFT_MAX_PAYLOAD,
                       "the agents have written more than %d bytes of rows in one callback of the "
                       "observer's; spread them over several ticks",
                       WEFT_MAX_PAYLOAD);
            rows->bytes =
                hand_grow(&leader->hand, rows->bytes, &rows->capacity, rows->size + note->size, 1);
            memcpy(rows->bytes + rows->size, note + 1, note->size);
            rows->size += note->size;
        }
    }
    leader->yield_count = 0;
    return first;
}

static void deal_units(struct crew *crew)
{
    const uint64_t units = crew->job.units;
    for (uint64_t i = 0; i < crew->size; i++)
        atomic_store_explicit(&crew->members[i].left,
                              (i + 1) * units / crew->size << 32 | i * units / crew->size,
                              memory_order_relaxed);
    atomic_store_explicit(&crew->failed_unit, NO_UNIT, memory_order_relaxed);
}

static void pass_on_failure(const struct crew *crew, struct worker *leader)
{
    const uint32_t unit = atomic_load_explicit(&crew->failed_unit, memory_order_relaxed);
    for (uint32_t i = 0; unit != NO_UNIT && i < crew->size; i++) {
        if (crew->members[i].failed_unit == unit) {
            memcpy(leader->message, crew->members[i].message, CAUSE_SIZE);
            guard_leave(leader, crew->members[i].trap);
        }
    }
}

void crew_begin_event(const struct space *space)
{
    space->crew->jobs_in_event = 0;
}

/* The monitor times each command, and so would never see an endless loop of asks. */
static bool is_overdue(struct crew *crew, const struct worker *leader)
{
    const double timeout = leader->world->plan.event_timeout;
    if (UNLIKELY(world_interrupted(leader->world))) {
        if (crew->interrupted_at == 0)
            crew->interrupted_at = clock_seconds();
        return leader->role <= ROLE_REPLAY &&
               clock_seconds() > crew->interrupted_at + INTERRUPT_SECONDS;
    }
    if (LIKELY(++crew->jobs_in_event % JOBS_A_GLANCE) || leader->role != ROLE_COMMIT)
        return false;
    if (crew->jobs_in_event == JOBS_A_GLANCE)
        crew->timed_from = clock_seconds();
    return timeout > 0 && clock_seconds() > crew->timed_from + timeout;
}

static void work_surveyed(struct crew *crew, struct survey *survey, uint32_t most_units)
{
    crew->survey = most_units ? NULL : survey;
    survey_begin_job(survey);
    work(crew, 0);
    survey_end_job(survey, most_units);
}

struct note *crew_run(struct space *space, const struct job *job)
{
    return crew_run_cut(space, job, 0);
}

struct note *crew_run_cut(struct space *space, const struct job *job, uint32_t most_units)
{
    struct crew *crew = space->crew;
    struct worker *leader = space->world->workers;
    const enum role role = leader->role;
    const enum place place = atomic_load_explicit(&leader->place, memory_order_relaxed);
    struct weft_random *random = leader->handle.random;
    const size_t rows = leader->rows.size;
    const bool was_stopping = atomic_load(&space->world->stop_requested);
    call_begin(&leader->handle);
    if (is_overdue(crew, leader))
        guard_leave(leader, TRAP_EVICTED);
    worker_move(leader, IN_ENGINE);
    crew->job = *job;
    crew->now = leader->handle.now;
    crew->depth = crew->members->hand.depth;
    crew->size = job->units > 1 ? crew_at_work(space) : 1;
    space->pace.jobs += crew->size > 1;
    deal_units(crew);
    if (crew->size > 1)
        pool_each(space->world->pool, crew->size, work, crew);
    else if (UNLIKELY(space->world->survey))
        work_surveyed(crew, space->world->survey, most_units);
    else
        work(crew, 0);

    leader->role = role;
    leader->handle.random = random;
    pass_on_failure(crew, leader);
    gather_yields(space);
    struct note *notes = join_notes(crew->members);
    WEFT_CHECK(&leader->handle,
               role != ROLE_MEASURE || (leader->rows.size == rows &&
                                        atomic_load(&space->world->stop_requested) == was_stopping),
               "a measure's tests and reporters may not write rows or stop the run, since it may "
               "be switched off; use a census");
    worker_move(leader, place);
    return notes;
}
