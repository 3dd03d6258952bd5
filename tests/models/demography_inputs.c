/* What each of the demography model's files and components does, and how bad ones are refused. */
#include <math.h>
#include <string.h>

#include <criterion/criterion.h>
#include <weft/demography.h>

#include "tests/models/demography_support.h"

TestSuite(demography_inputs, .init = enter_scratch);

static const char NO_BIRTHS[] = "age_from,age_to,rate\n15,50,0\n";
static const char NO_DEATHS[] = "age_from,age_to,rate\n0,150,0\n150,,1\n";

static double count_rows(struct sheet sheet, const char *column, const char *text)
{
    double count = 0;
    for (size_t row = 0; row < sheet.rows; row++)
        count += sheet_is(sheet, row, column, text);
    return count;
}

Test(demography_inputs, listed_people_keep_their_ids_and_ties)
{
    write_file("births.csv", NO_BIRTHS);
    write_file("deaths.csv", NO_DEATHS);
    write_file("unions.csv", "from,to,rate\nsingle,married,0\n");
    write_file("people.csv", "family,id,region,sex,born,mother,father,marital,economic,savings\n"
                             "1,Awa,=1+1,F,1985.5,Binta,Ebou,married,employed,100\n"
                             "2,Binta,South,F,1959.5,0,NA,widowed,retired,0\n"
                             "1,@Lamin,=1+1,M,1981.5,,,married,unemployed,0.5\n"
                             "1,70,=1+1,F,2015.5,Awa,@Lamin,,dependent,\n");
    run_demography("people=people.csv fertility=births.csv mortality=deaths.csv migration=0 "
                   "marital_rates=unions.csv remittances=20 genealogy=true --until=2021");
    const char *persons = read_file("r/persons.csv");
    expect_contains(persons, "\nAwa,female,1985.5,Binta,Ebou,'@Lamin,married,");
    expect_contains(persons, "\n70,female,2015.5,Awa,'@Lamin,,single,");
    expect_contains(persons, "\nBinta,female,1959.5,,,,widowed,retired,1,");
    expect_contains(read_file("r/regions.csv"), "\n'=1+1,3,0,0,0,0,0,0\nSouth,1,");
    const struct sheet money = sheet_read("r/money.csv");
    cr_assert_eq(sheet_number(money, 1, "total"), 10050);
    cr_assert(sheet_sum(money, "remitted") > 0 && sheet_sum(money, "undelivered") == 0);
}

Test(demography_inputs, the_persons_of_one_run_start_another)
{
    run_demography("families=500 genealogy=true");
    const struct sheet first = sheet_read("r/balance.csv");
    write_file("people.csv", read_file("r/persons.csv"));
    run_demography("people=people.csv start=2030");
    const struct sheet second = sheet_read("r/balance.csv");
    static const char *const columns[] = {"year", "population", "families", "unions"};
    for (size_t i = 0; i < sizeof columns / sizeof *columns; i++)
        cr_expect_eq(sheet_number(first, 10, columns[i]), sheet_number(second, 0, columns[i]));
}

/* The events of the last run, but for those of work. */
static const char *read_story(void)
{
    const struct sheet events = sheet_read("r/events.csv");
    const char *story = "";
    for (size_t row = 0; row < events.rows; row++)
        if (strncmp(sheet_text(events, row, "event"), "to_", 3) != 0)
            story = text_of("%s%s %s %s;", story, sheet_text(events, row, "person"),
                            sheet_text(events, row, "event"), sheet_text(events, row, "other"));
    return story;
}

Test(demography_inputs, a_widow_stays_and_an_orphan_goes_to_a_parent_or_relatives)
{
    write_file("deaths.csv", "sex,age_from,age_to,rate\nF,0,30,0\nF,30,40,3\nF,40,150,0\nF,150,,1\n"
                             "M,0,30,0\nM,30,,50\n");
    write_file("births.csv", NO_BIRTHS);
    write_file("unions.csv", "from,to,rate\nsingle,married,0\n");
    write_file("people.csv", "family,id,sex,age,mother,partner\na,other,F,50,,\nb,gran,F,60,,\n"
                             "c,mum,F,29.01,gran,dad\nc,dad,M,35,,\nc,kid,M,2,mum,\n");
    const char *settings = "people=people.csv regions=1 mortality=deaths.csv fertility=births.csv "
                           "marital_rates=unions.csv migration=0 events=true";
    run_demography(settings);
    cr_assert_str_eq(read_story(), "dad death ;mum widowhood dad;mum death ;kid fostering gran;");

    write_file("people.csv", "family,id,sex,age,mother,father\nb,gran,F,60,,\n"
                             "c,mum,F,30,gran,\nc,kid,M,2,mum,dad\nd,dad,M,19,,\n");
    run_demography(settings);
    cr_assert_str_eq(read_story(), "mum death ;kid fostering dad;");
}

Test(demography_inputs, a_separation_parts_one_couple_and_leaves_no_minor_alone)
{
    write_file("births.csv", NO_BIRTHS);
    write_file("deaths.csv", NO_DEATHS);
    write_file("unions.csv", "from,to,age,rate\nmarried,divorced,15-17,50\n"
                             "married,divorced,18-49,0\nmarried,divorced,50-99,50\n");
    const char *settings = "people=people.csv regions=1 mortality=deaths.csv fertility=births.csv "
                           "marital_rates=unions.csv migration=0 events=true --until=2021";
    write_file("people.csv", "family,id,sex,age,mother,father,partner\n1,w,F,55,,,m\n1,m,M,55,,,w\n"
                             "1,son,M,25,,m,girl\n1,girl,F,25,w,,son\n");
    run_demography(settings);
    cr_assert_str_eq(read_story(), "w separation m;m separation w;");

    write_file("people.csv", "family,id,sex,age,mother,partner\n1,w,F,16,hers,m\n1,m,M,16,his,w\n"
                             "2,his,F,45,,\n3,hers,F,45,,\n");
    run_demography(settings);
    cr_assert_str_eq(read_story(),
                     "w separation m;m separation w;w fostering hers;m fostering his;");
}

Test(demography_inputs, a_parent_sends_money_to_a_minor_who_lives_elsewhere)
{
    write_file("people.csv", "family,id,region,sex,age,father,savings\n1,dad,A,M,30,,1000\n"
                             "2,mum,B,F,30,,0\n2,kid,B,F,3,dad,\n");
    run_demography("people=people.csv migration=0 paydays=0 remittances=20 --until=2021");
    cr_assert_gt(sheet_sum(sheet_read("r/money.csv"), "remitted"), 0);
}

Test(demography_inputs, founders_have_children_by_the_rates_of_their_parity_and_past_status)
{
    write_file("births.csv", "marital,parity,age,rate\nmarried,0,20-39,0.3\nmarried,1,20-39,0.3\n"
                             "married,2,20-39,0\n");
    run_demography("families=1000 fertility=births.csv migration=0 genealogy=true --until=2020.01");
    const struct sheet persons = sheet_read("r/persons.csv");
    uint32_t widowed_mothers = 0;
    for (size_t row = 0; row < persons.rows; row++) {
        const double parity = sheet_number(persons, row, "parity");
        cr_assert_leq(parity, 2);
        widowed_mothers += parity > 0 && sheet_is(persons, row, "marital", "widowed");
    }
    cr_assert_gt(widowed_mothers, 10);
}

Test(demography_inputs, a_factor_for_all_births_scales_fertility_despite_the_spacing)
{
    write_file("births.csv", "age,rate\n15-49,0.2\n");
    write_file("factors.csv", "event,situation,factor\nbirth,always,0.5\n");
    run_demography("families=2000 fertility=births.csv factors=factors.csv birth_spacing=3 "
                   "migration=0 paydays=0");
    expect_near("tfr", period_mean(read_file("r/indicators.csv"), 2024, 2030, 3), 3.5, 0.35);
}

Test(demography_inputs, money_adds_up_beyond_the_digits_of_a_double)
{
    run_demography("families=40000 regions=1 wage=3e7 spending=0.01 --until=2021");
    cr_assert_gt(sheet_number(sheet_read("r/money.csv"), 0, "total"), 0x1p53);
}

static double flow_of(struct sheet flows, const char *from, const char *to, double year)
{
    double families = 0;
    for (size_t row = 0; row < flows.rows; row++)
        if (sheet_is(flows, row, "from", from) && sheet_is(flows, row, "to", to) &&
            sheet_number(flows, row, "year") == year)
            families += sheet_number(flows, row, "families");
    return families;
}

Test(demography_inputs, a_table_gives_the_moves_of_each_period)
{
    write_file("sizes.csv", "region,size\nA,3\nB,1\n");
    write_file("factors.csv", "event,situation,sex,factor\nbirth,always,NA,0\n");
    write_file("moves.csv", "year,from,to,rate\n2020,A,B,0.2\n2020,A,C,0.1\n2020,A,abroad,0.1\n"
                            "2021,abroad,C,0.05\n");
    run_demography("families=4000 region_sizes=sizes.csv migration_rates=moves.csv "
                   "factors=factors.csv --until=2022");
    const struct sheet flows = sheet_read("r/flows.csv");
    const double leavers = 3000 * -expm1(-0.4);
    cr_assert_eq(flows.rows, 4);
    expect_near("A to B", flow_of(flows, "A", "B", 2021), leavers / 2, 80);
    expect_near("A to C", flow_of(flows, "A", "C", 2021), leavers / 4, 60);
    expect_near("A abroad", flow_of(flows, "A", "abroad", 2021), leavers / 4, 60);
    expect_near("abroad to C", flow_of(flows, "abroad", "C", 2022), 200, 55);
    cr_assert_eq(sheet_sum(sheet_read("r/balance.csv"), "births"), 0);
}

Test(demography_inputs, families_move_along_a_topology_as_their_situation_allows)
{
    write_file("map.txt", "# directed\nmill ford\nford town\n");
    write_file("factors.csv", "event,situation,factor\nmigration,partnered,0\n");
    run_demography("families=600 topology=map.txt factors=factors.csv emigration=0 immigration=0 "
                   "--until=2021");
    const struct sheet flows = sheet_read("r/flows.csv");
    cr_assert(flows.rows == 2 && flow_of(flows, "mill", "ford", 2021) > 0 &&
              flow_of(flows, "ford", "town", 2021) > 0);
    cr_assert_lt(sheet_sum(flows, "persons") / sheet_sum(flows, "families"), 2);

    run_demography("families=600 migration=0 immigration=0.1 --until=2021");
    const struct sheet inward = sheet_read("r/flows.csv");
    cr_assert(inward.rows == 2 && count_rows(inward, "from", "abroad") == 2);
}

Test(demography_inputs, transitions_and_preference_come_from_files)
{
    write_file("work.csv", "from,to,rate\ndependent,employed,0.3\nemployed,dependent,0.1\n");
    write_file("unions.csv", "from,to,age,rate\nsingle,married,20-39,0.1\n");
    write_file("gaps.csv", "gap,weight\n8,1\n12,1\n");
    write_file("home.csv", "age,rate\n18-99,0\n");
    run_demography("families=1500 economic_rates=work.csv marital_rates=unions.csv migration=0 "
                   "age_preference=gaps.csv leaving_home=home.csv events=true");
    const struct sheet events = sheet_read("r/events.csv"), regional = sheet_read("r/regional.csv");
    const double years = sheet_sum(regional, "employed") * 10 / 11;
    expect_near("rate", count_rows(events, "event", "to_dependent") / years, 0.1, 0.008);
    cr_assert_eq(sheet_sum(regional, "retired") + sheet_sum(regional, "cohabiting"), 0);
    cr_assert_eq(count_rows(events, "event", "leaving_home"), 0);
    cr_assert_gt(count_rows(events, "event", "marriage"), 100);
    for (size_t row = 0; row < events.rows; row++)
        if (sheet_is(events, row, "event", "marriage") && sheet_is(events, row, "sex", "female"))
            expect_near("gap",
                        sheet_number(events, row + 1, "age") - sheet_number(events, row, "age"), 10,
                        2.5);
}

Test(demography_inputs, bad_files_are_refused_by_line)
{
    static const char *const CASES[][3] = {
        {"people", "family,sex\n1,F\n", ":2: there is no column age or born"},
        {"people", "family,id,sex,age\n1,a,F,3\n1,a,M,4\n",
         ":3: the id \"a\" is on an earlier row"},
        {"people", "family,id,sex,age\n1,NA,F,30\n", ":2: the id \"NA\" is a missing value"},
        {"people", "family,region,sex,age\n1,A,F,30\n2,NA,F,30\n", ":3: the region is NA"},
        {"people", "family,sex,age\n1,F,-3\n", ":2: age is -3"},
        {"people", "family,sex,age,parity\n1,F,30,1.5\n", ":2: parity is 1.5; give a whole"},
        {"topology", "Abroad home\n", "bad.csv has a region \"Abroad\""},
        {"people", "family,sex,born\n1,F,2020\n", ":2: born is 2020"},
        {"people", "family,sex,age,mother\n1,F,30,2\n1,M,60,\n", ":2: the mother \"2\" is male"},
        {"people", "family,sex,age,mother\n1,F,30,2\n1,F,6,\n",
         ":2: the mother \"2\" is not older"},
        {"people", "family,sex,age,partner\n1,F,30,2\n2,M,30,1\n",
         ":2: the partner \"2\" is not in"},
        {"people", "family,sex,age,partner\n1,F,30,2\n1,M,30,3\n1,F,9,\n",
         ":3: the partner \"3\" is at"},
        {"people", "family,sex,age,marital\n1,F,30,married\n", ":2: the person is married but"},
        {"people", "family,sex,age,region\n1,F,30,A\n1,M,3,B\n", ":3: family \"1\" is in another"},
        {"people", "family,sex,age,economic\n1,F,30,employd\n", "did you mean 'employed'?"},
        {"marital_rates", "from,to,rate\nsingle,married,1\nmarried,widowed,1\n",
         ":3: the model has no"},
        {"economic_rates", "from,to,rate\nretired,retired,1\n", ":2: the model has no rate"},
        {"migration_rates", "from,to,rate\nA,B,1\nA,B,2\n", ":3: this move has a rate already"},
        {"migration_rates", "from,to,rate\nA,A,1\n", ":2: the row leads from a region to itself"},
        {"migration_rates", "year,from,to,rate\n2021,A,B,1\n", ":2: the rates begin in 2021"},
        {"migration_rates", "from,to,rate\nAb,C,1\nC,AB.,2\n", "is also spelt"},
        {"region_sizes", "region,size\nA,0\n", ":2: every size is 0"},
        {"age_preference", "gap,weight\n1.5,1\n", ":2: the gap is 1.5"},
        {"factors", "event,situation,factor\nbirth,rich,2\n", ":2: the situation \"rich\" is not"},
        {"factors", "event,situation,factor\nemigration,always,2\n", "set emigration= or"},
        {"factors", "event,situation,sex,factor\nmigration,always,F,1e-9\nmigration,always,M,0\n",
         "scaled to a mean of 1, the factors for migration reach"},
        {"population", "sex,age,count\nF,0-4,1\nM,0-4,1\nF,5-9,0\nM,5-9,0\n", "too few adults"},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        write_file("bad.csv", CASES[i][1]);
        struct weft_run *run =
            prepare_run(&demography_model, text_of("families=10 %s=bad.csv", CASES[i][0]));
        cr_expect_eq(weft_run_execute(run), WEFT_BAD_INPUT, "%s", CASES[i][1]);
        expect_contains(weft_run_error(run), CASES[i][2]);
        weft_run_free(run);
    }
}

static double men_only(const struct weft_lp *here, const struct weft_family *family,
                       const struct weft_person *person, enum weft_life_event event)
{
    (void)here, (void)family;
    return event == WEFT_DEATH && person->sex == WEFT_MALE ? 3 : 0;
}

static uint32_t to_the_capital(const struct weft_lp *here, const struct weft_family *family,
                               uint32_t drawn)
{
    (void)here, (void)family, (void)drawn;
    return 0;
}

static uint32_t flat_wage(const struct weft_lp *workplace, const struct weft_person *worker)
{
    (void)workplace, (void)worker;
    return 700;
}

struct changed {
    struct weft_demography demography;
    double most;
};

static void setup_changed(struct weft_setup *setup)
{
    const struct weft_components components = {
        .mortality = {men_only, ((const struct changed *)setup->params)->most},
        .destination = to_the_capital,
        .wage = flat_wage,
    };
    weft_setup_demography(setup, &components);
}

static const struct weft_model changed_model = {
    .name = "changed",
    .params = (const struct weft_param[]){WEFT_DEMOGRAPHY_PARAMS,
                                          WEFT_REAL(struct changed, most, 3, 0, 9, "of the factor"),
                                          {0}},
    .params_size = sizeof(struct changed),
    .setup = setup_changed,
    WEFT_DEMOGRAPHY,
};

Test(demography_inputs, components_replace_rates_and_rules)
{
    write_file("deaths.csv", "age_from,age_to,rate\n0,,0.01\n");
    const char *settings = "families=2000 mortality=deaths.csv emigration=0 immigration=0 "
                           "--sync=sequential --until=2025";
    cr_assert_eq(run_model(&changed_model, "%s events=true --out=r", settings).status, WEFT_OK);
    const struct sheet balance = sheet_read("r/balance.csv"), flows = sheet_read("r/flows.csv");
    const struct sheet money = sheet_read("r/money.csv");
    expect_near("deaths", sheet_sum(balance, "deaths") / (sheet_sum(balance, "population") * 5 / 6),
                0.0146, 0.003);
    cr_assert(flows.rows > 0 && count_rows(flows, "to", "0") == (double)flows.rows);
    cr_assert_eq(sheet_sum(money, "wages"), 700 * sheet_sum(money, "payslips"));
    expect_contains(run_model(&changed_model, "%s most=2", settings).error,
                    "the factor for death is 3");
}
