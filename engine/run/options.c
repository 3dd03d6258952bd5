#include "engine/run/options.h"

#include <math.h>
#include <string.h>

#include "engine/run/config.h"
#include "engine/run/measure_list.h"
#include "engine/run/parameters.h"
#include "engine/run/run.h"
#include "engine/run/suggest.h"
#include "engine/run/value.h"

static bool parse_value(struct weft_run *run, const struct option_row *row, const char *text)
{
    struct message why = {0};
    return value_parse(&row->value, &run->options, text, &why) ||
           run_fail(run, WEFT_BAD_INPUT, "--%s: %s", row->value.name, why.text);
}

static bool parse_config(struct weft_run *run, const struct option_row *row, const char *text)
{
    if (run->place_file)
        return run_fail(run, WEFT_BAD_INPUT,
                        "one config cannot load another; give --config once for each");
    return parse_value(run, row, text) && config_load(run, text);
}

static bool parse_memory_limit(struct weft_run *run, const struct option_row *row, const char *text)
{
    return numeral_to_size(text, &run->options.memory_limit) ||
           run_fail(run, WEFT_BAD_INPUT, "--%s: '%.80s' is not a size; give one such as 512M or 4G",
                    row->value.name, text);
}

static bool parse_every(struct weft_run *run, const struct option_row *row, const char *text)
{
    return parse_value(run, row, text) &&
           (run->options.every > 0 ||
            run_fail(run, WEFT_BAD_INPUT, "--%s: '%.80s' is out of range; give a number above 0",
                     row->value.name, text));
}

static bool parse_measure(struct weft_run *run, const struct option_row *row, const char *text)
{
    return measure_list_check(run, text) && parse_value(run, row, text);
}

#define FIELD(word, field, type)                                                          \
    .name = (word), .kind = WEFT_PARAM_##type, .offset = offsetof(struct options, field), \
    .size = sizeof(((struct options *)0)->field)

/* The words of a choice are in the order of its enum. */
const struct option_row option_rows[] = {
    {{FIELD("config", config, FILE),
      .help = "Read parameters and options from JSON, such as the run.json of an earlier run. The "
              "command line wins."},
     .placeholder = "FILE",
     .unrecorded = true,
     .parse = parse_config},
    {{FIELD("seed", seed, INTEGER), .number = 1, .high = 0x1p64,
      .help = "Seed of the random streams."},
     .placeholder = "N"},
    {{FIELD("until", until, REAL), .low = -INFINITY, .high = INFINITY,
      .help = "End in model time: events before T run, and a last sample is taken at T."},
     .placeholder = "T",
     .automatic = "the model's own"},
    {{FIELD("threads", threads, INTEGER), .number = 1, .low = 1, .high = MAX_WORKERS,
      .help = "Number of workers. Results do not depend on it."},
     .placeholder = "N",
     .keeps_results = true,
     .automatic = "the cores that this process may use"},
    {{FIELD("sync", sync, CHOICE), .text = "auto|sequential|optimistic|conservative|shared-queue",
      .help = "The kernel that keeps events in order."},
     .placeholder = "KERNEL",
     .keeps_results = true},
    {{FIELD("state", state, CHOICE), .text = "auto|copy|undo",
      .help = "How an LP's state is saved for rollback."},
     .placeholder = "MODE",
     .keeps_results = true},
    {{FIELD("balance", balance, CHOICE), .text = "auto|none|granulate|kmedoids",
      .help = "How LPs are regrouped among the workers during the run."},
     .placeholder = "POLICY",
     .keeps_results = true},
    {{FIELD("balance-period", balance_period, REAL), .high = 1e9,
      .help = "Wall time between reviews of which worker has which LP; 0 for automatic."},
     .placeholder = "SECONDS",
     .keeps_results = true},
    {{FIELD("pin", pin, CHOICE), .text = "none|compact|spread",
      .help = "Bind each worker to a CPU, and its memory to that CPU's NUMA node."},
     .placeholder = "LAYOUT",
     .keeps_results = true},
    {{FIELD("vectors", vectors, CHOICE), .text = "auto|none|avx2|avx512",
      .help = "The vector instructions of a stepped model. Results do not depend on them."},
     .placeholder = "SET",
     .keeps_results = true},
    {{FIELD("memory-limit", memory_limit, INTEGER), .high = 0x1p63,
      .help = "Such as 512M. Near it, speculation is cut back; if committed state alone exceeds "
              "it, the run fails."},
     .placeholder = "SIZE",
     .keeps_results = true,
     .automatic = "90% of the machine's or the container's memory",
     .parse = parse_memory_limit},
    {{FIELD("every", every, REAL), .low = -INFINITY, .high = INFINITY,
      .help = "Model time between samples of the measures."},
     .placeholder = "DT",
     .automatic = "the model's own, or a hundredth of the run",
     .parse = parse_every},
    {{FIELD("measure", measure, TEXT), .help = "The measures to compute, or all, or none."},
     .placeholder = "A,B",
     .automatic = "the model's usual set",
     .parse = parse_measure},
    {{FIELD("full-maps", full_maps, FLAG),
      .help = "Write maps for every LP, and maps and pictures at every sample, however large."},
     .placeholder = NULL},
    {{FIELD("out", out, FILE), .help = "Folder for the result tables and run.json."},
     .placeholder = "DIR",
     .automatic = "runs/MODEL-N, the first that is free",
     .unrecorded = true},
    {{FIELD("force", force, FLAG), .help = "Replace an earlier run in that folder."},
     .unrecorded = true},
    {{FIELD("no-report", no_report, FLAG), .help = "Write no report.html."}, .unrecorded = true},
    {{FIELD("quiet", quiet, FLAG), .help = "Print nothing but errors."}, .unrecorded = true},
    {{FIELD("event-timeout", event_timeout, REAL), .number = 60, .high = 1e9,
      .help = "Fail if one event takes longer than this; 0 for no limit."},
     .placeholder = "SECONDS",
     .keeps_results = true},
    {{FIELD("shake", shake, FLAG),
      .help =
          "For testing: delay and undo events, and move LPs, at random. Results do not change."},
     .keeps_results = true},
    {{FIELD("critical-path", critical_path, FLAG),
      .help = "Run on one thread, find how much could go on side by side, and predict the speed-up "
              "on up to 64 workers."},
     .unrecorded = true},
    {.placeholder = NULL},
};

_Static_assert(sizeof option_rows / sizeof *option_rows <= 64, "`given` has a bit for each row");

static uint64_t bit_of(const struct option_row *row)
{
    return UINT64_C(1) << (row - option_rows);
}

static bool spells(const char *typed, const char *name)
{
    for (; *name; typed++, name++)
        if (*typed != *name && !(*typed == '_' && *name == '-'))
            return false;
    return *typed == '\0';
}

const struct option_row *options_find(const char *name)
{
    for (const struct option_row *row = option_rows; row->value.name; row++)
        if (spells(name, row->value.name))
            return row;
    return NULL;
}

void options_reset(struct options *options)
{
    *options = (struct options){0};
    for (const struct option_row *row = option_rows; row->value.name; row++)
        value_reset(&row->value, options);
}

bool options_given_at(const struct options *options, size_t offset)
{
    for (const struct option_row *row = option_rows; row->value.name; row++)
        if (row->value.offset == offset)
            return (options->given & bit_of(row)) != 0;
    return false;
}

static bool refuse_unknown(struct weft_run *run, const char *name)
{
    if (parameters_find(run->model, name))
        return run_fail(run, WEFT_BAD_INPUT,
                        "there is no option --%s; that is a parameter of %s, set as %s=VALUE", name,
                        run->model->name, name);
    struct suggestion suggestion = {.typed = name, .prefix = "--"};
    for (const struct option_row *row = option_rows; row->value.name; row++)
        suggestion_offer(&suggestion, row->value.name);
    return run_fail(run, WEFT_BAD_INPUT, "there is no option --%.80s; %s", name,
                    suggestion_advice(&suggestion));
}

bool options_set(struct weft_run *run, const char *name, const char *text)
{
    const struct option_row *row = options_find(name);
    if (!row)
        return refuse_unknown(run, name);
    if (!text) {
        value_reset(&row->value, &run->options);
        run->options.given &= ~bit_of(row);
        return true;
    }
    run->options.given |= bit_of(row);
    const char *kept = run_copy(run, text);
    return kept && (row->parse ? row->parse : parse_value)(run, row, kept);
}
