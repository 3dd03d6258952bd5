// Models in C++ that use every macro of the headers. The program runs each into a folder of its name.
#include <cstdio>

#include <weft/agents.h>
#include <weft/demography.h>
#include <weft/run.h>
#include <weft/steps.h>

namespace {

enum Colour { RED, GREEN };

struct Params {
    uint64_t limit;
    double rate;
    bool loud;
    Colour colour;
    const char *label, *file;
};

struct Field {
    uint32_t number;
};

const weft_param params[] = {
    WEFT_INTEGER(Params, limit, 7, 0, UINT64_MAX, "an integer"),
    WEFT_REAL(Params, rate, 2, 0, 10, "a real"),
    WEFT_FLAG(Params, loud, true, "a flag"),
    WEFT_CHOICE(Params, colour, "red|green", "a choice"),
    WEFT_TEXT(Params, label, "text", "a text"),
    WEFT_FILE(Params, file, "a file"),
    {},
};

enum { CELLS, LOOPS };
const weft_table tables[] = {{"cells", "a,b,c,d,e,f,g,h,i,j,k", "one of each type"},
                             {"loops", "region,agents,neighbours,shared", "what the loops saw"},
                             {}};

enum { WAITS };
const weft_measure measures[] = {
    {"waits", nullptr, WEFT_SUM, "fed by events"},
    {"agents", [](weft_lp *here) { return double(weft_agent_count(here)); }, WEFT_MEAN, "sampled"},
    {"spread", [](weft_lp *here) { return double(here->id); }, WEFT_HISTOGRAM(0, 4, 2), "binned"},
    {},
};

void look(weft_lp *here, const void *)
{
    uint32_t agents = 0, neighbours = 0, shared = 0;
    WEFT_FOR_AGENTS(here, agent) {
        agents += agent->size;
    }
    WEFT_FOR_NEIGHBOURS(here, const Field *field) {
        neighbours += field->number;
    }
    WEFT_FOR_SHARED(here, agent) {
        shared += agent->size;
    }
    WEFT_CHECK(here, agents > 0, "region %u is empty", here->id);
    WEFT_OBSERVE(here, WAITS, here->now);
    WEFT_ROW(here, LOOPS, here->id, agents, neighbours, shared);
}

void init(weft_lp *here)
{
    static_cast<Field *>(here->state)->number = here->id;
    weft_agent_share(weft_agent_add(here, 8 * (here->id + 1)), (here->id + 1) % here->lps);
    weft_region_update(here, here->id, 1 + here->id, look, nullptr, 0);
}

void finish(weft_lp *here)
{
    const auto &given = *static_cast<const Params *>(here->params);
    char text[] = "array";
    if (here->id == 0)
        WEFT_ROW(here, CELLS, given.limit, given.rate, given.loud, given.colour, given.label, -1,
                 0.5F, 0.25L, ~0ULL, text, nullptr);
}

void setup_ring(weft_setup *setup)
{
    const weft_shape ring = {.kind = WEFT_TWO_WAY_RING, .regions = 4};
    const weft_regions regions = {.topology = weft_topology_new(setup, &ring),
                                  .published = sizeof(Field)};
    weft_setup_regions(setup, &regions);
    setup->duration = 5;
}

struct Patch {
    double heat;
};

struct Bug {
    weft_turtle turtle;
    double around;
};

enum { BUGS };

void sense(weft_lp *, void *self)
{
    Bug *me = static_cast<Bug *>(self);
    me->around = 0;
    WEFT_FOR(weft_neighbours(weft_patches(), me, 1), const Patch *patch) {
        me->around += patch->heat;
    }
    WEFT_FOR_NEAR(weft_neighbours4(weft_patches(), me, 1), const Patch *patch, away) {
        me->around += 100 * patch->heat * away.x * away.x;
    }
}

void step(weft_lp *world)
{
    weft_ask(weft_patches(), [](weft_lp *, void *self) { static_cast<Patch *>(self)->heat++; });
    weft_diffuse(WEFT_FIELD(Patch, heat), 0, 1);
    weft_ask(weft_turtles(BUGS), sense);
    WEFT_FOR(weft_n_of(weft_turtles(BUGS), 1), Bug *bug) {
        WEFT_ROW(world, 0, weft_count(weft_turtles(BUGS)), bug->around);
    }
}

void setup_space(weft_setup *setup)
{
    static const weft_breed breeds[] = {{"bugs", sizeof(Bug)}, {}};
    const weft_space space = {.width = 8,
                              .height = 8,
                              .wraps = WEFT_TORUS,
                              .patch_size = sizeof(Patch),
                              .breeds = breeds,
                              .step = step};
    weft_setup_space(setup, &space);
    setup->duration = 2;
}

const weft_table bug_tables[] = {{"bugs", "bugs,around", "what the loops saw"}, {}};

const weft_param demography_params[] = {WEFT_DEMOGRAPHY_PARAMS, {}};

bool run(const weft_model &model, const char *name, const char *value)
{
    weft_run *run = weft_run_new(&model);
    weft_run_set(run, name, value);
    weft_run_option(run, "out", model.name);
    weft_run_option(run, "threads", "2");
    const bool is_done = weft_run_execute(run) == WEFT_OK;
    if (!is_done)
        std::fprintf(stderr, "%s\n", weft_run_error(run));
    weft_run_free(run);
    return is_done;
}

} // namespace

WEFT_MODEL(ring_model) = {
    .name = "ring",
    .params = params,
    .params_size = sizeof(Params),
    .tables = tables,
    .measures = measures,
    .state_size = sizeof(Field),
    .shares = true,
    .setup = setup_ring,
    .init = init,
    .finish = finish,
};

WEFT_MODEL(bugs_model) = {
    .name = "bugs",
    .params = params,
    .params_size = sizeof(Params),
    .tables = bug_tables,
    .setup = setup_space,
    .init = [](weft_lp *) { weft_create(BUGS, 5, nullptr); },
};

int main()
{
    weft_model people = {.name = "people",
                         .params = demography_params,
                         .params_size = sizeof(weft_demography),
                         WEFT_DEMOGRAPHY};
    people.setup = [](weft_setup *setup) { weft_setup_demography(setup, nullptr); };
    return !(run(ring_model, "colour", "green") && run(bugs_model, "loud", "no") &&
             run(people, "families", "50"));
}
