/* Files of rates and populations: what they may look like, and what they must cover. */
#include <criterion/criterion.h>
#include <stdio.h>

#include <weft/rates.h>

#include "tests/input/probe.h"

#define RATES "year_from,year_to,sex,age_from,age_to,rate\n"
#define COUNTS "year,sex,age_from,age_to,count\n"

static char seen[256];

/* Females and then males, at a few ages in 2022 and 2027. */
static void look_at(const struct weft_rates *rates)
{
    static const double points[][2] = {{0, 2022}, {19.9, 2022}, {20, 2027}, {150, 2027}};
    size_t used = 0;
    for (enum weft_sex sex = WEFT_FEMALE; sex <= WEFT_MALE; sex++)
        for (size_t i = 0; i < sizeof points / sizeof *points; i++)
            used += (size_t)snprintf(seen + used, sizeof seen - used, "%s%g", used ? " " : "",
                                     weft_rates_at(rates, sex, points[i][0], points[i][1]));
}

static void mortality(struct weft_setup *setup, const char *path)
{
    look_at(weft_rates_read(setup, path, WEFT_MORTALITY));
}

static void fertility(struct weft_setup *setup, const char *path)
{
    look_at(weft_rates_read(setup, path, WEFT_FERTILITY));
}

static void other(struct weft_setup *setup, const char *path)
{
    look_at(weft_rates_read(setup, path, WEFT_OTHER_RATES));
}

static void population(struct weft_setup *setup, const char *path)
{
    const struct weft_pyramid *pyramid = weft_pyramid_read(setup, path, PROBE_START);
    size_t used = (size_t)snprintf(seen, sizeof seen, "%g", weft_pyramid_total(pyramid));
    for (int32_t eighths = 1; eighths < 8; eighths += 2) {
        enum weft_sex sex = WEFT_FEMALE;
        const double age = weft_pyramid_age(pyramid, eighths / 8.0, &sex);
        used += (size_t)snprintf(seen + used, sizeof seen - used, " %c%g", "FM"[sex], age);
    }
}

static void gives(probe_action *action, const char *file, const char *expected)
{
    probe_accepts(action, file);
    cr_assert_str_eq(seen, expected, "%s from:\n%s", seen, file);
}

Test(rate_files, groups_and_periods_may_differ_and_come_in_any_order)
{
    gives(mortality,
          RATES
          "2025,2030,Female,20,,4\n2020,2030,M,10,,6\n2020,2025,f,1,,2\n2020,2030,men,0,10,5\n"
          "2020,2025,F,0,1,1\n2025,2030,FEMALE,0,20,3\n2020,2030,Total,0,,9\n",
          "1 2 4 4 5 6 6 6");
}

Test(rate_files, every_way_of_writing_ages_means_the_same)
{
    static const char *const files[] = {
        "age_from,age_to,rate\n0,10,1\n10,20,2\n20,,3\n",
        "age_from,age_to,rate\n0,10,1\n10,20,2\n20+,,3\n",
        "age_from,age_to,rate\n0,10,1\n10,20,2\n20,NA,3\n",
        "age,rate\n0-9,1\n10-19,2\n20+,3\n",
        "age,rate\n0 \u2013 10,1\n10 \u2013 20,2\n20 +,3\n",
        "Age,mx\n0,1\n10,2\n20,3\n",
        "age,rate\n0,1\n1,7\n5,7\n10,7\n15,2\n20,3\n",
    };
    for (size_t i = 0; i < sizeof files / sizeof *files; i++)
        gives(mortality, files[i], "1 2 3 3 1 2 3 3");
}

Test(rate_files, every_way_of_writing_years_means_the_same)
{
    gives(mortality, "period,age,rate\n2020-2025,0+,1\n2025-2030,0+,2\n", "1 1 2 2 1 1 2 2");
    gives(mortality, "period,age,rate\n2020-2024,0+,1\n2025-2029,0+,2\n", "1 1 2 2 1 1 2 2");
    gives(mortality, "year,age,rate\n2020,0+,1\n2025,0+,2\n", "1 1 2 2 1 1 2 2");
    gives(mortality, "year_from,year_to,age,rate\n0,2025,0+,1\n2025,,0+,2\n", "1 1 2 2 1 1 2 2");
}

Test(rate_files, fertility_is_for_women_and_zero_outside_its_ages)
{
    gives(fertility, "age_from,age_to,rate\n15,20,0.1\n20,25,0.2\n", "0 0.1 0.2 0 0 0 0 0");
    gives(other, "age_from,age_to,rate\n15,20,70\n20,25,80\n", "0 70 80 0 0 70 80 0");

    const struct probe probe = probe_text(fertility, "age,rate\n15-19,0.1\n20+,0.2\n");
    cr_assert_str_eq(seen, "0 0.1 0.2 0 0 0 0 0");
    cr_assert_str_eq(probe.note, "FILE:3: the open group of fertility is taken to end at age 25");
}

Test(rate_files, past_the_last_year_the_last_rates_hold_with_one_note)
{
    const struct probe probe = probe_text(mortality, "year,age,rate\n2020,0+,1\n2021,0+,2\n");
    cr_assert_str_eq(seen, "2 2 2 2 2 2 2 2");
    cr_assert_eq(probe.notes, 1);
    cr_assert_str_eq(probe.note, "FILE ends as 2022 begins; its last rates hold from then on");
}

static const char *single_years(int32_t lacking)
{
    static char text[2048];
    size_t used = (size_t)snprintf(text, sizeof text, "age,rate\n");
    for (int32_t age = 0; age <= 110; age++)
        if (age != lacking)
            used += (size_t)snprintf(text + used, sizeof text - used, "%d%s,%de-3\n", age,
                                     age == 110 ? "+" : "", age);
    return text;
}

Test(rate_files, a_table_to_110_plus_is_silent_and_one_lacking_40_is_refused)
{
    gives(mortality, single_years(-1), "0 0.019 0.02 0.11 0 0.019 0.02 0.11");
    probe_refuses(mortality, single_years(40), "FILE:42: ages 40 to 41 are missing");
}

Test(rate_files, a_fault_in_mortality_is_named_with_its_line)
{
    static const char *const cases[][2] = {
        {RATES "2020,2030,F,0,,1\n2020,2030,M,0,40,1\n2020,2030,M,45,,1\n",
         "FILE:4: ages 40 to 45 are missing for males in 2020"},
        {RATES "2020,2030,F,1,,1\n", "FILE:2: ages 0 to 1 are missing for females in 2020"},
        {RATES "2020,2030,F,0,100,1\n", "FILE:2: ages 100 and over are missing for females"},
        {RATES "2020,2030,F,0,50,1\n2020,2030,F,45,,1\n",
         "FILE:3: ages 45 and over for females in 2020 overlap ages 0 to 50 on line 2"},
        {RATES "2020,2026,F,0,,1\n2025,2030,F,0,,1\n",
         "FILE:3: ages 0 and over for females in 2025 overlap"},
        {RATES "2020,2025,F,0,,1\n2030,2035,F,0,,1\n", "FILE:3: years 2025 to 2030 are missing"},
        {RATES "2020,2030,F,0,,1\n2020,2025,M,0,,1\n",
         "FILE:3: years 2025 to 2030 are missing for males"},
        {RATES "2020,2030,F,0,,1\n", "FILE:2: there are no rows for males"},
        {RATES "2020,2030,X,0,,1\n", "FILE:2: the sex \"X\" is not known"},
        {RATES "2020,2030,F,0,,-0.1\n", "FILE:2: the rate -0.1 is negative"},
        {RATES "2020,2030,F,0,,120\n", "FILE:2: the rate 120 is above the limit"},
        {RATES "2020,2030,F,5,5,1\n", "FILE:2: the ages from 5 to 5 are an empty interval"},
        {RATES "2030,2020,F,0,,1\n", "FILE:2: the years from 2030 to 2020 are an empty interval"},
        {RATES "2020,2030,F,-1,,1\n", "FILE:2: the age -1 is out of range"},
        {RATES "2020,2030,F,0,999,1\n", "FILE:2: the age 999 is out of range"},
        {RATES "2025,2030,both,0,,1\n", "FILE:2: the rates begin in 2025, after the start in 2020"},
        {"year,age,rate\n2020,0+,1\n2021,0+,1\n2023,0+,1\n", "FILE:4: years 2022 to 2023"},
        {"age,rate\n0,1\n1,1\n5,1\n15,1\n", "FILE:5: ages 10 to 15 are missing"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        probe_refuses(mortality, cases[i][0], cases[i][1]);
}

Test(rate_files, a_fault_in_fertility_is_named_with_its_line)
{
    probe_refuses(fertility, "age,rate\n15-19,0.1\n25-29,0.1\n",
                  "FILE:3: ages 20 to 25 are missing");
    probe_refuses(fertility, "year,age,rate\n2020,15-19,0.1\n2020,20-24,0.1\n2025,20-24,0.1\n",
                  "FILE:4: ages 15 to 20 are missing in 2025");
    probe_refuses(fertility, "age,rate\n15-19,45.5\n", "FILE:2: the rate 45.5 is above the limit");
    probe_refuses(fertility, RATES "2020,2030,M,0,,1\n",
                  "FILE:2: this is a fertility rate for males");
}

Test(rate_files, a_grid_past_the_limit_is_refused)
{
    static char text[1 << 16];
    size_t used = (size_t)snprintf(text, sizeof text, "year,age,rate\n");
    for (int32_t i = 0; i < 1500; i++)
        used += (size_t)snprintf(text + used, sizeof text - used, "%d,%g,1\n", i, i / 8.0);
    probe_refuses(other, text, "FILE: 1500 periods by 1501 age groups are more cells");
}

Test(population_files, persons_are_spread_evenly_and_the_open_group_over_five_years)
{
    static const char expected[] = "400 F5 F12.5 M2.5 M7.5";
    gives(population,
          COUNTS "2020,M,10,,0\n2015,F,0,,7\n2020,F,10,,100\n2020,M,0,10,200\n2020,F,0,10,100\n",
          expected);
    gives(population, "sex,age,population\nF,0-9,100\nF,10-14,100\nBoth,0-9,300\nM,0-9,200\n",
          expected);
}

Test(population_files, a_fault_is_named_with_its_line)
{
    static const char *const cases[][2] = {
        {COUNTS "2010,F,0,,1\n2021,F,0,,1\n", "FILE:3: there is no population for 2020"},
        {COUNTS "2020,F,0,,1\n", "FILE:2: there are no rows for males"},
        {COUNTS "2020,both,0,,1\n", "FILE:2: the population is not split by sex"},
        {COUNTS "2020,F,0,,0\n2020,M,0,,0\n", "FILE:2: every count is 0"},
        {COUNTS "2020,F,0,,-5\n", "FILE:2: the count -5 is negative"},
        {COUNTS "2020,F,0,,1e300\n", "FILE:2: the population passes the limit"},
        {COUNTS "2020,F,0,,1\n2020,M,0,80,1\n", "FILE:3: ages 80 and over are missing for males"},
        {COUNTS "2020,F,0,,1\n2020,F,0,,1\n",
         "FILE:3: ages 0 and over for females in 2020 overlap"},
        {"age,count\n0,1\n", "FILE:1: the column sex is missing"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        probe_refuses(population, cases[i][0], cases[i][1]);
}
