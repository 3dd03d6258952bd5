#include "cli/child.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/print.h"
#include "cli/progress.h"
#include "scheduler/waiting.h"

enum { POLL_MILLISECONDS = 50 };

/* The child writes a byte to the pulse whenever it has made progress. */
struct child {
    int pulse;
    struct weft_watcher shown;
};

static void on_note(void *context, const char *text)
{
    const struct child *child = context;
    child->shown.note(child->shown.context, text);
}

static void on_progress(void *context, const struct weft_progress *progress)
{
    const struct child *child = context;
    if (write(child->pulse, "", 1) == 1 && child->shown.progress)
        child->shown.progress(child->shown.context, progress);
}

pid_t child_fork(void)
{
    const pid_t parent = getpid();
    fflush(NULL);
    const pid_t process = fork();
    if (process != 0)
        return process;
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() != parent)
        _exit(WEFT_INTERRUPTED);
    signal(SIGINT, SIG_IGN);
    signal(SIGTERM, SIG_IGN);
    signal(SIGHUP, SIG_IGN);
    return 0;
}

WEFT_NORETURN static void be_child(struct child *child, isolated_job *job, void *data)
{
    const int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    if (nowhere >= 0)
        dup2(nowhere, STDOUT_FILENO);
    job(data, &(struct weft_watcher){on_note, on_progress, child});
    progress_erase(child->shown.context);
    _exit(0);
}

/* WEFT_OK once the child has closed its end, or else why it is to be killed. */
static enum weft_status feel_pulse(const struct weft_run *run, int pulse, double patience,
                                   struct message *why)
{
    for (double heard = clock_seconds(); clock_seconds() - heard < patience;) {
        if (atomic_load(&run->interrupt)) {
            message_add(why, "interrupted");
            return WEFT_INTERRUPTED;
        }
        const double before = clock_seconds();
        char beats[64];
        if (poll(&(struct pollfd){.fd = pulse, .events = POLLIN}, 1, POLL_MILLISECONDS) > 0) {
            if (read(pulse, beats, sizeof beats) == 0)
                return WEFT_OK;
            heard = clock_seconds();
        } else if (clock_seconds() - before > 1) {
            heard = clock_seconds(); /* both were suspended, as by Ctrl-Z */
        }
    }
    message_add(why,
                "no progress for %s; look for an endless loop or wait, or raise --event-timeout",
                figure_of_seconds(patience).text);
    return WEFT_MODEL_FAILED;
}

int child_reap(pid_t process)
{
    int status = 0;
    while (waitpid(process, &status, 0) < 0 && errno == EINTR)
        ;
    return status;
}

enum weft_status child_explain_end(int status, struct message *why)
{
    if (WIFEXITED(status)) {
        message_add(why, "the model ended the process with status %d; use weft_fail, not exit",
                    WEXITSTATUS(status));
    } else if (WTERMSIG(status) == SIGKILL) {
        message_add(why, "the run was killed, perhaps for want of memory; make it smaller");
        return WEFT_NO_RESOURCES;
    } else {
        message_add(why,
                    "the process crashed (%s); look for a bad pointer in setup, or for a write "
                    "outside a block",
                    strsignal(WTERMSIG(status)));
    }
    return WEFT_MODEL_FAILED;
}

static enum weft_status cannot_start(struct message *why)
{
    message_add(why, "cannot start a process: %s; raise the limit, or end some", strerror(errno));
    return WEFT_NO_RESOURCES;
}

static enum weft_status await_child(const struct weft_run *run, pid_t process, int pulse,
                                    double patience, struct message *why)
{
    const enum weft_status verdict = feel_pulse(run, pulse, patience, why);
    if (verdict != WEFT_OK)
        kill(process, SIGKILL);
    const int status = child_reap(process);
    return verdict == WEFT_OK && status != 0 ? child_explain_end(status, why) : verdict;
}

enum weft_status child_run(const struct weft_run *run, isolated_job *job, void *data,
                           double patience, struct message *why)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return cannot_start(why);
    struct progress_bar bar = {0};
    struct child child = {ends[1], progress_watcher(&bar)};
    if (run->options.quiet)
        child.shown.progress = NULL;
    const pid_t process = child_fork();
    if (process == 0)
        be_child(&child, job, data);
    enum weft_status status = process < 0 ? cannot_start(why) : WEFT_OK;
    close(ends[1]);
    if (status == WEFT_OK)
        status = await_child(run, process, ends[0], patience, why);
    close(ends[0]);
    bar.drawn = status != WEFT_OK && child.shown.progress;
    progress_erase(&bar);
    return status;
}
