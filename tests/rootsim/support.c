#include "tests/rootsim/support.h"

#include <fcntl.h>
#include <unistd.h>

#include <criterion/criterion.h>

bool never_agree(lp_id_t me, const void *state)
{
    (void)me;
    (void)state;
    return false;
}

struct simulation_configuration configure(lp_id_t lps, ProcessEvent_t dispatcher)
{
    return (struct simulation_configuration){
        .lps = lps,
        .n_threads = 2,
        .log_level = LOG_SILENT,
        .stats_file = "statistics",
        .dispatcher = dispatcher,
        .committed = never_agree,
    };
}

struct ending run_rootsim(struct simulation_configuration configuration, const char *options)
{
    const int kept = dup(STDERR_FILENO);
    const int file = open("err", O_WRONLY | O_CREAT | O_TRUNC, 0666);
    cr_assert(kept >= 0 && file >= 0 && dup2(file, STDERR_FILENO) >= 0);
    setenv("WEFT_ROOTSIM_OPTIONS", options, 1);
    RootsimInit(&configuration);
    const int status = RootsimRun();
    dup2(kept, STDERR_FILENO);
    close(kept);
    close(file);
    return (struct ending){status, read_file("err"),
                           status == 0 ? read_json("statistics.json") : NULL};
}

void assert_ended(struct ending ending, const char *reason)
{
    cr_assert(ending.status == 0, "%s", ending.err);
    cr_assert_str_eq(json_text(ending.statistics, "stop_reason"), reason);
}

void assert_refused(struct ending ending, const char *message)
{
    cr_expect(ending.status == -1, "it ran, and did not say: %s", message);
    expect_contains(ending.err, message);
}
