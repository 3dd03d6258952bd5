#include "abm/society/tables.h"

#include "abm/demography/labels.h"
#include "abm/society/books.h"
#include "abm/society/listing.h"

const char *const sex_words[SEXES] = {"female", "male"};

const char *const economic_words[OCCUPATIONS] = {"dependent", "in_education", "employed",
                                                 "unemployed", "retired"};

const char *const event_words[LIFE_EVENTS] = {
    "birth",         "death",      "to_dependent", "to_in_education", "to_employed",
    "to_unemployed", "to_retired", "leaving_home", "cohabitation",    "marriage",
    "separation",    "migration",  "emigration",   "remittance",
};

const struct weft_table weft_demography_tables_[] = {
    WEFT_LEDGER_TABLES,
    {"regions", "region,population,births,deaths,arrivals,departures,immigrants,emigrants",
     "each region at the end, with its events over the whole run"},
    {"balance",
     "year,population,births,deaths,arrivals,departures,immigrants,emigrants,families,unions",
     "simulated persons at each year, and how they came and went in the year that ends then"},
    {"regional",
     "year,region,population,births,deaths,arrivals,departures,immigrants,emigrants,families,"
     "single,cohabiting,married,divorced,widowed,dependent,in_education,employed,unemployed,"
     "retired",
     "the same for each region, with its persons by marital and economic status"},
    {"marital", "year,sex,age_from,age_to,status,count", "persons by marital status"},
    {"economic", "year,sex,age_from,age_to,status,count", "persons by economic status"},
    {"family_sizes", "year,size,families", "families by the number of their members"},
    {"flows", "year,from,to,families,persons", "moves in the year that ends then"},
    {"money",
     "year,total,families,workplaces,regions,abroad,in_transit,wages,payslips,remitted,undelivered",
     "who holds the money, in cents, and the payments of the year that ends then"},
    {"events", "time,person,sex,age,event,other,detail,family,region",
     "every life event, with events=true"},
    {"persons",
     "id,sex,born,mother,father,partner,marital,economic,parity,wage,family,region,exit,exit_time",
     "everyone who ever lived, as last seen, with genealogy=true"},
    {0},
};

static double population(struct weft_lp *here)
{
    return (double)books_population(here->state);
}

static double families(struct weft_lp *here)
{
    return weft_agent_count(here);
}

static double births(struct weft_lp *here)
{
    const struct books *books = here->state;
    return (double)books->totals[BOOK_BIRTHS];
}

static double deaths(struct weft_lp *here)
{
    const struct books *books = here->state;
    return (double)books->totals[BOOK_DEATHS];
}

const struct weft_measure weft_demography_measures_[] = {
    {"population", population, WEFT_SUM, "simulated persons in all regions", false},
    {"families", families, WEFT_SUM, "families in all regions", false},
    {"births", births, WEFT_SUM, "simulated births since the start", false},
    {"deaths", deaths, WEFT_SUM, "simulated deaths since the start", false},
    {"largest_region", population, WEFT_MAXIMUM, "simulated persons in the largest region", true},
    {"residents", population, WEFT_MAP, "simulated persons in each region", true},
    {0},
};

/* Those from a file keep their ids, and the numbers of all others lie above them. */
static struct weft_cell id_cell(const struct weft_lp *here, uint32_t id)
{
    const struct listing *listing = society_of(here)->listing;
    if (id == 0)
        return weft_cell_text(NULL);
    if (listing && id <= listing->name_count)
        return weft_cell_text(listing->names[id - 1]);
    return weft_cell_unsigned(id + (listing ? listing->highest_number : 0));
}

void tables_log(struct weft_lp *here, struct weft_agent *agent, const struct weft_person *person,
                const char *event, uint32_t other, const char *detail)
{
    const struct society *society = society_of(here);
    if (!society->params->events)
        return;
    const struct weft_cell cells[] = {
        weft_cell_real(here->now),
        id_cell(here, person->id),
        weft_cell_text(sex_words[person->sex]),
        weft_cell_real(here->now - person->born),
        weft_cell_text(event),
        id_cell(here, other),
        weft_cell_text(detail),
        weft_cell_unsigned(agent->id),
        weft_cell_text(society->districts[here->id].name),
    };
    weft_row(here, TABLE_EVENTS, cells, sizeof cells / sizeof *cells);
}

void tables_list(struct weft_lp *here, struct weft_agent *agent, const struct weft_person *person,
                 const char *exit)
{
    const struct society *society = society_of(here);
    if (!society->params->genealogy)
        return;
    const struct weft_cell cells[] = {
        id_cell(here, person->id),
        weft_cell_text(sex_words[person->sex]),
        weft_cell_real(person->born),
        id_cell(here, person->mother),
        id_cell(here, person->father),
        id_cell(here, person->partner),
        weft_cell_text(marital_name(person->marital)),
        weft_cell_text(economic_words[person->economic]),
        weft_cell_unsigned(person->parity),
        weft_cell_unsigned(person->wage),
        weft_cell_unsigned(agent->id),
        weft_cell_text(society->districts[here->id].name),
        weft_cell_text(exit),
        weft_cell_real(exit ? here->now : (double)NAN),
    };
    weft_row(here, TABLE_PERSONS, cells, sizeof cells / sizeof *cells);
}

void weft_demography_finish_(struct weft_lp *here)
{
    const struct society *society = society_of(here);
    const int64_t *n = ((const struct books *)here->state)->totals;
    if (here->id >= society->regions)
        return;
    WEFT_ROW(here, TABLE_REGIONS, society->districts[here->id].name, population(here),
             n[BOOK_BIRTHS], n[BOOK_DEATHS], n[BOOK_ARRIVALS], n[BOOK_DEPARTURES],
             n[BOOK_IMMIGRANTS], n[BOOK_EMIGRANTS]);
    if (!society->params->genealogy)
        return;
    WEFT_FOR_AGENTS(here, agent) {
        const struct weft_family *family = weft_agent_data(agent);
        for (uint32_t i = 0; i < family->size; i++)
            tables_list(here, agent, &family->persons[i], NULL);
    }
}
