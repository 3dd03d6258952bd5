/* What cross-state access refuses, and what it does at its limits. */
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include <criterion/criterion.h>

#include "tests/support/simulation.h"

TestSuite(sharing_rules, .init = enter_scratch);

enum deed {
    COUNT,
    LINKED,
    ELEMENT,
    SHARE_TO_SELF,
    HAND_BACK,
    CHECK,
    SHARE_STATE,
    SHARE_NOWHERE,
    PASS_RAW
};
enum { OFFER, USE, RETURN };
enum { NODES = 100 };

struct params {
    enum deed deed;
    uint32_t pages, rounds, idle;
};

struct node {
    uint64_t count;
    struct node *next; /* the owner's own pointer */
};

struct state {
    char *own, *theirs;
    uint32_t rounds;
};

static size_t stride(void)
{
    return 2 * (size_t)sysconf(_SC_PAGESIZE);
}

static void init(struct weft_lp *lp)
{
    const struct params *params = lp->params;
    struct state *state = lp->state;
    const size_t size = (params->pages - 1) * stride() + 400;
    const uint32_t next = (lp->id + 1) % lp->lps;
    state->own = weft_malloc(lp, size);
    ((struct node *)state->own)->next = weft_malloc(lp, NODES * sizeof(struct node));
    void *shared = weft_share(lp, params->deed == SHARE_STATE ? lp->state : state->own, size,
                              params->deed == SHARE_NOWHERE ? 9 : next);
    weft_send(lp, params->deed == PASS_RAW ? lp->id : next, 1, OFFER, &shared, sizeof shared);
}

static void use(struct weft_lp *lp, struct state *state)
{
    const struct params *params = lp->params;
    struct node *node = (struct node *)state->theirs;
    if (params->deed == LINKED) {
        node = weft_access(lp, node, sizeof *node);
        node = weft_access(lp, node->next, sizeof *node);
        ++*(uint64_t *)weft_access(lp, &node->count, sizeof node->count);
        node->count *= 3;
        state->own[300] = (char)(state->own[300] * 5 + (char)node->count);
        return;
    }
    if (params->deed == ELEMENT) {
        struct node *header = weft_access(lp, node, sizeof *node);
        uint64_t *element = weft_access(lp, header + 1 + header->count++ % 7, sizeof *element);
        *element += header->count;
        state->own[300] = (char)(state->own[300] * 5 + (char)*element);
        return;
    }
    if (params->deed == SHARE_TO_SELF) {
        uint64_t *count =
            weft_share(lp, &node->next[state->rounds % NODES].count, sizeof *count, lp->id);
        node->count = node->count * 3 + ++*count;
        return;
    }
    for (size_t page = 0; page < params->pages; page++)
        ((struct node *)(state->theirs + page * stride()))->count++;
    WEFT_CHECK(lp, params->deed != CHECK || node->count < 5, "it has been %lu times", node->count);
}

static void handle(struct weft_lp *lp, const struct weft_event *event)
{
    const struct params *params = lp->params;
    struct state *state = lp->state;
    if (event->type == RETURN) {
        state->own = weft_realloc(lp, *(void *const *)event->data, 50000);
        return;
    }
    if (event->type == OFFER)
        state->theirs = *(char *const *)event->data;
    if (state->rounds % (params->idle + 1) == 0)
        use(lp, state);
    if (++state->rounds < params->rounds)
        weft_send(lp, lp->id, weft_exponential(lp->random, 1), USE, NULL, 0);
    if (state->rounds == params->rounds && params->deed == HAND_BACK) {
        const uint32_t owner = (lp->id + lp->lps - 1) % lp->lps;
        void *back = weft_share(lp, state->theirs, 1, owner);
        weft_send(lp, owner, 1, RETURN, &back, sizeof back);
    }
}

static void finish(struct weft_lp *lp)
{
    const struct params *params = lp->params;
    const struct state *state = lp->state;
    uint64_t total = ((const struct node *)state->own)->next->count + (uint64_t)state->own[300];
    for (size_t page = 0; page < params->pages; page++)
        total += ((const struct node *)(state->own + page * stride()))->count;
    WEFT_ROW(lp, 0, total);
}

static void setup(struct weft_setup *setup)
{
    setup->lps = 3;
}

static const struct weft_model model = {
    .name = "ring",
    .params =
        (const struct weft_param[]){
            WEFT_CHOICE(struct params, deed,
                        "count|linked|element|share_to_self|hand_back|check|share_state|share_"
                        "nowhere|pass_raw",
                        "what guests do"),
            WEFT_INTEGER(struct params, pages, 1, 1, 1e6, "that each touches"),
            WEFT_INTEGER(struct params, rounds, 20, 1, 1e6, "events of each"),
            WEFT_INTEGER(struct params, idle, 0, 0, 1e6, "events between two touches"),
            {0},
        },
    .params_size = sizeof(struct params),
    .tables = (const struct weft_table[]){{"totals", "total", "of each LP"}, {0}},
    .state_size = sizeof(struct state),
    .shares = true,
    .setup = setup,
    .init = init,
    .handle = handle,
    .finish = finish,
};

Test(sharing_rules, pointers_may_be_followed_worked_out_and_handed_back)
{
    static const char *const DEEDS[] = {"linked", "element", "share_to_self", "hand_back"};
    for (size_t i = 0; i < sizeof DEEDS / sizeof *DEEDS; i++) {
        const struct result result = run_everywhere(&model, "deed=%s rounds=200", DEEDS[i]);
        cr_assert_eq(result.status, WEFT_OK, "%s", result.error);
        cr_assert(result.summary.rollbacks > 0);
    }
}

Test(sharing_rules, a_check_on_shared_memory_fails_every_kernel_alike)
{
    expect_contains(run_everywhere(&model, "deed=check").error, "it has been 5 times");
}

Test(sharing_rules, misuse_is_named)
{
    expect_contains(run_everywhere(&model, "deed=share_state").error,
                    "LP 0 at time 0, in init: weft_share got memory that is not from weft_malloc");
    expect_contains(run_everywhere(&model, "deed=share_nowhere").error,
                    "with LP 9, but the LPs are 0 to 2");
    expect_contains(run_model(&model, "deed=pass_raw --threads=2").error,
                    "hand it on with weft_share");

    struct weft_model undeclared = model;
    undeclared.shares = false;
    expect_contains(run_everywhere(&undeclared, " ").error, "needs `.shares = true`");
}

Test(sharing_rules, a_lease_spares_traps_and_lapses)
{
    const char *alone = "--sync=optimistic --threads=1";
    const struct result busy = run_model(&model, "rounds=3000 %s", alone);
    cr_assert(busy.summary.page_faults <= 6 && busy.summary.cross_state_visits >= 8990);

    const struct result rare = run_model(&model, "rounds=3000 idle=999 %s", alone);
    cr_assert(rare.summary.page_faults >= 9 && rare.summary.cross_state_visits < 1000);
}

Test(sharing_rules, an_event_may_touch_more_pages_than_can_be_open)
{
    const char *settings = text_of("pages=%d rounds=2", SLOWDOWN == 1 ? 2500 : 500);
    const struct result oracle = run_model(&model, "%s --threads=1", settings);
    cr_assert_eq(oracle.status, WEFT_OK, "%s", oracle.error);
    assert_same_result(oracle, run_model(&model, "%s --threads=2", settings), settings);
}

Test(sharing_rules, an_address_space_limit_shrinks_the_windows)
{
    if (SLOWDOWN > 1)
        cr_skip_test("a sanitizer needs the address space");
    const struct result oracle = run_model(&model, "--threads=1");
    const struct rlimit limit = {(rlim_t)1 << 30, (rlim_t)1 << 30};
    cr_assert_eq(setrlimit(RLIMIT_AS, &limit), 0);
    const struct result result = run_model(&model, "--threads=2");
    assert_same_result(oracle, result, "under a limit");
    cr_assert(result.summary.page_faults > 0);
}
