/* Random models with random options, each against its sequential run. A number decides the whole
 * combination. `make stress` runs many; see stress.sh. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include <criterion/criterion.h>

#include "tests/agents/random_agents_model.h"
#include "tests/bridge/threads.h"
#include "tests/kernel/random_model.h"
#include "tests/steps/mixture.h"

extern const struct weft_model bank_model;

TestSuite(stress, .init = enter_scratch);

enum { HANG_SECONDS = 120 };

struct combination {
    const struct weft_model *model;
    const char *settings, *options;
    bool is_stepped, has_lookahead, has_limit;
    uint32_t ranks;
};

#define ONE_OF(random, ...) \
    ((const char *const[]){ \
        __VA_ARGS__})[weft_index(random, sizeof((const char *[]){__VA_ARGS__}) / sizeof(char *))]

static struct combination draw_events(struct weft_random *random, uint64_t number)
{
    const bool has_lookahead = weft_index(random, 3) == 0;
    return (struct combination){
        .model = &random_model,
        .settings = text_of("%s fail=%s lookahead=%s", random_settings(number, 2000),
                            ONE_OF(random, "0", "0", "0", "0.0005"),
                            has_lookahead ? ONE_OF(random, "0.01", "0.25", "1") : "0"),
        .has_lookahead = has_lookahead,
    };
}

static struct combination draw_bank(struct weft_random *random, uint64_t number)
{
    const uint32_t banks = 2 + weft_index(random, 20);
    const char *memo = ONE_OF(random, "8", "100", "3000", "9000");
    const char *padding = ONE_OF(random, "0", "0", "3000");
    const char *ties = ONE_OF(random, "false", "false", "true");
    return (struct combination){
        .model = &bank_model,
        .settings = text_of("banks=%u memo=%s padding=%s ties=%s access=%s --until=%u --seed=%lu",
                            banks, memo, padding, ties, ONE_OF(random, "explicit", "trap", "mixed"),
                            10 + 100 / banks, number),
    };
}

static struct combination draw_model(struct weft_random *random, uint64_t number)
{
    switch (weft_index(random, 8)) {
    case 0:
    case 1:
        return (struct combination){.model =
                                        number % 3 ? &random_agents_model : &random_sharers_model,
                                    .settings = random_agents_settings(number, 40)};
    case 2:
    case 3:
        return draw_bank(random, number);
    case 4:
        return (struct combination){.model = model_of_stage(random_stage(number)),
                                    .settings = text_of("--seed=%lu", number),
                                    .is_stepped = true};
    default:
        return draw_events(random, number);
    }
}

static const char *draw_kernel(struct weft_random *random, const struct combination *combination)
{
    const bool is_free = combination->ranks == 1 && !combination->model->shares;
    if (is_free && combination->has_lookahead && weft_index(random, 2))
        return "--sync=conservative";
    if (is_free && weft_index(random, 5) == 0)
        return "--sync=shared-queue";
    const char *sync = ONE_OF(random, "auto", "optimistic");
    return text_of("--sync=%s --balance=%s --balance-period=0.001", sync,
                   ONE_OF(random, "auto", "auto", "none", "granulate", "kmedoids"));
}

static struct combination draw_combination(uint64_t number)
{
    static const uint32_t THREADS[] = {1, 2, 2, 3, 3, 5, 8, 16};
    struct weft_random random = weft_random_stream(number, UINT64_MAX);
    struct combination drawn = draw_model(&random, number);
    const bool crosses = !drawn.is_stepped && !drawn.model->shares && weft_index(&random, 3) == 0;
    drawn.ranks = crosses ? 2 + weft_index(&random, 3) : 1;
    drawn.has_limit = weft_index(&random, 4) == 0;
    const uint32_t threads = THREADS[weft_index(&random, crosses ? 5 : 8)];
    const char *kernel = draw_kernel(&random, &drawn);
    const char *state = drawn.is_stepped ? "auto" : ONE_OF(&random, "auto", "copy", "undo");
    const char *shake = ONE_OF(&random, "", " --shake");
    const uint32_t kilobytes = 300 * threads + (1500U << weft_index(&random, 4));
    drawn.options = text_of("--threads=%u %s --state=%s%s%s", threads, kernel, state, shake,
                            drawn.has_limit ? text_of(" --memory-limit=%uK", kilobytes) : "");
    return drawn;
}

static const char *running;

static void report_hang(int signal)
{
    (void)signal;
    (void)!write(STDERR_FILENO, "no end to ", 10);
    (void)!write(STDERR_FILENO, running, strlen(running));
    _exit(1);
}

/* A limit may be too low for the model itself. That must then be said, and is no difference. */
static bool was_cut_short(const struct combination *combination, struct result result)
{
    return combination->has_limit && result.status == WEFT_NO_RESOURCES &&
           strstr(result.error, "memory limit");
}

Test(stress, random_combinations_give_the_sequential_result)
{
    const char *asked = getenv("WEFT_STRESS"); /* NOLINT(concurrency-mt-unsafe) */
    char *rest = NULL;
    const uint64_t first = asked ? strtoull(asked, &rest, 10) : 1;
    const uint64_t count = asked ? strtoull(rest, NULL, 10) : 12 + 60 / SLOWDOWN;
    uint64_t rollbacks = 0, cut_short = 0;
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = report_hang}, NULL);
    for (uint64_t number = first; number < first + count; number++) {
        const struct combination drawn = draw_combination(number);
        const char *all = text_of("%s %s", drawn.settings, drawn.options);
        running = text_of("combination %lu: %s on %u ranks, %s\n", number, drawn.model->name,
                          drawn.ranks, all);
        alarm(HANG_SECONDS);
        const struct result oracle = run_model(drawn.model, "%s --sync=sequential", drawn.settings);
        cr_assert(oracle.status == WEFT_OK || strstr(drawn.settings, "fail=0.0"), "%s%s", running,
                  oracle.error);
        const struct result result = drawn.ranks > 1 ? run_on_ranks(drawn.model, drawn.ranks, all)
                                                     : run_model(drawn.model, "%s", all);
        if (was_cut_short(&drawn, result))
            cut_short++;
        else
            assert_same_result(oracle, result, running);
        rollbacks += result.summary.rollbacks;
    }
    alarm(0);
    cr_assert(count < 10 || (rollbacks > 0 && cut_short < count / 4));
    if (asked) /* Criterion would fail for a warning, and hide a note */
        fprintf(stderr, "%lu from %lu: %lu rollbacks, %lu cut short by their limit\n", count, first,
                rollbacks, cut_short);
}
