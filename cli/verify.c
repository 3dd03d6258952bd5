/* weft verify */
#include "engine/verify/verify.h"

#include <stdio.h>

#include "cli/arguments.h"
#include "cli/child.h"
#include "cli/commands.h"
#include "cli/print.h"
#include "cli/signals.h"

static void show(const struct weft_run *run, const struct pass *pass)
{
    if (pass->refusal)
        complain("the pass '%s' is left out: %s", pass->name, pass->refusal);
    if (pass->refusal || run->options.quiet)
        return;
    const struct weft_summary *summary = pass->summary;
    printf("  %-14s %s", pass->name, pass->agrees ? "ok, " : "FAILED");
    if (pass->agrees && pass->is_threaded) {
        printf("%u %s", summary->workers, summary->workers == 1 ? "worker" : "workers");
        if (summary->rollbacks)
            printf(" and %s %s", figure_of_count(summary->rollbacks).text,
                   summary->rollbacks == 1 ? "rollback" : "rollbacks");
    } else if (pass->agrees) {
        if (pass->undoes && pass->undone < summary->committed_events)
            printf("%s of ", figure_of_count(pass->undone).text);
        printf("%s %s", figure_of_count(summary->committed_events).text,
               pass->is_stepped ? "agent-steps" : "events");
    }
    if (pass->agrees)
        printf(" in %s", figure_of_seconds(pass->seconds).text);
    putchar('\n');
    flush_output();
}

static enum weft_status execute(struct weft_run *run)
{
    run->owns_process = true;
    signals_attach(run);
    const enum weft_status status = verify(run, &(struct verifier){child_run, show});
    signals_detach();
    if (status != WEFT_OK)
        complain("%s", weft_run_error(run));
    else if (!run->options.quiet)
        printf("%s passes: no rule was seen broken, and the runs agree\n", run->model->name);
    return status;
}

enum weft_status verify_command(char *const *words)
{
    struct weft_run *run = NULL;
    enum weft_status status = arguments_to_run("verify", words, &run);
    if (status == WEFT_OK)
        status = execute(run);
    weft_run_free(run);
    return status;
}

void print_verify_help(void)
{
    print_wrapped(
        "It runs the model sequentially, then with every event undone and redone, then on "
        "several threads. It names the first event that differs or breaks a rule, and "
        "the likely cause. In a stepped model nothing is undone, and each store is checked against "
        "the phase that it is made in.");
    putchar('\n');
    print_wrapped("The options are those of 'weft run --help', except --out, --force, --no-report, "
                  "--shake and --critical-path. "
                  "--sync picks one kernel to compare, in place of all that suit the model.");
    puts("\nExit status: 0 it passes; 1 it fails, differs or breaks a rule; 2 bad usage or\n"
         "input; 3 out of memory; 130 interrupted.");
}
