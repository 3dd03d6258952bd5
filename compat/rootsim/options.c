#include "compat/rootsim/options.h"

#include <string.h>

#include "compat/rootsim/log.h"

#define VARIABLE "WEFT_ROOTSIM_OPTIONS"

/* The others are about tables, or would let a kernel start again and so repeat LP_INIT. */
static const char *const ALLOWED[] = {"threads", "seed",          "balance",      "pin",
                                      "shake",   "event-timeout", "memory-limit", NULL};

static bool is_allowed(const char *word)
{
    for (const char *const *name = ALLOWED; *name; name++)
        if (strncmp(word, "--", 2) == 0 && strcmp(word + 2, *name) == 0)
            return true;
    return false;
}

static bool apply_word(struct weft_run *run, const struct simulation_configuration *configuration,
                       char *word)
{
    char *value = word;
    strsep(&value, "=");
    if (!is_allowed(word) || (!value && strcmp(word, "--shake") != 0))
        return log_error(configuration,
                         VARIABLE ": cannot use '%s'; give --threads=N, --seed=N, "
                                  "--balance=POLICY, --pin=LAYOUT, --event-timeout=SECONDS, "
                                  "--memory-limit=SIZE or --shake",
                         word);
    return weft_run_option(run, word + 2, value ? value : "true") == WEFT_OK ||
           log_error(configuration, VARIABLE ": %s", weft_run_error(run));
}

static bool apply_environment(struct weft_run *run,
                              const struct simulation_configuration *configuration)
{
    const char *text = getenv(VARIABLE);
    char *words = strdup(text ? text : "");
    if (!words)
        return log_error(configuration, "the system is out of memory");
    bool is_sound = true;
    char *rest = NULL;
    for (char *word = strtok_r(words, " \t\n", &rest); word && is_sound;
         word = strtok_r(NULL, " \t\n", &rest))
        is_sound = apply_word(run, configuration, word);
    free(words);
    return is_sound;
}

bool options_apply(struct weft_run *run, const struct simulation_configuration *configuration)
{
    weft_run_option(run, "event-timeout", "0");
    weft_run_option(run, "pin", configuration->core_binding ? "spread" : "none");
    weft_run_option(run, "sync", configuration->serial ? "sequential" : "auto");
    if (!configuration->serial && (configuration->n_threads || configuration->lps == 1)) {
        char threads[16];
        (void)snprintf(threads, sizeof threads, "%u",
                       configuration->lps == 1 ? 1 : configuration->n_threads);
        if (weft_run_option(run, "threads", threads) != WEFT_OK)
            return log_error(configuration, "n_threads: %s", weft_run_error(run));
    }
    return apply_environment(run, configuration);
}
