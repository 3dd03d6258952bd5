#include "tests/scheduler/balance/scene.h"

#include <math.h>
#include <stdlib.h>

#include "scheduler/balance/numbers.h"

enum { WEIGHT = 16, MOST_WORKERS = 1024 };

static void *zeros(size_t count, size_t size)
{
    void *memory = calloc(count + 1, size);
    if (!memory)
        abort();
    return memory;
}

static double uniform(struct scene *scene)
{
    return (draw_below(&scene->chance, 1U << 30) + 0.5) / (1U << 30);
}

static uint32_t active(const struct scene *scene)
{
    return scene->lps - scene->silent;
}

static uint32_t member_of(struct scene *scene, uint32_t group)
{
    const uint32_t size = scene->starts[group + 1] - scene->starts[group];
    return scene->members[scene->starts[group] + draw_below(&scene->chance, size)];
}

static uint32_t acquaintance(struct scene *scene, uint32_t lp)
{
    if (scene->width) {
        const uint32_t steps[] = {1, scene->width, -1U, -scene->width};
        const uint32_t way = draw_below(&scene->chance, 4), to = lp + steps[way];
        const bool wraps = way % 2 == 0 && to / scene->width != lp / scene->width;
        return to < scene->lps && !wraps ? to : lp;
    }
    uint32_t group = scene->group_of[lp];
    if (scene->groups > 1 && uniform(scene) < 0.05)
        group = (group + 1 + draw_below(&scene->chance, scene->groups - 1)) % scene->groups;
    return member_of(scene, group);
}

void scene_deal(struct scene *scene)
{
    const uint32_t count = active(scene), groups = scene->groups;
    for (uint32_t lp = 0; lp < count; lp++) {
        const uint32_t at = draw_below(&scene->chance, lp + 1);
        scene->members[lp] = scene->members[at];
        scene->members[at] = lp;
    }
    const uint32_t first =
        scene->first_share > 0 ? (uint32_t)(scene->first_share * count) : count / groups;
    scene->starts[1] = first;
    for (uint32_t group = 2; group <= groups; group++)
        scene->starts[group] = first + (count - first) * (group - 1) / (groups - 1);
    for (uint32_t group = 0; group < groups; group++)
        for (uint32_t at = scene->starts[group]; at < scene->starts[group + 1]; at++)
            scene->group_of[scene->members[at]] = group;
    for (uint32_t i = 0; scene->visits > 0 && i < count * SCENE_PARTNERS; i++)
        scene->partners[i] = acquaintance(scene, i / SCENE_PARTNERS);
}

void scene_open(struct scene *scene)
{
    scene->groups += scene->groups == 0;
    scene->seconds = scene->seconds > 0 ? scene->seconds : 1e-6;
    scene->balancer = balancer_new(scene->mode, scene->lps, scene->workers);
    scene->owners = zeros(scene->lps, sizeof *scene->owners);
    scene->costs = zeros(scene->lps, sizeof *scene->costs);
    scene->group_of = zeros(scene->lps, sizeof *scene->group_of);
    scene->members = zeros(scene->lps, sizeof *scene->members);
    scene->starts = zeros(scene->groups, sizeof *scene->starts);
    scene->partners = zeros(scene->lps, SCENE_PARTNERS * sizeof *scene->partners);
    scene->observations = zeros(scene->events, 3 * sizeof *scene->observations);
    scene->samples = zeros(scene->workers, sizeof *scene->samples);
    for (uint32_t lp = 0; lp < scene->lps; lp++) {
        scene->owners[lp] = (uint16_t)((uint64_t)lp * scene->workers / scene->lps);
        scene->costs[lp] = 1;
    }
    scene_deal(scene);
}

void scene_close(struct scene *scene)
{
    balancer_free(scene->balancer);
    free(scene->owners);
    free(scene->costs);
    free(scene->group_of);
    free(scene->members);
    free(scene->starts);
    free(scene->partners);
    free(scene->observations);
    free(scene->samples);
}

static size_t observe_event(struct scene *scene, uint32_t lp, struct observation *seen)
{
    const double speed = scene->owners[lp] == 0 ? 1 + scene->slowness : 1;
    const double seconds = scene->seconds * scene->costs[lp] * speed * (0.5 + uniform(scene));
    size_t count = 0;
    seen[count++] = (struct observation){OBSERVED_EVENT, lp, (float)seconds};
    if (uniform(scene) < scene->visits) {
        const uint32_t slot = lp * SCENE_PARTNERS + draw_below(&scene->chance, SCENE_PARTNERS);
        if (uniform(scene) < 0.005)
            scene->partners[slot] = acquaintance(scene, lp);
        seen[count++] = (struct observation){OBSERVED_VISIT, scene->partners[slot], 0};
    }
    if (uniform(scene) < scene->sends) {
        const uint32_t to = uniform(scene) < scene->twin_share
                                ? member_of(scene, scene->group_of[lp] ^ 1)
                                : acquaintance(scene, lp);
        seen[count++] = (struct observation){OBSERVED_MESSAGE, to, 0};
    }
    return count;
}

struct review scene_observe(struct scene *scene)
{
    uint32_t *drawn = zeros(scene->events, sizeof *drawn);
    size_t ends[MOST_WORKERS + 1] = {0};
    for (uint32_t i = 0; i < scene->events; i++) {
        drawn[i] = draw_below(&scene->chance, active(scene));
        ends[scene->owners[drawn[i]] + 1] += 3;
    }
    for (uint32_t worker = 0; worker < scene->workers; worker++) {
        ends[worker + 1] += ends[worker];
        scene->samples[worker] = (struct sample){scene->observations + ends[worker], 0, WEIGHT};
    }
    for (uint32_t i = 0; i < scene->events; i++) {
        const uint16_t worker = scene->owners[drawn[i]];
        const size_t count = observe_event(scene, drawn[i], scene->observations + ends[worker]);
        ends[worker] += count;
        scene->samples[worker].count += count;
    }
    free(drawn);
    const double period = scene->seconds * WEIGHT * scene->events / scene->workers;
    return (struct review){scene->samples, scene->owners,       period,
                           10 * period,    scene->move_seconds, scene->distances};
}

bool scene_follow(struct scene *scene, const uint16_t *advice)
{
    scene->moved = 0;
    for (uint32_t lp = 0; advice && lp < scene->lps; lp++) {
        if (advice[lp] >= scene->workers)
            abort();
        scene->moved += advice[lp] != scene->owners[lp];
        scene->owners[lp] = advice[lp];
    }
    return advice != NULL;
}

int scene_run(struct scene *scene, int reviews)
{
    int rebinds = 0;
    for (int i = 0; i < reviews; i++) {
        const struct review review = scene_observe(scene);
        rebinds += scene_follow(scene, balancer_review(scene->balancer, &review));
    }
    return rebinds;
}

uint32_t scene_home(const struct scene *scene, uint32_t group)
{
    uint32_t counts[MOST_WORKERS] = {0}, home = 0;
    for (uint32_t at = scene->starts[group]; at < scene->starts[group + 1]; at++) {
        const uint16_t worker = scene->owners[scene->members[at]];
        if (++counts[worker] > counts[home])
            home = worker;
    }
    return home;
}

double scene_recovered(const struct scene *scene)
{
    uint32_t at_home = 0;
    for (uint32_t group = 0; group < scene->groups; group++) {
        const uint32_t home = scene_home(scene, group);
        for (uint32_t at = scene->starts[group]; at < scene->starts[group + 1]; at++)
            at_home += scene->owners[scene->members[at]] == home;
    }
    return (double)at_home / active(scene);
}

double scene_imbalance(const struct scene *scene)
{
    double loads[MOST_WORKERS] = {0}, all = 0, most = 0;
    for (uint32_t lp = 0; lp < active(scene); lp++) {
        all += scene->costs[lp];
        most = fmax(most, loads[scene->owners[lp]] += scene->costs[lp]);
    }
    return most * scene->workers / all;
}
