#include "tests/bridge/threads.h"

#include <pthread.h>
#include <stdlib.h>

#include <criterion/criterion.h>

#include "engine/bridge/ranks.h"
#include "engine/run/run.h"

struct letter {
    struct letter *next;
    struct parcel parcel;
};

struct rank {
    struct transport transport; /* first */
    struct rank *all;
    struct weft_run *run;
    pthread_t thread;
    pthread_mutex_t lock;
    struct letter *letters[CHANNELS], **ends[CHANNELS];
};

static void post(struct transport *transport, uint32_t to, uint32_t tag, void *bytes, size_t size)
{
    struct rank *receiver = &((struct rank *)transport)->all[to];
    struct letter *letter = malloc(sizeof *letter);
    char *ended = realloc(bytes, size + 1);
    if (!letter || !ended)
        abort();
    ended[size] = '\0';
    *letter = (struct letter){NULL, {transport->self, size, ended}};
    pthread_mutex_lock(&receiver->lock);
    *receiver->ends[tag] = letter;
    receiver->ends[tag] = &letter->next;
    pthread_mutex_unlock(&receiver->lock);
}

static bool take(struct transport *transport, uint32_t from, uint32_t tag, struct parcel *parcel)
{
    struct rank *rank = (struct rank *)transport;
    pthread_mutex_lock(&rank->lock);
    struct letter **link = &rank->letters[tag];
    while (*link && from != ANY_RANK && (*link)->parcel.from != from)
        link = &(*link)->next;
    struct letter *letter = *link;
    if (letter) {
        *parcel = letter->parcel;
        *link = letter->next;
        rank->ends[tag] = letter->next ? rank->ends[tag] : link;
    }
    pthread_mutex_unlock(&rank->lock);
    const bool has_come = letter != NULL;
    free(letter);
    return has_come;
}

static bool is_sending(struct transport *transport)
{
    (void)transport;
    return false;
}

static void close_nothing(struct transport *transport)
{
    (void)transport;
}

static void end_test(struct transport *transport, int status)
{
    (void)transport, (void)status;
    abort();
}

static void *be_rank(void *argument)
{
    struct rank *rank = argument;
    rank->run->ranks = ranks_over(&rank->transport);
    weft_run_execute(rank->run);
    ranks_leave(rank->run->ranks);
    return NULL;
}

struct result complete_on_ranks(struct weft_run *const *runs, uint32_t ranks)
{
    /* These ranks share one loader, whose lock TSan cannot see. So hwloc must not load plug-ins
     * while another rank lists the loaded files. */
    setenv("HWLOC_PLUGINS_PATH", "", 1);
    struct rank all[MOST_RANKS];
    for (uint32_t i = 0; i < ranks; i++) {
        all[i] = (struct rank){
            .transport = {i, ranks, 0, post, take, is_sending, close_nothing, end_test},
            .all = all,
            .run = runs[i],
            .lock = PTHREAD_MUTEX_INITIALIZER,
        };
        for (uint32_t channel = 0; channel < CHANNELS; channel++)
            all[i].ends[channel] = &all[i].letters[channel];
    }
    for (uint32_t i = 0; i < ranks; i++)
        cr_assert_eq(pthread_create(&all[i].thread, NULL, be_rank, &all[i]), 0);
    for (uint32_t i = 0; i < ranks; i++)
        pthread_join(all[i].thread, NULL);

    const struct result result = {runs[0]->status, runs[0]->summary,
                                  text_of("%s", weft_run_error(runs[0]))};
    for (uint32_t i = 0; i < ranks; i++) {
        for (uint32_t channel = 0; channel < CHANNELS; channel++)
            cr_assert_null(all[i].letters[channel], "rank %u has left a parcel unread", i);
        weft_run_free(runs[i]);
    }
    return result;
}

struct result run_on_ranks(const struct weft_model *model, uint32_t ranks, const char *settings)
{
    struct weft_run *runs[MOST_RANKS] = {0};
    for (uint32_t i = 0; i < ranks; i++)
        runs[i] = prepare_run(model, settings);
    return complete_on_ranks(runs, ranks);
}

struct result run_on_all_ranks(const struct weft_model *model, const char *settings)
{
    static const struct {
        uint32_t ranks;
        const char *options;
        int most_slowdown; /* of a build that has time for it */
    } VARIANTS[] = {
        {2, "--threads=1 --state=copy", 5},
        {2, "--threads=3 --shake --balance-period=0.002", 1},
        {3, "--threads=2 --shake", 20},
        {5, "--threads=1", 1},
    };
    struct result oracle = run_model(model, "%s --sync=sequential", settings);
    for (size_t i = 0; i < sizeof VARIANTS / sizeof *VARIANTS; i++) {
        if (SLOWDOWN > VARIANTS[i].most_slowdown)
            continue;
        const char *all = text_of("%s %s", settings, VARIANTS[i].options);
        const struct result result = run_on_ranks(model, VARIANTS[i].ranks, all);
        cr_assert_not_null(result.summary.stop_reason, "%s: %s", all, result.error);
        assert_same_result(oracle, result, text_of("%s, on %u ranks", all, VARIANTS[i].ranks));
        oracle.summary.rollbacks += result.summary.rollbacks;
    }
    return oracle;
}
