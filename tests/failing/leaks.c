/* Many runs in one process. A sanitizer's build checks the heap, and the plain one all the rest. */
#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <criterion/criterion.h>

#include "models/bundled.h"
#include "tests/support/simulation.h"

#if !defined(__SANITIZE_THREAD__) && !defined(__SANITIZE_ADDRESS__)
#include <jemalloc/jemalloc.h>
#define HAS_JEMALLOC
#endif

TestSuite(leaks, .init = enter_scratch, .timeout = 240);

enum { WARM_ROUNDS = SLOWDOWN > 1 ? 1 : 3, ROUNDS = SLOWDOWN > 1 ? 1 : 10 };

static const struct {
    const char *model, *settings;
    enum weft_status status;
} kinds[] = {
    {"phold", "lps=8 --until=2 --sync=sequential", WEFT_OK},
    {"phold", "lps=8 --until=2 --sync=optimistic --balance=kmedoids --pin=compact", WEFT_OK},
    {"phold", "lps=8 --until=2 --sync=conservative", WEFT_OK},
    {"phold", "lps=8 --until=2 --sync=shared-queue", WEFT_OK},
    {"synthetic", "regions=4 agents=20 p_share=0.9 access=trap --until=10", WEFT_OK},
    {"segregation", "size=4 agents=10 --until=2 --state=undo", WEFT_OK},
    {"schelling", "size=6 agents=20 --until=1 --measure=all", WEFT_OK},
    {"synthetic", "regions=4 agents=100 payload=1000000 --memory-limit=4M", WEFT_NO_RESOURCES},
    {"phold", "lps=1000000 --memory-limit=4M", WEFT_NO_RESOURCES},
    {"schelling", "size=2 agents=20", WEFT_BAD_INPUT},
    {"crash", "", WEFT_MODEL_FAILED},
};

static void send_one(struct weft_lp *lp)
{
    weft_malloc(lp, 10000);
    weft_send(lp, lp->id, 1, 0, NULL, 0);
}

static void crash(struct weft_lp *lp, const struct weft_event *event)
{
    (void)lp, (void)event;
    abort();
}

static const struct weft_model *model_named(const char *name)
{
    static const struct weft_model crashing = {.name = "crash", .init = send_one, .handle = crash};
    for (const struct weft_model *const *model = bundled_models; *model; model++)
        if (strcmp((*model)->name, name) == 0)
            return *model;
    return &crashing;
}

enum { KINDS = sizeof kinds / sizeof *kinds };

static void run_rounds(size_t rounds)
{
    for (size_t i = 0; i < rounds * KINDS; i++) {
        char settings[200];
        snprintf(settings, sizeof settings, "%s --threads=2 --every=1 --out=out --force",
                 kinds[i % KINDS].settings);
        struct weft_run *run = prepare_run(model_named(kinds[i % KINDS].model), settings);
        if (weft_run_execute(run) != kinds[i % KINDS].status)
            cr_assert_fail("%s: %s", settings, weft_run_error(run));
        weft_run_free(run);
    }
}

struct holdings {
    long descriptors, threads, mappings, addresses, resident, arenas, allocated;
};

static long count_entries(const char *path)
{
    DIR *folder = opendir(path);
    long count = 0;
    while (folder && readdir(folder))
        count++;
    if (folder)
        closedir(folder);
    return count;
}

/* The sum of the numbers that follow `key`, and how many there are. */
static long sum_of(const char *key, long *count)
{
    FILE *file = fopen("/proc/self/smaps", "re");
    long kibibytes = 0;
    *count = 0;
    for (char line[512]; file && fgets(line, sizeof line, file);) {
        if (strncmp(line, key, strlen(key)) == 0) {
            kibibytes += strtol(line + strlen(key), NULL, 10);
            ++*count;
        }
    }
    if (file)
        fclose(file);
    return kibibytes * 1024;
}

static struct holdings take_stock(void)
{
    struct holdings held = {.descriptors = count_entries("/proc/self/fd"),
                            .threads = count_entries("/proc/self/task")};
#ifdef HAS_JEMALLOC
    unsigned arenas = 0;
    size_t allocated = 0;
    mallctl("thread.tcache.flush", NULL, NULL, NULL, 0);
    mallctl("arena.4096.purge", NULL, NULL, NULL, 0); /* all of them */
    mallctl("epoch", NULL, NULL, &(uint64_t){1}, sizeof(uint64_t));
    mallctl("arenas.narenas", &arenas, &(size_t){sizeof arenas}, NULL, 0);
    mallctl("stats.allocated", &allocated, &(size_t){sizeof allocated}, NULL, 0);
    held.arenas = arenas;
    held.allocated = (long)allocated;
#endif
    held.addresses = sum_of("Size:", &held.mappings);
    held.resident = sum_of("Rss:", &held.mappings);
    return held;
}

Test(leaks, runs_of_every_kind_and_ending_leave_nothing_behind)
{
    run_rounds(WARM_ROUNDS);
    const struct holdings before = take_stock();
    run_rounds(ROUNDS);
    const struct holdings after = take_stock();
    cr_expect_eq(after.descriptors, before.descriptors);
    cr_expect_leq(after.threads, before.threads);
    if (SLOWDOWN > 1)
        return;
    cr_expect_eq(after.arenas, before.arenas);
    cr_expect_lt(after.mappings - before.mappings, ROUNDS);
    cr_expect_lt(after.addresses - before.addresses, ROUNDS * (2L << 20));
    cr_expect_lt(after.resident - before.resident, 4 << 20);
    /* prepare_run keeps a copy of the settings. */
    cr_expect_lt(after.allocated - before.allocated, 256L * ROUNDS * KINDS);
}
