/* The files of the HMD, the HFD and SOCSIM, and rates in strata, on small invented tables. */
#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>

#include <weft/rates.h>

#include "abm/demography/limits.h"
#include "abm/demography/strata.h"
#include "tests/input/probe.h"
#include "tests/support/command.h"

#define TITLE(what) "Utopia, Total Population, " what "\tLast modified: 01 Jan 2024\n\n"
#define BY_SEX "  Year      Age     Female     Male    Total\n"
#define MX TITLE("Death rates (period 1x1), ") BY_SEX
#define PEOPLE TITLE("Population size (abridged)") BY_SEX
#define LIFE_HEADER " Year Age mx qx ax lx dx Lx Tx ex\n"
#define LIFE(sex) TITLE("Life tables (period 5x10), " sex) LIFE_HEADER
#define LIFE_ROW(mx) " 2020-2029 0+ " mx " 1.0 1 1 1 1 1 1\n"
#define HFD "Utopia, Period fertility rates by calendar year and age\nLast modified: 01/01/2024\n"

TestSuite(formats, .init = enter_scratch);

static char seen[256];

static void see(double value)
{
    const size_t used = strlen(seen);
    snprintf(seen + used, sizeof seen - used, "%s%.4g", used ? " " : "", value);
}

static void mortality(struct weft_setup *setup, const char *path)
{
    static const double points[][2] = {{0, 2020}, {4.9, 2024.9}, {95, 2020}, {150, 2029}};
    const struct weft_rates *rates = weft_rates_read(setup, path, WEFT_MORTALITY);
    for (enum weft_sex sex = WEFT_FEMALE; sex <= WEFT_MALE; sex++)
        for (size_t i = 0; i < sizeof points / sizeof *points; i++)
            see(weft_rates_at(rates, sex, points[i][0], points[i][1]));
}

static void fertility(struct weft_setup *setup, const char *path)
{
    static const double ages[] = {11.9, 12, 13.5, 55.9, 56};
    const struct weft_rates *rates = weft_rates_read(setup, path, WEFT_FERTILITY);
    for (size_t i = 0; i < sizeof ages / sizeof *ages; i++)
        see(weft_rates_at(rates, WEFT_FEMALE, ages[i], 2020));
}

static void population(struct weft_setup *setup, const char *path)
{
    const struct weft_pyramid *pyramid = weft_pyramid_read(setup, path, PROBE_START);
    enum weft_sex sex = WEFT_FEMALE;
    see(weft_pyramid_total(pyramid));
    see(weft_pyramid_age(pyramid, 0.25, &sex));
}

/* Single, cohabiting, married, divorced and widowed, each at the lowest and highest parity. */
static void births_by_stratum(struct weft_setup *setup, const char *path)
{
    const struct strata *strata = strata_read(setup, path, WEFT_FERTILITY);
    for (enum weft_marital marital = WEFT_SINGLE; marital <= WEFT_WIDOWED; marital++)
        for (uint32_t parity = 0; parity < PARITIES; parity += PARITIES - 1)
            see(weft_rates_at(strata_rates(strata, marital, parity), WEFT_FEMALE, 20, 2020));
}

static void deaths_by_stratum(struct weft_setup *setup, const char *path)
{
    const struct strata *strata = strata_read(setup, path, WEFT_MORTALITY);
    for (enum weft_sex sex = WEFT_FEMALE; sex <= WEFT_MALE; sex++)
        for (enum weft_marital marital = WEFT_SINGLE; marital <= WEFT_WIDOWED; marital++)
            see(weft_rates_at(strata_rates(strata, marital, 2), sex, 20, 2020));
}

/* Females and males for each pair, or -1 for a pair that is not there. */
static void transitions(struct weft_setup *setup, const char *path)
{
    static const char *const states[] = {"in_work", "idle"};
    const struct weft_rates *const *rates = transitions_read(setup, path, states, 2, NULL);
    for (size_t pair = 0; pair < 4; pair++)
        for (enum weft_sex sex = WEFT_FEMALE; sex <= WEFT_MALE; sex++)
            see(rates[pair] ? weft_rates_at(rates[pair], sex, 20, 2020) : -1);
}

/* `note` is part of the last of the `notes`. */
static void gives_noting(probe_action *action, const char *file, const char *expected,
                         uint32_t notes, const char *note)
{
    seen[0] = '\0';
    const struct probe probe = probe_text(action, file);
    cr_assert_eq(probe.status, WEFT_OK, "%s, for:\n%s", probe.error, file);
    cr_assert_str_eq(seen, expected, "%s from:\n%s", seen, file);
    cr_assert_eq(probe.notes, notes, "%u notes: %s", probe.notes, probe.note);
    expect_contains(probe.note, note);
}

static void gives(probe_action *action, const char *file, const char *expected)
{
    gives_noting(action, file, expected, 0, "");
}

/* The ages 0, 1-4, 5-9, ..., 85-89 with `values`, and then the two oldest groups. */
static char *abridged(const char *years, const char *values, const char *at_90, const char *open)
{
    char *text = text_of(" %s 0 %s\n %s 1-4 %s\n", years, values, years, values);
    for (int32_t age = 5; age < 90; age += 5)
        text = text_of("%s %s %d-%d %s\n", text, years, age, age + 4, values);
    return text_of("%s %s 90-99 %s\n %s 100+ %s\n", text, years, at_90, years, open);
}

Test(formats, hmd_rates_in_groups_of_ages_and_years)
{
    gives(mortality,
          text_of(MX "%s%s", abridged("2020-2024", "0.1 0.2 9", "0.3 0.4 9", "1 2 9"),
                  abridged("2025-2029", "0.5 0.6 9", "0.7 0.8 9", "3 4 9")),
          "0.1 0.1 0.3 3 0.2 0.2 0.4 4");
    gives_noting(mortality, MX "2020 0 1 2 9\n2020 1+ 3 4 9\n2021 0 1 2 9\n2021 1+ 5 6 9\n",
                 "1 5 3 5 2 6 4 6", 1, "FILE ends as 2022 begins; its last rates hold");
}

Test(formats, a_spreadsheet_may_have_saved_the_file)
{
    static const char *const files[] = {
        "\"Utopia,\",Death,rates,(period,\"1x1),\",Last,modified:\r\n,,,,,,\r\n"
        ",Year,Age,Female,Male,Total,\r\n,2020-2029,0+,0.5,0.25,.,\r\n",
        "Death rates\n\nYear\tAge\tFemale\tMale\tTotal\n2020-2029\t0+\t0.5\t0.25\t\n",
        "Year;Age;Female;Male;Total\n2020-2029;0+;0,5;0,25;.\n",
        "\"Utopia, Death rates\",Last modified\n,\n  Year Age Female Male Total,\n"
        "  2020-2029 0+ 0.5 0.25 .,\n",
    };
    for (size_t i = 0; i < sizeof files / sizeof *files; i++)
        gives(mortality, files[i], "0.5 0.5 0.5 0.5 0.25 0.25 0.25 0.25");
    probe_refuses(mortality, "Year,Age,Female,Male\n2020,0,1,1\n2020,04-Jan,1,1\n",
                  "FILE:3: the age \"04-Jan\" is neither a number nor a range; if a spreadsheet");
}

Test(formats, nobody_is_immortal_for_want_of_the_oldest_rates)
{
    gives_noting(mortality, text_of(MX "%s", abridged("2020-2029", "1 2 9", "3 0.0 9", ". 0.0 .")),
                 "1 1 3 3 2 2 2 2", 1, "FILE: some rates at the oldest ages are missing or 0");
    gives(mortality, text_of(MX "%s", abridged("2020-2029", "1 2 9", "0 0 0", "3 4 9")),
          "1 1 0 3 2 2 0 4");
}

Test(formats, a_missing_rate_matters_only_in_the_years_of_the_run)
{
    gives(mortality,
          MX "2000-2009 0+ 7 7 7\n2010-2019 0+ . . .\n2020-2029 0+ 1 2 9\n"
             "2030-2039 0+ . . .\n",
          "1 1 1 1 2 2 2 2");
    probe_refuses(mortality, MX "2020 0-39 1 1 1\n2020 40+ 1 . 1\n",
                  "FILE:5: the rate at age 40 in 2020 is missing");
    probe_refuses(mortality, MX "2000 0+ 1 1 1\n2001 0+ . . .\n",
                  "FILE:5: the rate at age 0 in 2001 is missing");
    probe_refuses(mortality, MX "2020 0 1 1 1\n2020 1+ 1 1\n", "FILE:5: the row has 4 values");
}

/* Survivors at 1, 5 and 10, and life expectancy, by small steps. */
static void life_course(struct weft_setup *setup, const char *path)
{
    const struct weft_rates *rates = weft_rates_read(setup, path, WEFT_MORTALITY);
    double alive = 1, lived = 0;
    for (int32_t step = 1; step <= 10000; step++) {
        const double rate = weft_rates_at(rates, WEFT_MALE, (step - 0.5) / 100, 2020);
        lived += alive * exp(-rate / 200) / 100;
        alive *= exp(-rate / 100);
        if (step == 100 || step == 500 || step == 1000)
            see(alive);
    }
    see(round(lived * 100) / 100);
}

/* The table's own e0 is 0.86 + 2.8 + 2.4 + 0.6 = 6.66. Infants live 0.036 more at one hazard. */
Test(formats, a_life_table_keeps_its_survivors_and_its_years_lived)
{
    gives(life_course,
          LIFE("Total") "2020-2029 0   0.23256 0.2  0.3 100000 20000  86000 666000 6.66\n"
                        "2020-2029 1-4 0.07143 0.25 2.0  80000 20000 280000 580000 7.25\n"
                        "2020-2029 5-9 0.125   0.5  3.0  60000 30000 240000 300000 5.00\n"
                        "2020-2029 10+ 0.5     1.0  2.0  30000 30000  60000  60000 2.00\n",
          "0.8 0.6 0.3 6.7");
    probe_refuses(mortality, LIFE("Total") "2020 0 1 1.5 1 1 1 1 1 1\n", "FILE:4: qx 1.5 is not");
    probe_refuses(mortality, LIFE_HEADER LIFE_ROW("1"), "FILE:1: the life table does not say");
}

static void write_life_tables(void)
{
    write_file("a,b/f,1.txt", LIFE("Females") LIFE_ROW("0.01"));
    write_file("a,b/m.txt", LIFE("Males") LIFE_ROW("0.02"));
    write_file("both.txt", LIFE("Total") LIFE_ROW("0.03"));
}

Test(formats, a_list_has_one_file_for_each_sex)
{
    write_life_tables();
    cr_assert_eq(probe_path(mortality, "a,b/m.txt, a,b/f,1.txt").status, WEFT_OK);
    cr_assert_str_eq(seen, "0.01 0.01 0.01 0.01 0.02 0.02 0.02 0.02");
    static const char *const cases[][2] = {
        {"a,b/f,1.txt", "a,b/f,1.txt:4: there are no rows for males; add them, or name their file"},
        {"a,b/m.txt,a,b/m.txt", "a,b/m.txt: this file covers males, and so does a,b/m.txt"},
        {"a,b/m.txt,both.txt", "both.txt: this file covers males, and so does a,b/m.txt"},
        {"a,b/m.txt,lost.txt", "lost.txt: cannot be read"},
        {"a,b/lost.txt", "a,b/lost.txt: cannot be read"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const struct probe probe = probe_path(mortality, cases[i][0]);
        probe_assert_refusal(&probe, cases[i][1]);
    }
}

Test(formats, a_list_of_relative_paths_repeats_from_a_record_or_a_config)
{
    write_life_tables();
    write_file("a,b/c.json", "{\"parameters\": {\"mortality\": \"f,1.txt,m.txt\"}}");
    assert_status(
        WEFT("run", "projection", "mortality=a,b/f,1.txt,a,b/m.txt", "persons=500", "--out", "r"),
        0);
    assert_status(WEFT("run", "--config", "r/run.json", "--out", "again"), 0);
    assert_status(WEFT("run", "projection", "--config", "a,b/c.json", "persons=500", "--out", "c"),
                  0);
    const cJSON *record = read_json("r/run.json");
    cr_assert_str_eq(json_text(read_json("again/run.json"), "digest"), json_text(record, "digest"));
    cr_assert_str_eq(json_text(read_json("c/run.json"), "digest"), json_text(record, "digest"));
    const cJSON *notes = json_at(record, "notes");
    cr_assert_eq(cJSON_GetArraySize(notes), 2); /* the other is of the illustrative files */
    expect_contains(notes->child->valuestring, "m.txt end as 2030 begins; their last rates hold");
}

Test(formats, hmd_populations)
{
    gives(population,
          PEOPLE "2019 0+ . . .\n2020- 0-4 9 9 18\n2020- 5+ 9 9 18\n"
                 "2020+ 0-4 50.5 40 90.5\n2020+ 5+ 9.5 1 10.5\n",
          "101 2.5");
    probe_refuses(population, PEOPLE "2017 0+ 9 9 18\n2019 0+ . . .\n2020 0+ . . .\n",
                  "FILE:4: there is no population for 2020; add it, or start in a year that the "
                  "file has, such as 2017");
    probe_refuses(population, PEOPLE "2020 0 9 9 18\n2020 1+ 9 . .\n",
                  "FILE:5: the count at age 1 is missing");
    probe_refuses(population, PEOPLE "2019 0 9 9 18\n2019 1+ 9 9 18\n2020 0 9 9 18\n",
                  "FILE:6: ages 1 and over are missing");
}

static char *hfd_rows(const char *values)
{
    char *text = text_of("2020 12- %s\n", values);
    for (int32_t age = 13; age <= 55; age++)
        text = text_of("%s2020 %d%s %s\n", text, age, age == 55 ? "+" : "", values);
    return text;
}

Test(formats, hfd_rates_in_all_and_by_parity)
{
    gives_noting(fertility, text_of(HFD "Year Age ASFR\n%s", hfd_rows("0.01")),
                 "0 0.01 0.01 0.01 0", 1, "FILE ends as 2021 begins");
    gives_noting(fertility,
                 text_of(HFD "Year Age ASFR ASFR1 ASFR2 ASFR3 ASFR4 ASFR5p\n%s",
                         hfd_rows("0.03 0.02 0.01 0 0 0")),
                 "0 0.03 0.03 0.03 0", 2, "FILE ends as 2021 begins");
    const char *mi = text_of(HFD "Year Age m1x m2x m3x m4x m5px\n%s", hfd_rows("0.1 0.2 . . 0.5"));
    gives_noting(births_by_stratum, mi, "0.1 0.5 0.1 0.5 0.1 0.5 0.1 0.5 0.1 0.5", 1, "ends as");
    probe_refuses(fertility, mi, "FILE:4: the rates differ by parity");
    probe_refuses(fertility, HFD "Year Age ASFR\n2020 12- 0.1\n2020 13 .\n", "FILE:5: rate \".\"");
}

Test(formats, socsim_is_monthly_with_upper_bounds)
{
    static const char file[] = "* rates\nbirth 1 F single 0\n12 0 0\n0 162 .01\n56 0 0.02\n"
                               "marriage 1 F single\n100 0 0.5\n\n"
                               "death 1 F single\n0 1 0.1\n90 0 0.01\n100 0 1\n"
                               "death 1 M single\n0 0 0.9\n100 0 0.02 * to the end\n";
    gives(fertility, file, "0 0.12 0.24 0.24 0");
    gives(mortality, file, "1.264 0.1206 50 50 0.2424 0.2424 0.2424 0.2424");
    gives_noting(fertility, "birth 1 F single\n50 0 0.01\nbirth 2 F single\n50 0 0.02\n",
                 "0.12 0.12 0.12 0 0", 1, "FILE: only the rates of group 1 are used");
    static const char *const cases[][2] = {
        {"death 1 F single\n90 0 0.1\n80 0 0.1\n", "FILE:3: the interval ends at age 80"},
        {"death 1 F single\n90 0 1.5\n", "FILE:2: 1.5 is not a probability"},
        {"death 1 F single\n90 0\n", "FILE:2: the row is not three numbers"},
        {"death 1 F single\n50 0 0.1\n", "FILE:2: the death rates end at age 50"},
        {"death 1 F single\n90 0 0.1\n", "FILE:2: there are no rows for males"},
        {"death 1 F single\n90 0 0.1\ndeath 1 M single\n", "FILE:3: the block has no rows"},
        {"death 1 F engaged\n90 0 0.1\n", "FILE:1: the marital status \"engaged\" is not known"},
        {"death 1 F single\n90 0 0.1\ninclude more\n", "FILE:3: \"include\" starts neither"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        probe_refuses(mortality, cases[i][0], cases[i][1]);
}

Test(formats, socsim_blocks_fall_back_by_its_own_rules)
{
    gives_noting(births_by_stratum,
                 "birth 1 F single 0\n50 0 0.01\nbirth 1 F single 2\n50 0 0.02\n",
                 "0.12 0.24 0 0 0 0 0.12 0.12 0.12 0.12", 1, "no rates for married females");
    gives(deaths_by_stratum,
          "death 1 F single\n90 0 0.01\ndeath 1 F widowed\n90 0 0.02\ndeath 1 M single\n90 0 0.1\n",
          "0.1206 0.2424 0.2424 0.1206 0.2424 1.264 1.264 1.264 1.264 1.264");
}

Test(formats, tidy_strata_fall_back)
{
#define STRATA "age,marital,parity,rate\n"
    gives(births_by_stratum,
          STRATA "15-49,single,0,0.1\n15-49,Married,0,0.3\n15-49,married,3+,0.4\n"
                 "15-49,single,1,0.2\n15-49,widowed,0,0.5\n",
          "0.1 0.2 0.3 0.4 0.3 0.4 0.1 0.2 0.5 0.5");
    gives(births_by_stratum, "age,rate\n15-49,1\n", "1 1 1 1 1 1 1 1 1 1");
    gives_noting(births_by_stratum, STRATA "15-49,married,0,1\n", "0 0 1 1 1 1 0 0 0 0", 1,
                 "FILE has no rates for single females");
    gives_noting(births_by_stratum,
                 "period,age,parity,rate\n2020-2029,15-49,0,1\n2020-2024,15-49,1,2\n",
                 "1 2 1 2 1 2 1 2 1 2", 1, "FILE:3: these rates end in 2025");
    gives(fertility, STRATA "12-55,single,0,1\n12-55,married,0,1\n", "0 1 1 1 0");
    probe_refuses(fertility, STRATA "15-49,single,0,1\n15-49,married,0,2\n",
                  "FILE:3: the rates differ by marital status");
    probe_refuses(births_by_stratum, STRATA "15-49,single,1,1\n", "FILE:2: the rates begin at par");
    probe_refuses(births_by_stratum, STRATA "15-49,single,1.5,1\n", "FILE:2: the parity \"1.5\"");
    probe_refuses(deaths_by_stratum, "age,marital,rate\n0+,married,1\n",
                  "FILE:2: there are no death rates for single females");
}

Test(formats, transitions_come_by_pair)
{
    gives(transitions, "from,to,sex,age,rate\nIn work,idle,both,15-64,1\nidle,in_work,M,15-64,2\n",
          "-1 -1 1 1 0 2 -1 -1");
    gives(transitions, "to,from,rate\nidle,in_work,3\n", "-1 -1 3 3 -1 -1 -1 -1");
    probe_refuses(transitions, "from,to,rate\nidle,in_wok,1\n",
                  "FILE:2: the state \"in_wok\" is not known; did you mean 'in_work'?");
    probe_refuses(transitions, "from,to,rate\nidle,in_work,1\nidle,in_work,2\n",
                  "FILE:3: ages 0 and over overlap");
}

Test(formats, a_table_of_the_wrong_kind_is_refused)
{
#define ROW "2020 0+ 0.5 0.5 0.5\n"
    static const struct {
        probe_action *action;
        const char *file, *message;
    } cases[] = {
        {mortality, PEOPLE ROW, "FILE:3: this file holds a population, not period death rates"},
        {population, MX ROW, "FILE:3: this file holds death rates, not a population"},
        {population, BY_SEX ROW, "FILE:2: this file holds rates, not a population"},
        {fertility, MX ROW, "FILE:3: this file holds death rates, not period birth rates"},
        {population, LIFE("Males") LIFE_ROW("1"), "FILE:3: this file holds a life table"},
        {mortality, TITLE("Deaths (period 1x1)") BY_SEX ROW, "FILE:3: this file holds counts of"},
        {population, TITLE("Exposure to risk") BY_SEX ROW, "FILE:3: this file holds exposures"},
        {mortality, TITLE("Death rates (cohort 1x1)") BY_SEX ROW, "FILE:3: this file holds a tab"},
        {mortality, TITLE("Life tables (cohort 1x1), Males") LIFE_HEADER LIFE_ROW("1"),
         "FILE:3: this file holds a table by cohort"},
        {fertility, HFD "Cohort Age ASFR\n1990 20 0.1\n", "FILE:3: this file holds a table by"},
        {mortality, HFD "Year Age ASFR\n2020 20 0.1\n", "FILE:3: this file holds birth rates"},
        {mortality, "birth 1 F single 0\n50 0 0.01\n", "FILE:1: this file holds SOCSIM rates of"},
        {population, "death 1 F single\n90 0 0.01\n", "FILE:1: this file holds SOCSIM rates, not"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        probe_refuses(cases[i].action, cases[i].file, cases[i].message);
}
