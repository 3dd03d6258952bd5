#include "abm/agents/letters.h"

#include <inttypes.h>

#include "abm/agents/directory.h"
#include "engine/bridge/callbacks.h"

enum letter_kind { WHEREVER, IN_REGION, MEETING };

/* The arguments follow. */
struct letter {
    uint64_t kind;
    struct weft_handle agent, other;
    union {
        weft_call *call;
        weft_meeting *meeting;
    };
};

static void send(struct weft_lp *here, uint32_t to, double delay, enum layer_type type,
                 const void *head, size_t head_size, const void *args, size_t size,
                 const char *function)
{
    check_region(here, to, function);
    WEFT_CHECK(here, size <= WEFT_MAX_PAYLOAD / 2,
               "%s got %zu bytes of arguments, but the most is 512 MiB", function, size);
    char *payload = post(here, to, check_delay(here, delay, function), type, head_size + size);
    if (payload)
        payload = mempcpy(payload, head, head_size);
    if (payload && size)
        memcpy(payload, args, size);
}

static void check_handle(struct weft_lp *here, struct weft_handle handle, const char *function)
{
    WEFT_CHECK(here, handle.id && handle.home_ < here->lps,
               "%s got a handle that is empty, or is not from weft_agent_handle", function);
}

static void send_letter(struct weft_lp *here, uint32_t to, double delay, struct letter letter,
                        const void *args, size_t size, const char *function)
{
    check_may_change(here, function);
    check_handle(here, letter.agent, function);
    WEFT_CHECK(here, letter.call, "%s got NULL for a function", function);
    send(here, to, delay, TYPE_LETTER, &letter, sizeof letter, args, size, function);
}

void weft_region_update(struct weft_lp *here, uint32_t region, double delay, weft_update *update,
                        const void *args, size_t size)
{
    check_may_change(here, __func__);
    WEFT_CHECK(here, update, "%s got NULL for a function", __func__);
    send(here, region, delay, TYPE_UPDATE, &update, sizeof update, args, size, __func__);
}

void weft_agent_send(struct weft_lp *here, struct weft_handle agent, double delay, weft_call *call,
                     const void *args, size_t size)
{
    send_letter(here, (uint32_t)agent.home_, delay,
                (struct letter){.kind = WHEREVER, .agent = agent, .call = call}, args, size,
                __func__);
}

void weft_agent_interact(struct weft_lp *here, struct weft_handle agent, uint32_t region,
                         double delay, weft_call *call, const void *args, size_t size)
{
    send_letter(here, region, delay,
                (struct letter){.kind = IN_REGION, .agent = agent, .call = call}, args, size,
                __func__);
}

void weft_agents_meet(struct weft_lp *here, struct weft_handle a, struct weft_handle b,
                      double delay, weft_meeting *meeting, const void *args, size_t size)
{
    check_handle(here, b, __func__);
    send_letter(here, (uint32_t)a.home_, delay,
                (struct letter){.kind = MEETING, .agent = a, .other = b, .meeting = meeting}, args,
                size, __func__);
}

void letters_update(struct weft_lp *here, const struct weft_event *event)
{
    weft_update *const *update = event->data;
    (*update)(here, update + 1);
}

static void meet(struct weft_lp *here, const struct letter *letter, struct weft_agent *agent)
{
    struct weft_agent *other = weft_agent_find(here, letter->other);
    WEFT_CHECK(here, other,
               "agents %" PRIu64 " and %" PRIu64 " were to meet, but are not in one region",
               agent->id, letter->other.id);
    letter->meeting(here, agent, other, letter + 1);
}

/* A letter that misses its agent goes back to the agent's home, which by then has the news. */
static void forward(struct weft_lp *here, const struct weft_event *event)
{
    const struct letter *letter = event->data;
    WEFT_CHECK(here, letter->kind != IN_REGION,
               "agent %" PRIu64 " was to interact with this region, but is not in it",
               letter->agent.id);
    const uint32_t next = directory_trace(here, letter->agent);
    if (next != WEFT_NOWHERE) {
        post_now(here, next, TYPE_FORWARDED, letter, event->size);
        return;
    }
    WEFT_CHECK(here, letter->kind != MEETING,
               "agents %" PRIu64 " and %" PRIu64 " were to meet, but the first is dead",
               letter->agent.id, letter->other.id);
    if (land_of(here)->regions.undelivered)
        land_of(here)->regions.undelivered(here, letter->call, letter + 1);
}

void letters_deliver(struct weft_lp *here, const struct weft_event *event)
{
    const struct letter *letter = event->data;
    struct weft_agent *agent = weft_agent_find(here, letter->agent);
    if (!agent)
        forward(here, event);
    else if (letter->kind == MEETING)
        meet(here, letter, agent);
    else
        letter->call(here, agent, letter + 1);
}

void letters_translate(struct event *event, const struct translator *translator)
{
    const size_t field = event->type == TYPE_UPDATE ? 0 : offsetof(struct letter, call);
    translate_callback(translator, (char *)(event + 1) + field);
}
