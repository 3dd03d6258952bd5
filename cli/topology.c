/* weft topology: describes a topology file, and finds a shortest path in it. */
#include <stdio.h>
#include <string.h>

#include "abm/topology/topology.h"
#include "cli/commands.h"
#include "cli/print.h"
#include "cli/progress.h"
#include "engine/run/json_value.h"

/* A topology lives in a run, so the work is done in the `setup` of a model with no events. */
static struct {
    const char *file, *from, *to;
    cJSON *answer;
    bool is_whole; /* unless memory ran out */
} request;

static uint32_t region_named(struct weft_setup *setup, const struct weft_topology *topology,
                             const char *name)
{
    const uint32_t region = weft_topology_find(topology, name);
    if (region != WEFT_NOWHERE)
        return region;
    if (topology->names)
        weft_setup_reject(setup,
                          "%s: there is no node '%.80s'; use the file's ids, such as '%.80s'",
                          request.file, name, weft_topology_name(topology, 0));
    weft_setup_reject(setup, "%s: there is no region '%.80s'; give a number from 0 to %u%s",
                      request.file, name, topology->shape.regions - 1,
                      topology_is_grid(topology) ? ", or x,y" : "");
}

static bool put_path(struct weft_setup *setup, const struct weft_topology *topology)
{
    const uint32_t from = region_named(setup, topology, request.from);
    const uint32_t to = region_named(setup, topology, request.to);
    const uint32_t length = weft_topology_path(NULL, topology, from, to, NULL, 0);
    uint32_t *regions = weft_setup_alloc(setup, length * sizeof *regions);
    weft_topology_path(NULL, topology, from, to, regions, length);

    const double cost = weft_topology_path_cost(NULL, topology, from, to);
    bool done = length ? json_put_real(request.answer, "cost", cost)
                       : json_put(request.answer, "cost", cJSON_CreateNull());
    cJSON *path = cJSON_AddArrayToObject(request.answer, "path");
    for (uint32_t i = 0; done && i < length; i++) {
        const char *name = weft_topology_name(topology, regions[i]);
        done = name ? json_put_text(path, NULL, name) : json_put_count(path, NULL, regions[i]);
    }
    return done && path;
}

static void answer(struct weft_setup *setup)
{
    const struct weft_topology *topology = weft_topology_read(setup, request.file);
    cJSON_Delete(request.answer);
    cJSON *object = request.answer = cJSON_CreateObject();
    request.is_whole = json_put_count(object, "regions", topology->shape.regions) &&
                       json_put_count(object, "edges", topology->listed_edges) &&
                       json_put_count(object, "distinct_edges", topology->distinct_edges) &&
                       json_put_count(object, "obstacles", topology->blocked_count) &&
                       json_put(object, "directed", cJSON_CreateBool(topology->is_directed)) &&
                       (!request.from || put_path(setup, topology));
}

static void handle(struct weft_lp *lp, const struct weft_event *event)
{
    weft_fail(lp, "an event of type %u came, though none was sent", event->type);
}

static enum weft_status read_words(char *const *words)
{
    static const char usage[] = "use: weft topology FILE [--path FROM TO]";
    for (; *words; words++) {
        if (strcmp(*words, "--path") == 0) {
            if (request.from || !words[1] || !words[2])
                return complain("--path takes two regions, once; %s", usage);
            request.from = *++words;
            request.to = *++words;
        } else if (request.file || strncmp(*words, "--", 2) == 0) {
            return complain("'%.80s' is not expected here; %s", *words, usage);
        } else {
            request.file = *words;
        }
    }
    return request.file ? WEFT_OK : complain("name a topology file; %s", usage);
}

static enum weft_status print_answer(void)
{
    char *text = request.is_whole ? json_print(request.answer) : NULL;
    if (!text)
        return complain_of_memory();
    puts(text);
    cJSON_free(text);
    return finish_output();
}

enum weft_status topology_command(char *const *words)
{
    static const struct weft_model model = {.name = "topology", .setup = answer, .handle = handle};
    enum weft_status status = read_words(words);
    if (status != WEFT_OK)
        return status;
    struct weft_run *run = weft_run_new(&model);
    if (!run)
        return complain_of_memory();
    struct progress_bar bar = {0};
    struct weft_watcher watcher = progress_watcher(&bar);
    watcher.progress = NULL;
    weft_run_watch(run, &watcher);
    status = weft_run_execute(run);
    if (status == WEFT_OK)
        status = print_answer();
    else
        complain("%s", weft_run_error(run));
    weft_run_free(run);
    cJSON_Delete(request.answer);
    return status;
}
