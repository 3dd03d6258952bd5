#include "abm/steps/inspect.h"

#include <inttypes.h>
#include <stdio.h>

#include "abm/steps/fingerprint.h"
#include "abm/steps/names.h"
#include "engine/verify/spans.h"

enum { RETIRED_ARRAYS = 7, SCRIBBLE = 0xa5 };

struct body {
    const char *agent;
    size_t size;
    const struct stock *stock;
    uint64_t turn; /* in which it was born, or 0 if it is in its stock */
};

struct birth {
    struct span span; /* first */
    struct body body;
};

struct inspection {
    struct spans births;
    struct retired {
        char *bytes;
        size_t size;
    } retired[RETIRED_ARRAYS];
    size_t retirements;
};

struct inspection *inspect_open(struct world *world)
{
    const struct examiner *examiner = world->plan.examiner;
    return examiner && examiner->audits ? world_allocate(world, 1, sizeof(struct inspection))
                                        : NULL;
}

static uint64_t turn_of(const struct hand *hand)
{
    return atomic_load_explicit(&hand->worker->callbacks, memory_order_relaxed);
}

void inspect_birth(struct hand *hand, const struct stock *stock, const void *agent)
{
    struct worker *worker = call_begin(&hand->worker->handle);
    const struct birth birth = {{(uintptr_t)agent, stock->stride},
                                {agent, stock->stride, stock, turn_of(hand)}};
    if (!spans_add(&hand->space->inspection->births, &birth.span, sizeof birth))
        guard_exhausted();
    call_end(worker);
}

void inspect_forget_births(struct inspection *inspection)
{
    spans_clear(&inspection->births);
}

void inspect_renew_drafts(struct hand *hand, struct stock *stock)
{
    struct inspection *inspection = hand->space->inspection;
    struct retired *oldest = &inspection->retired[inspection->retirements++ % RETIRED_ARRAYS];
    const struct retired latest = {stock->drafts, stock->capacity * stock->stride};
    memset(latest.bytes, SCRIBBLE, latest.size);
    stock->drafts = oldest->size == latest.size
                        ? oldest->bytes
                        : hand_resize(hand, oldest->bytes, oldest->size, 0, latest.size);
    *oldest = latest;
}

static enum phase current_phase(void)
{
    static const enum phase PHASES[] = {
        [MODE_OBSERVER] = PHASE_FREE, [MODE_ANYWHERE] = PHASE_FREE, [MODE_NEAR] = PHASE_REACH,
        [MODE_DRAFT] = PHASE_READ,    [MODE_LOOK] = PHASE_LOOK,     [MODE_HOOK] = PHASE_HOOK,
    };
    const struct hand *hand = this_hand;
    return hand->mode == MODE_OBSERVER && hand->worker->role > ROLE_REPLAY ? PHASE_LOOK
                                                                           : PHASES[hand->mode];
}

static struct caption actor(void)
{
    const struct hand *hand = this_hand;
    return hand && hand->self ? name_of(hand->space, hand->stock, hand->self)
                              : (struct caption){""};
}

static uint32_t count_stocks(const struct space *space)
{
    return 1 + space->herd_count + space->link_breed_count;
}

/* The patches, then the herds, then the links. */
static const struct stock *stock_at(const struct space *space, uint32_t number)
{
    if (number == 0)
        return &space->patches;
    if (number <= space->herd_count)
        return &space->herds[number - 1].stock;
    return &space->links[number - 1 - space->herd_count];
}

static bool holds(const void *start, size_t size, const void *address)
{
    return start && span_holds((struct span){(uintptr_t)start, size}, address);
}

static bool find_in(const struct stock *stock, const char *array, size_t count, const char *address,
                    struct body *body)
{
    if (!holds(array, count * stock->stride, address))
        return false;
    *body =
        (struct body){address - (size_t)(address - array) % stock->stride, stock->stride, stock, 0};
    return true;
}

/* The drafts are agents only in the read phase, and so are those that weft_create has begun. */
static bool find_body(const struct hand *hand, const char *address, struct body *body)
{
    const struct space *space = hand->space;
    const struct stock *stock = hand->stock;
    if (hand->self && holds(hand->self, stock->stride, address)) {
        *body = (struct body){hand->self, stock->stride, stock, 0};
        return true;
    }
    if (hand->mode == MODE_DRAFT && hand->self) {
        const char *array = holds(stock->drafts, stock->capacity * stock->stride, hand->self)
                                ? stock->drafts
                                : stock->agents;
        const size_t begun = (size_t)((const char *)hand->self - array) / stock->stride;
        if (find_in(stock, array, begun > stock->count ? begun : stock->count, address, body))
            return true;
    }
    for (uint32_t i = 0; i < count_stocks(space); i++) {
        stock = stock_at(space, i);
        if (find_in(stock, stock->agents, stock->count, address, body))
            return true;
    }
    const struct birth *born = spans_around(&space->inspection->births, address);
    if (born)
        *body = born->body;
    return born != NULL;
}

/* The field of the header that begins at or before `offset`, if that is only to read. */
static const char *fixed_field(const struct stock *stock, size_t offset)
{
#define FIELD(type, name)                  \
    {                                      \
        offsetof(struct type, name), #name \
    }
    static const struct field {
        size_t offset;
        const char *name;
    } TURTLE[] = {FIELD(weft_turtle, z),  FIELD(weft_turtle, y),     FIELD(weft_turtle, x),
                  FIELD(weft_turtle, id), FIELD(weft_turtle, breed), FIELD(weft_turtle, is_dead)},
      LINK[] = {FIELD(weft_link, to), FIELD(weft_link, from), FIELD(weft_link, breed),
                FIELD(weft_link, is_dead)};
    const bool is_turtle = stock->kind == WEFT_TURTLES_;
    if (stock->kind == WEFT_PATCHES_ ||
        offset >= (is_turtle ? offsetof(struct weft_turtle, heading) : sizeof(struct weft_link)))
        return NULL;
    const struct field *field = is_turtle ? TURTLE : LINK;
    while (field->offset > offset)
        field++;
    return field->name;
}

/* From where the turn began. Not for a link. */
static int64_t steps_to(const struct hand *hand, const struct body *body)
{
    const struct weft_turtle *turtle = (const void *)body->agent;
    return hand_steps_to(hand, body->stock->kind == WEFT_TURTLES_
                                   ? cell_at(turtle->x, turtle->y, turtle->z)
                                   : space_cell_of(hand->space, body->agent));
}

static bool may_change(const struct hand *hand, const struct body *body)
{
    switch (current_phase()) {
    case PHASE_FREE:
        return true;
    case PHASE_READ:
        return body->agent == hand->self || (body->turn && body->turn == turn_of(hand));
    case PHASE_REACH:
        return body->stock->kind != WEFT_LINKS_ && steps_to(hand, body) <= hand->reach;
    case PHASE_HOOK:
        return body->agent == hand->self;
    case PHASE_LOOK:
        break;
    }
    return false;
}

static enum verdict judge_body(const struct hand *hand, const struct body *body, size_t offset,
                               struct caption *target)
{
    const bool is_allowed = may_change(hand, body);
    const char *field = fixed_field(body->stock, offset);
    if (is_allowed && !field)
        return VERDICT_ALLOWED;
    char part[32], remark[64] = "";
    if (field)
        (void)snprintf(part, sizeof part, "`%s`", field);
    else
        (void)snprintf(part, sizeof part, "byte %zu", offset);
    const struct caption name = name_of(hand->space, body->stock, body->agent);
    if (!is_allowed && hand->mode == MODE_NEAR && body->stock->kind != WEFT_LINKS_)
        (void)snprintf(remark, sizeof remark,
                       ", at a distance of %" PRId64 " where the reach is %" PRId64,
                       steps_to(hand, body), hand->reach);
    else if (!is_allowed && hand->mode == MODE_DRAFT && body->stock == hand->stock &&
             body->agent != hand->self &&
             stock_offset(body->stock, body->agent) == stock_offset(hand->stock, hand->self) &&
             stock_offset(body->stock, body->agent) != SIZE_MAX)
        (void)snprintf(remark, sizeof remark, " as others see it, not its draft");
    (void)snprintf(target->text, sizeof target->text, "%.16s of %.70s%s", part, name.text, remark);
    return is_allowed ? VERDICT_READ_ONLY : VERDICT_OUT_OF_PHASE;
}

static enum verdict judge_partitions(const struct hand *hand, const char *address,
                                     struct caption *target)
{
    const struct space *space = hand->space;
    const size_t stride = space_partition_stride(space);
    const char *data = space->partitions->data;
    if (!holds(data, space->grid.partitions * stride, address))
        return VERDICT_NONE;
    const size_t number = (size_t)(address - data) / stride;
    const enum phase phase = current_phase();
    if (phase == PHASE_FREE || (phase == PHASE_HOOK && number == hand->unit))
        return VERDICT_ALLOWED;
    (void)snprintf(target->text, sizeof target->text, "byte %zu of the data of partition %zu",
                   (size_t)(address - data) % stride, number);
    return VERDICT_OUT_OF_PHASE;
}

static bool was_an_agent(const struct space *space, const char *address)
{
    for (uint32_t i = 0; i < count_stocks(space); i++) {
        const struct stock *stock = stock_at(space, i);
        if (holds(stock->agents, stock->capacity * stock->stride, address) ||
            holds(stock->drafts, stock->capacity * stock->stride, address))
            return true;
    }
    for (size_t i = 0; i < RETIRED_ARRAYS; i++)
        if (holds(space->inspection->retired[i].bytes, space->inspection->retired[i].size, address))
            return true;
    return false;
}

/* A store may cover several agents, as memset does. */
static enum verdict judge(const void *address, size_t size, struct caption *target)
{
    const struct hand *hand = this_hand;
    const char *at = address, *const end = at + size;
    for (struct body body; at < end && find_body(hand, at, &body); at = body.agent + body.size) {
        const enum verdict verdict = judge_body(hand, &body, (size_t)(at - body.agent), target);
        if (verdict != VERDICT_ALLOWED)
            return verdict;
    }
    if (at != address)
        return at < end ? VERDICT_STALE : VERDICT_ALLOWED;
    return was_an_agent(hand->space, at) ? VERDICT_STALE : judge_partitions(hand, at, target);
}

const struct inspector STEPS_INSPECTOR = {current_phase, judge, actor, fingerprint_take};
