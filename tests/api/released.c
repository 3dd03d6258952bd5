/* What has been released, and so has to stay: see docs/compatibility.md. This file does not compile
 * once a name is gone or a function has another type. Only add to it. */
#include <weft/agents.h>
#include <weft/demography.h>
#include <weft/demography_params.h>
#include <weft/input.h>
#include <weft/ledger.h>
#include <weft/lp.h>
#include <weft/model.h>
#include <weft/params.h>
#include <weft/random.h>
#include <weft/rates.h>
#include <weft/results.h>
#include <weft/risks.h>
#include <weft/run.h>
#include <weft/sharing.h>
#include <weft/steps.h>
#include <weft/topology.h>
#include <weft/weft.h>

#define KEEPS(name, ...) \
    _Static_assert(__builtin_types_compatible_p(__typeof__(name), __VA_ARGS__), #name)

#if !defined(WEFT_FOR_AGENTS) || !defined(WEFT_FOR_NEIGHBOURS) || !defined(WEFT_FOR_SHARED) ||    \
    !defined(WEFT_VERSION) || !defined(WEFT_ABI) || !defined(WEFT_DEMOGRAPHY) ||                  \
    !defined(WEFT_DEMOGRAPHY_PARAMS) || !defined(WEFT_LEDGER_TABLES) || !defined(WEFT_CHECK) ||   \
    !defined(WEFT_MODEL) || !defined(WEFT_INTEGER) || !defined(WEFT_REAL) ||                      \
    !defined(WEFT_FLAG) || !defined(WEFT_CHOICE) || !defined(WEFT_TEXT) || !defined(WEFT_FILE) || \
    !defined(WEFT_ROW) || !defined(WEFT_SUM) || !defined(WEFT_COUNT) || !defined(WEFT_MEAN) ||    \
    !defined(WEFT_MINIMUM) || !defined(WEFT_MAXIMUM) || !defined(WEFT_TIME_MEAN) ||               \
    !defined(WEFT_HISTOGRAM) || !defined(WEFT_MAP) || !defined(WEFT_MAP_OF) ||                    \
    !defined(WEFT_PICTURE) || !defined(WEFT_OBSERVE) || !defined(WEFT_ANYWHERE) ||                \
    !defined(WEFT_FOR) || !defined(WEFT_FOR_NEAR) || !defined(WEFT_FIELD) ||                      \
    !defined(WEFT_CLEAR) || !defined(WEFT_NOWHERE) || !defined(WEFT_CELL)
#error a released macro is gone
#endif

/* agents.h */
KEEPS(weft_action, void(struct weft_lp *, struct weft_agent *));
KEEPS(weft_update, void(struct weft_lp *, const void *));
KEEPS(weft_call, void(struct weft_lp *, struct weft_agent *, const void *));
KEEPS(weft_meeting, void(struct weft_lp *, struct weft_agent *, struct weft_agent *, const void *));
KEEPS(weft_setup_regions, void(struct weft_setup *, const struct weft_regions *));
KEEPS(weft_topology_of, struct weft_topology *(const struct weft_lp *));
KEEPS(weft_random_neighbour, uint32_t(struct weft_lp *));
KEEPS(weft_agent_add, struct weft_agent *(struct weft_lp *, size_t));
KEEPS(weft_agent_remove, void(struct weft_agent *));
KEEPS(weft_agent_resize, struct weft_agent *(struct weft_agent *, size_t));
KEEPS(weft_agent_data, void *(struct weft_agent *));
KEEPS(weft_agent_count, uint32_t(const struct weft_lp *));
KEEPS(weft_random_agent, struct weft_agent *(const struct weft_lp *, struct weft_random *));
KEEPS(weft_agent_handle, struct weft_handle(struct weft_agent *));
KEEPS(weft_agent_find, struct weft_agent *(const struct weft_lp *, struct weft_handle));
KEEPS(weft_agent_after, void(struct weft_agent *, double, weft_action *));
KEEPS(weft_agent_move, void(struct weft_agent *, uint32_t, double, weft_action *));
KEEPS(weft_agent_depart, void(struct weft_agent *, double));
KEEPS(weft_waypoint_count, uint32_t(const struct weft_agent *));
KEEPS(weft_waypoint_get, struct weft_waypoint(const struct weft_agent *, uint32_t));
KEEPS(weft_waypoint_append, void(struct weft_agent *, uint32_t, weft_action *));
KEEPS(weft_waypoint_insert, void(struct weft_agent *, uint32_t, uint32_t, weft_action *));
KEEPS(weft_waypoint_set, void(struct weft_agent *, uint32_t, uint32_t, weft_action *));
KEEPS(weft_waypoint_remove, void(struct weft_agent *, uint32_t));
KEEPS(weft_agent_remember, void(struct weft_agent *));
KEEPS(weft_past_count, uint32_t(const struct weft_agent *));
KEEPS(weft_past_get, struct weft_waypoint(const struct weft_agent *, uint32_t));
KEEPS(weft_neighbour_data, const void *(const struct weft_lp *, uint32_t));
KEEPS(weft_neighbour_toward, const void *(const struct weft_lp *, enum weft_direction));
KEEPS(weft_neighbour_region, uint32_t(const struct weft_lp *, const void *));
KEEPS(weft_region_update,
      void(struct weft_lp *, uint32_t, double, weft_update *, const void *, size_t));
KEEPS(weft_agent_send,
      void(struct weft_lp *, struct weft_handle, double, weft_call *, const void *, size_t));
KEEPS(weft_agent_interact, void(struct weft_lp *, struct weft_handle, uint32_t, double, weft_call *,
                                const void *, size_t));
KEEPS(weft_agents_meet, void(struct weft_lp *, struct weft_handle, struct weft_handle, double,
                             weft_meeting *, const void *, size_t));
KEEPS(weft_agent_share, bool(struct weft_agent *, uint32_t));
KEEPS(weft_agent_unshare, bool(struct weft_agent *, uint32_t));

/* demography.h */
KEEPS(weft_setup_demography, void(struct weft_setup *, const struct weft_components *));

/* input.h */
KEEPS(weft_input_read, const struct weft_input *(struct weft_setup *, const char *, const char *));
KEEPS(weft_input_rows, size_t(const struct weft_input *));
KEEPS(weft_input_has, bool(const struct weft_input *, size_t));
KEEPS(weft_input_text, const char *(const struct weft_input *, size_t, size_t));
KEEPS(weft_input_number, double(const struct weft_input *, size_t, size_t));
KEEPS(weft_input_reject, void(const struct weft_input *, size_t, const char *, ...));
KEEPS(weft_input_grid, struct weft_grid(struct weft_setup *, const char *, double, double));

/* ledger.h */
KEEPS(weft_ledger_new, struct weft_ledger *(struct weft_lp *));
KEEPS(weft_ledger_settle, void(struct weft_ledger *, enum weft_sex, double, double));
KEEPS(weft_ledger_enter, void(struct weft_ledger *, enum weft_sex, double, double));
KEEPS(weft_ledger_leave, void(struct weft_ledger *, enum weft_sex, double, double));
KEEPS(weft_ledger_death, void(struct weft_ledger *, enum weft_sex, double, double));
KEEPS(weft_ledger_birth, void(struct weft_ledger *, double, double));
KEEPS(weft_ledger_tally, uint64_t(struct weft_lp *, const struct weft_ledger *));
KEEPS(weft_ledger_report,
      void(struct weft_lp *, const double *, const struct weft_ledger_format *));

/* lp.h */
KEEPS(weft_send, void(struct weft_lp *, uint32_t, double, uint32_t, const void *, size_t));
KEEPS(weft_send_at,
      void(struct weft_lp *, uint32_t, double, int32_t, uint32_t, const void *, size_t));
KEEPS(weft_malloc, void *(struct weft_lp *, size_t));
KEEPS(weft_realloc, void *(struct weft_lp *, void *, size_t));
KEEPS(weft_free, void(struct weft_lp *, void *));
KEEPS(weft_stop, void(struct weft_lp *));
KEEPS(weft_fail, void(struct weft_lp *, const char *, ...));

/* model.h */
KEEPS(weft_setup_until, double(const struct weft_setup *));
KEEPS(weft_setup_alloc, void *(struct weft_setup *, size_t));
KEEPS(weft_setup_census, void(struct weft_setup *, const struct weft_census *));
KEEPS(weft_setup_group, void(struct weft_setup *, uint32_t, uint32_t));
KEEPS(weft_setup_note, void(struct weft_setup *, const char *, ...));
KEEPS(weft_setup_reject, void(struct weft_setup *, const char *, ...));

/* random.h */
KEEPS(weft_random_stream, struct weft_random(uint64_t, uint64_t));
KEEPS(weft_random_bits, uint64_t(struct weft_random *));
KEEPS(weft_uniform, double(struct weft_random *));
KEEPS(weft_index, uint32_t(struct weft_random *, uint32_t));
KEEPS(weft_integer, int64_t(struct weft_random *, int64_t, int64_t));
KEEPS(weft_exponential, double(struct weft_random *, double));
KEEPS(weft_normal, double(struct weft_random *, double, double));
KEEPS(weft_gamma, double(struct weft_random *, double, double));
KEEPS(weft_poisson, int64_t(struct weft_random *, double));
KEEPS(weft_binomial, int64_t(struct weft_random *, int64_t, double));
KEEPS(weft_zipf, int64_t(struct weft_random *, int64_t, double));
KEEPS(weft_choice, size_t(struct weft_random *, const double *, size_t));

/* rates.h */
KEEPS(weft_hazard_new,
      const struct weft_hazard *(struct weft_setup *, const double *, const double *, size_t));
KEEPS(weft_hazard_next, double(const struct weft_hazard *, struct weft_random *, double));
KEEPS(weft_rates_read,
      const struct weft_rates *(struct weft_setup *, const char *, enum weft_rates_kind));
KEEPS(weft_rates_new,
      const struct weft_rates *(struct weft_setup *, const struct weft_rate_grid *));
KEEPS(weft_rates_at, double(const struct weft_rates *, enum weft_sex, double, double));
KEEPS(weft_rates_next, double(const struct weft_rates *, struct weft_random *, enum weft_sex,
                              double, double, double));
KEEPS(weft_pyramid_read, const struct weft_pyramid *(struct weft_setup *, const char *, double));
KEEPS(weft_pyramid_new,
      const struct weft_pyramid *(struct weft_setup *, const struct weft_age_group *, size_t));
KEEPS(weft_pyramid_total, double(const struct weft_pyramid *));
KEEPS(weft_pyramid_age, double(const struct weft_pyramid *, double, enum weft_sex *));
KEEPS(weft_illustrative_pyramid, const struct weft_pyramid *(struct weft_setup *));
KEEPS(weft_illustrative_mortality, const struct weft_rates *(struct weft_setup *));
KEEPS(weft_illustrative_fertility, const struct weft_rates *(struct weft_setup *));

/* results.h */
KEEPS(weft_wanted, bool(struct weft_lp *, uint32_t));
KEEPS(weft_tally, void(struct weft_lp *, size_t, double));
KEEPS(weft_row, void(struct weft_lp *, uint32_t, const struct weft_cell *, size_t));

/* risks.h */
KEEPS(weft_diagram_new,
      const struct weft_diagram *(struct weft_setup *, uint32_t, const struct weft_risk *, size_t));
KEEPS(weft_diagram_next, double(const struct weft_diagram *, uint32_t, struct weft_random *,
                                enum weft_sex, double, double));
KEEPS(weft_diagram_draw, struct weft_chance(const struct weft_diagram *, uint32_t,
                                            struct weft_random *, enum weft_sex, double, double));

/* run.h */
KEEPS(weft_run_new, struct weft_run *(const struct weft_model *));
KEEPS(weft_run_free, void(struct weft_run *));
KEEPS(weft_run_set, enum weft_status(struct weft_run *, const char *, const char *));
KEEPS(weft_run_option, enum weft_status(struct weft_run *, const char *, const char *));
KEEPS(weft_run_load, enum weft_status(struct weft_run *, const char *));
KEEPS(weft_run_watch, void(struct weft_run *, const struct weft_watcher *));
KEEPS(weft_run_execute, enum weft_status(struct weft_run *));
KEEPS(weft_run_interrupt, void(struct weft_run *));
KEEPS(weft_run_summary, const struct weft_summary *(const struct weft_run *));
KEEPS(weft_run_error, const char *(const struct weft_run *));

/* sharing.h */
KEEPS(weft_share, void *(struct weft_lp *, const void *, size_t, uint32_t));
KEEPS(weft_access, void *(struct weft_lp *, const void *, size_t));

/* steps.h */
KEEPS(weft_command, void(struct weft_lp *, void *));
KEEPS(weft_test, bool(struct weft_lp *, const void *));
KEEPS(weft_reporter, double(struct weft_lp *, const void *));
KEEPS(weft_crossing, void(struct weft_lp *, void *, const struct weft_partition *));
KEEPS(weft_setup_space, void(struct weft_setup *, const struct weft_space *));
KEEPS(weft_partition_at, const struct weft_partition *(uint32_t));
KEEPS(weft_turtles, struct weft_set(int32_t));
KEEPS(weft_patches, struct weft_set(void));
KEEPS(weft_links, struct weft_set(int32_t));
KEEPS(weft_with, struct weft_set(struct weft_set, weft_test *));
KEEPS(weft_n_of, struct weft_set(struct weft_set, uint32_t));
KEEPS(weft_here, struct weft_set(struct weft_set, const void *));
KEEPS(weft_neighbours, struct weft_set(struct weft_set, const void *, uint32_t));
KEEPS(weft_neighbours4, struct weft_set(struct weft_set, const void *, uint32_t));
KEEPS(weft_in_radius, struct weft_set(struct weft_set, const void *, double));
KEEPS(weft_my_links, struct weft_set(struct weft_set, const void *, enum weft_way));
KEEPS(weft_linked, struct weft_set(struct weft_set, const void *, int32_t, enum weft_way));
KEEPS(weft_ask, void(struct weft_set, weft_command *));
KEEPS(weft_ask_atomic, void(struct weft_set, uint32_t, weft_command *));
KEEPS(weft_count, uint64_t(struct weft_set));
KEEPS(weft_one_of, void *(struct weft_set));
KEEPS(weft_of, struct weft_totals(struct weft_set, weft_reporter *));
KEEPS(weft_myself, const void *(void));
KEEPS(weft_patch_at, void *(int64_t, int64_t, int64_t));
KEEPS(weft_patch_here, void *(const void *));
KEEPS(weft_patch_toward, void *(const void *, int64_t, int64_t, int64_t));
KEEPS(weft_position, struct weft_vector(const void *));
KEEPS(weft_offset, struct weft_vector(const void *, const void *));
KEEPS(weft_distance, double(const void *, const void *));
KEEPS(weft_create, void(int32_t, uint32_t, weft_command *));
KEEPS(weft_hatch, void *(int32_t, const void *));
KEEPS(weft_die, void(struct weft_turtle *));
KEEPS(weft_move_to, bool(struct weft_turtle *, double, double, double));
KEEPS(weft_forward, bool(struct weft_turtle *, double));
KEEPS(weft_move_onto, void(struct weft_turtle *, const void *));
KEEPS(weft_turn, void(struct weft_turtle *, double));
KEEPS(weft_face, void(struct weft_turtle *, const void *));
KEEPS(weft_find, void *(uint64_t));
KEEPS(weft_connect, void *(int32_t, const struct weft_turtle *, const struct weft_turtle *));
KEEPS(weft_disconnect, void(struct weft_link *));
KEEPS(weft_other_end, void *(const struct weft_link *, const struct weft_turtle *));
KEEPS(weft_diffuse, void(struct weft_field, double, double));
KEEPS(weft_field_totals, struct weft_totals(struct weft_field));
KEEPS(weft_colour, uint32_t(struct weft_lp *, const void *));
KEEPS(weft_paint, void(struct weft_set, weft_colour *));
KEEPS(weft_shade, uint32_t(uint32_t, double, double, double));

/* topology.h */
KEEPS(weft_topology_new, struct weft_topology *(struct weft_setup *, const struct weft_shape *));
KEEPS(weft_topology_of_edges,
      struct weft_topology *(struct weft_setup *, uint32_t, const struct weft_edge *, size_t));
KEEPS(weft_topology_read, struct weft_topology *(struct weft_setup *, const char *));
KEEPS(weft_topology_shape, struct weft_shape(const struct weft_topology *));
KEEPS(weft_topology_regions, uint32_t(const struct weft_topology *));
KEEPS(weft_topology_open_regions, uint32_t(const struct weft_topology *));
KEEPS(weft_topology_is_blocked, bool(const struct weft_topology *, uint32_t));
KEEPS(weft_topology_name, const char *(const struct weft_topology *, uint32_t));
KEEPS(weft_topology_find, uint32_t(const struct weft_topology *, const char *));
KEEPS(weft_topology_xy, struct weft_xy(const struct weft_topology *, uint32_t));
KEEPS(weft_topology_at, uint32_t(const struct weft_topology *, int64_t, int64_t));
KEEPS(weft_topology_neighbours,
      uint32_t(const struct weft_topology *, uint32_t, uint32_t *, size_t));
KEEPS(weft_topology_neighbour, uint32_t(const struct weft_topology *, uint32_t, uint32_t));
KEEPS(weft_topology_toward, uint32_t(const struct weft_topology *, uint32_t, enum weft_direction));
KEEPS(weft_topology_random_neighbour,
      uint32_t(const struct weft_topology *, uint32_t, struct weft_random *));
KEEPS(weft_topology_cost, double(const struct weft_topology *, uint32_t, uint32_t));
KEEPS(weft_topology_weight, double(const struct weft_topology *, uint32_t, uint32_t));
KEEPS(weft_topology_within, uint32_t(struct weft_lp *, const struct weft_topology *, uint32_t,
                                     uint32_t, uint32_t *, size_t));
KEEPS(weft_topology_next_hop,
      uint32_t(struct weft_lp *, const struct weft_topology *, uint32_t, uint32_t));
KEEPS(weft_topology_path, uint32_t(struct weft_lp *, const struct weft_topology *, uint32_t,
                                   uint32_t, uint32_t *, size_t));
KEEPS(weft_topology_path_cost,
      double(struct weft_lp *, const struct weft_topology *, uint32_t, uint32_t));
KEEPS(weft_topology_set_cost,
      void(struct weft_lp *, struct weft_topology *, uint32_t, uint32_t, double));
KEEPS(weft_topology_set_weight,
      void(struct weft_lp *, struct weft_topology *, uint32_t, uint32_t, double));
KEEPS(weft_topology_set_blocked, void(struct weft_lp *, struct weft_topology *, uint32_t, bool));

__attribute__((unused)) static const int64_t CONSTANTS[] = {
    WEFT_SINGLE,       WEFT_COHABITING,
    WEFT_MARRIED,      WEFT_DIVORCED,
    WEFT_WIDOWED,      WEFT_DEPENDENT,
    WEFT_IN_EDUCATION, WEFT_EMPLOYED,
    WEFT_UNEMPLOYED,   WEFT_RETIRED,
    WEFT_BIRTH,        WEFT_DEATH,
    WEFT_TO_DEPENDENT, WEFT_TO_IN_EDUCATION,
    WEFT_TO_EMPLOYED,  WEFT_TO_UNEMPLOYED,
    WEFT_TO_RETIRED,   WEFT_LEAVING_HOME,
    WEFT_COHABITATION, WEFT_MARRIAGE,
    WEFT_SEPARATION,   WEFT_MIGRATION,
    WEFT_EMIGRATION,   WEFT_REMITTANCE,
    WEFT_LEDGER_CELLS, WEFT_LEDGER_TABLE_COUNT,
    WEFT_MAX_TYPE,     WEFT_MAX_PRIORITY,
    WEFT_MAX_PAYLOAD,  WEFT_MAX_CHAIN,
    WEFT_MAX_LPS,      WEFT_FEMALE,
    WEFT_MALE,         WEFT_MORTALITY,
    WEFT_FERTILITY,    WEFT_OTHER_RATES,
    WEFT_MAX_BINS,     WEFT_OK,
    WEFT_MODEL_FAILED, WEFT_BAD_INPUT,
    WEFT_NO_RESOURCES, WEFT_INTERRUPTED,
    WEFT_WRAP_X,       WEFT_WRAP_Y,
    WEFT_WRAP_Z,       WEFT_TORUS,
    WEFT_ALL,          WEFT_OUT,
    WEFT_IN,           WEFT_BOTH,
    WEFT_SQUARES_4,    WEFT_SQUARES_8,
    WEFT_HEXAGONS,     WEFT_RING,
    WEFT_TWO_WAY_RING, WEFT_STAR,
    WEFT_MESH,         WEFT_GRAPH,
    WEFT_NORTH,        WEFT_NORTH_EAST,
    WEFT_EAST,         WEFT_SOUTH_EAST,
    WEFT_SOUTH,        WEFT_SOUTH_WEST,
    WEFT_WEST,         WEFT_NORTH_WEST,
    WEFT_DIRECTIONS};

/* Each struct is `s`, in its turn. */
#define KEEPS_FIELDS(tag, ...)                                               \
    __attribute__((unused)) static void fields_of_##tag(const struct tag *s) \
    {                                                                        \
        use(0, __VA_ARGS__);                                                 \
    }

static void use(int32_t none, ...)
{
    (void)none;
}

KEEPS_FIELDS(weft_agent, s->random, s->id, s->size)
KEEPS_FIELDS(weft_handle, s->id)
KEEPS_FIELDS(weft_regions, s->topology, s->other_lps, s->published, s->radius, s->agents,
             s->capacity, s->agent_size, s->start, s->leave, s->arrive, s->undelivered)
KEEPS_FIELDS(weft_waypoint, s->region, s->action, s->time)
KEEPS_FIELDS(weft_person, s->born, s->id, s->mother, s->father, s->partner, s->grandparents,
             s->last_birth, s->wage, s->workplace, s->sex, s->marital, s->economic, s->parity)
KEEPS_FIELDS(weft_family, s->savings, s->relatives, s->size, s->persons)
KEEPS_FIELDS(weft_component, s->factor, s->most)
KEEPS_FIELDS(weft_components, s->fertility, s->mortality, s->economic, s->marital, s->migration,
             s->preference, s->destination, s->wage)
KEEPS_FIELDS(weft_demography, s->families, s->regions, s->workplaces, s->paydays, s->age_group,
             s->start, s->migration, s->emigration, s->immigration, s->sex_ratio, s->birth_spacing,
             s->wage, s->spending, s->remittances, s->remitted_share, s->scaled, s->events,
             s->genealogy, s->population, s->people, s->mortality, s->fertility, s->marital_rates,
             s->economic_rates, s->leaving_home, s->age_preference, s->factors, s->topology,
             s->region_sizes, s->migration_rates, s->immigrants)
KEEPS_FIELDS(weft_grid, s->width, s->height, s->values)
KEEPS_FIELDS(weft_ledger_format, s->start, s->age_group, s->population, s->sample)
KEEPS_FIELDS(weft_lp, s->now, s->state, s->params, s->random, s->id, s->lps)
KEEPS_FIELDS(weft_event, s->data, s->size, s->sender, s->type)
KEEPS_FIELDS(weft_setup, s->params, s->lps, s->state_size, s->start, s->duration, s->every,
             s->lookahead, s->seed)
KEEPS_FIELDS(weft_model, s->name, s->help, s->params, s->params_size, s->tables, s->measures,
             s->state_size, s->shares, s->setup, s->init, s->handle, s->finish)
KEEPS_FIELDS(weft_rate_grid, s->years, s->periods, s->ages, s->age_groups, s->rates)
KEEPS_FIELDS(weft_age_group, s->sex, s->age_from, s->age_to, s->count)
KEEPS_FIELDS(weft_table, s->name, s->columns, s->help)
KEEPS_FIELDS(weft_measure, s->name, s->value, s->combine, s->help, s->optional)
KEEPS_FIELDS(weft_census, s->every, s->cells, s->count, s->report)
KEEPS_FIELDS(weft_risk, s->from, s->to, s->rates, s->most)
KEEPS_FIELDS(weft_chance, s->to, s->threshold)
KEEPS_FIELDS(weft_summary, s->stop_reason, s->end_time, s->digest, s->committed_events,
             s->processed_events, s->rollbacks, s->setup_seconds, s->run_seconds, s->peak_rss_bytes,
             s->kernel, s->workers, s->cross_state_visits, s->page_faults, s->rebinds)
KEEPS_FIELDS(weft_progress, s->start, s->now, s->until, s->seconds, s->events)
KEEPS_FIELDS(weft_watcher, s->note, s->progress, s->context)
KEEPS_FIELDS(weft_vector, s->x, s->y, s->z)
KEEPS_FIELDS(weft_turtle, s->is_dead, s->breed, s->id, s->x, s->y, s->z, s->heading, s->pitch)
KEEPS_FIELDS(weft_link, s->is_dead, s->breed, s->from, s->to)
KEEPS_FIELDS(weft_breed, s->name, s->size, s->is_directed)
KEEPS_FIELDS(weft_partition, s->number, s->first_row, s->rows, s->data)
KEEPS_FIELDS(weft_space, s->width, s->height, s->depth, s->wraps, s->patch_size, s->breeds,
             s->link_breeds, s->step, s->radius, s->finds, s->leave, s->arrive, s->partition_size)
KEEPS_FIELDS(weft_totals, s->count, s->sum, s->mean, s->minimum, s->maximum, s->lowest, s->highest)
KEEPS_FIELDS(weft_shape, s->kind, s->width, s->height, s->wraps, s->regions)
KEEPS_FIELDS(weft_edge, s->from, s->to, s->cost, s->weight, s->two_way)
KEEPS_FIELDS(weft_xy, s->x, s->y)
