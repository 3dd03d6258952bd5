/* RootsimInit and RootsimRun. */
#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include "compat/rootsim/log.h"
#include "compat/rootsim/lps.h"
#include "compat/rootsim/options.h"

static const struct simulation_configuration *const configured = &session.configuration;
static const struct simulation_configuration UNCONFIGURED = {0};

/* Whoever sets it owns the session, and clearing it publishes what they changed. */
static atomic_flag is_busy = ATOMIC_FLAG_INIT;

static bool take_session(const char *function)
{
    return !atomic_flag_test_and_set(&is_busy) ||
           log_error(&UNCONFIGURED, "%s: a run is under way; wait until RootsimRun has returned",
                     function);
}

static int leave_session(bool has_succeeded)
{
    atomic_store_explicit(&session.is_stop_wanted, false, memory_order_relaxed);
    atomic_flag_clear(&is_busy);
    return has_succeeded ? 0 : -1;
}

static bool check(const struct simulation_configuration *given)
{
    if (!given)
        return log_error(&UNCONFIGURED, "RootsimInit: got NULL; give a configuration");
    if (given->lps == 0 || given->lps >= WEFT_MAX_LPS)
        return log_error(given, "RootsimInit: lps is %" PRIu64 "; give a number from 1 to %d",
                         given->lps, WEFT_MAX_LPS - 1);
    if (!given->dispatcher)
        return log_error(given, "RootsimInit: dispatcher is NULL; give the event handler");
    if (!given->committed)
        return log_error(given, "RootsimInit: committed is NULL; give a function, which may "
                                "always return false");
    if (!(given->termination_time >= 0))
        return log_error(given, "RootsimInit: termination_time is %g; give a time, or 0 for none",
                         given->termination_time);
    return true;
}

int RootsimInit(const struct simulation_configuration *configuration)
{
    if (!take_session("RootsimInit"))
        return -1;
    const bool is_sound = check(configuration);
    session.configuration = is_sound ? *configuration : UNCONFIGURED;
    return leave_session(is_sound);
}

static void print_note(void *context, const char *text)
{
    (void)context;
    log_line(configured, LOG_WARN, "%s", text);
}

static void print_progress(void *context, const struct weft_progress *progress)
{
    double *shown_at = context;
    if (progress->seconds < *shown_at + 1)
        return;
    *shown_at = progress->seconds;
    log_line(configured, LOG_INFO, "at time %g after %.0f s", progress->now, progress->seconds);
}

static const char *reason_of(const struct weft_summary *summary)
{
    if (session.have_all_agreed)
        return "agreed";
    return summary->end_time == SIMTIME_MAX ? "drained" : summary->stop_reason;
}

/* Only whole numbers, which no locale changes. */
static void write_statistics(FILE *file, const struct weft_summary *summary)
{
    (void)fprintf(file,
                  "{\"stop_reason\": \"%s\", \"kernel\": \"%s\", \"workers\": %u, "
                  "\"committed_events\": %" PRIu64 ", \"rollbacks\": %" PRIu64
                  ", \"setup_microseconds\": %.0f, \"run_microseconds\": %.0f, "
                  "\"peak_rss_bytes\": %" PRIu64 "}\n",
                  reason_of(summary), summary->kernel, summary->workers,
                  summary->committed_events - session.own_events, summary->rollbacks,
                  1e6 * summary->setup_seconds, 1e6 * summary->run_seconds,
                  summary->peak_rss_bytes);
}

static bool execute(struct weft_run *run)
{
    double shown_at = 0;
    session.is_finishing = false;
    session.own_events = 0;
    weft_run_watch(run, &(struct weft_watcher){print_note, print_progress, &shown_at});
    if (weft_run_execute(run) != WEFT_OK)
        return log_error(configured, "%s", weft_run_error(run));
    const struct weft_summary *summary = weft_run_summary(run);
    log_line(configured, LOG_INFO, "%" PRIu64 " events in %.3f s on %u thread%s (%s)",
             summary->committed_events - session.own_events, summary->run_seconds, summary->workers,
             summary->workers == 1 ? "" : "s", reason_of(summary));
    return true;
}

static bool refuse_statistics(void)
{
    return log_error(configured, "stats_file: cannot write %s.json: %s; give another name, or NULL",
                     configured->stats_file, strerrordesc_np(errno));
}

/* Leaves an earlier run's file as it is, and makes none. */
static bool can_write(const char *path)
{
    const bool is_new = access(path, F_OK) != 0;
    FILE *file = fopen(path, "ae");
    return file && fclose(file) == 0 && (!is_new || unlink(path) == 0);
}

static bool save_statistics(const char *path, const struct weft_summary *summary)
{
    FILE *file = fopen(path, "we");
    if (file)
        write_statistics(file, summary);
    return file && fclose(file) == 0;
}

static bool execute_with_statistics(struct weft_run *run)
{
    char *path = NULL;
    if (asprintf(&path, "%s.json", configured->stats_file) < 0)
        return refuse_statistics();
    const bool has_run = (can_write(path) || refuse_statistics()) && execute(run) &&
                         (save_statistics(path, weft_run_summary(run)) || refuse_statistics());
    free(path);
    return has_run;
}

static bool simulate(void)
{
    if (!configured->dispatcher)
        return log_error(configured, "RootsimRun: there is no configuration; call RootsimInit "
                                     "first, and check that it returns 0");
    if (atomic_load_explicit(&session.is_misused, memory_order_relaxed))
        return false;
    struct weft_run *run = weft_run_new(&rootsim_model);
    if (!run)
        return log_error(configured, "the system is out of memory");
    const bool has_run = options_apply(run, configured) &&
                         (configured->stats_file ? execute_with_statistics(run) : execute(run));
    weft_run_free(run);
    return has_run;
}

int RootsimRun(void)
{
    if (!take_session("RootsimRun"))
        return -1;
    const bool has_run = simulate();
    const bool is_misused =
        atomic_exchange_explicit(&session.is_misused, false, memory_order_relaxed);
    return leave_session(has_run && !is_misused);
}
