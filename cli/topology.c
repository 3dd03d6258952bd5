/* weft topology: describes a topology file, and finds a shortest path in it. */
#include <stdio.h>
#include <stdlib.h>

#include <cjson/cJSON.h>

#include "abm/topology/topology.h"
#include "cli/commands.h"
#include "cli/print.h"

/* A topology lives in a run, so the work is done in the `setup` of a model with no events. */
static struct {
    const char *file, *from, *to;
    cJSON *answer;
    bool is_incomplete; /* for want of memory */
} request;

static void add(cJSON *parent, const char *key, cJSON *item)
{
    if (key ? cJSON_AddItemToObject(parent, key, item) : cJSON_AddItemToArray(parent, item))
        return;
    cJSON_Delete(item);
    request.is_incomplete = true;
}

/* cJSON would round the largest counts. */
static void add_count(const char *key, uint64_t count)
{
    char text[24];
    snprintf(text, sizeof text, "%llu", (unsigned long long)count);
    add(request.answer, key, cJSON_CreateRaw(text));
}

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

static void add_path(struct weft_setup *setup, const struct weft_topology *topology)
{
    const uint32_t from = region_named(setup, topology, request.from);
    const uint32_t to = region_named(setup, topology, request.to);
    const uint32_t length = weft_topology_path(NULL, topology, from, to, NULL, 0);
    uint32_t *regions = weft_setup_alloc(setup, length * sizeof *regions);
    weft_topology_path(NULL, topology, from, to, regions, length);

    const double cost = weft_topology_path_cost(NULL, topology, from, to);
    add(request.answer, "cost", length ? cJSON_CreateNumber(cost) : cJSON_CreateNull());
    cJSON *path = cJSON_CreateArray();
    for (uint32_t i = 0; i < length; i++) {
        const char *name = weft_topology_name(topology, regions[i]);
        add(path, NULL, name ? cJSON_CreateString(name) : cJSON_CreateNumber(regions[i]));
    }
    add(request.answer, "path", path);
}

static void answer(struct weft_setup *setup)
{
    const struct weft_topology *topology = weft_topology_read(setup, request.file);
    cJSON_Delete(request.answer);
    request.answer = cJSON_CreateObject();
    add_count("regions", topology->shape.regions);
    add_count("edges", topology->listed_edges);
    add_count("distinct_edges", topology->distinct_edges);
    add_count("obstacles", topology->blocked_count);
    add(request.answer, "directed", cJSON_CreateBool(topology->is_directed));
    if (request.from)
        add_path(setup, topology);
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

static void print_note(void *context, const char *text)
{
    fprintf(context, "weft: note: %s\n", text);
}

static enum weft_status print_answer(void)
{
    char *text = request.is_incomplete ? NULL : cJSON_Print(request.answer);
    if (!text)
        return complain_of_memory();
    puts(text);
    free(text);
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
    weft_run_watch(run, &(struct weft_watcher){.note = print_note, .context = stderr});
    status = weft_run_execute(run);
    if (status == WEFT_OK)
        status = print_answer();
    else
        complain("%s", weft_run_error(run));
    weft_run_free(run);
    cJSON_Delete(request.answer);
    return status;
}
