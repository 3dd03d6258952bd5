#include <string.h>

#include <criterion/criterion.h>

#include "engine/run/numeral.h"
#include "engine/run/plan.h"
#include "engine/run/run.h"
#include "tests/run/shop.h"
#include "tests/support/simulation.h"

TestSuite(run_options, .init = enter_scratch);

static size_t count_lines(const char *path)
{
    size_t lines = 0;
    for (const char *at = read_file(path); *at; at++)
        lines += *at == '\n';
    return lines;
}

Test(run_options, bad_ones_are_refused_before_anything_is_written)
{
    const char *const cases[][2] = {
        {"--thread=2", "there is no option --thread; did you mean '--threads'?"},
        {"--shops=2", "set as shops=VALUE"},
        {"--threads=0", "--threads: '0' is out of range; give a whole number from 1 to 1024"},
        {"--seed=-1", "is out of range"},
        {"--sync=optimstic", "did you mean 'optimistic'?"},
        {"--state=magic", "choose from auto, copy"},
        {"--balance=kmedoid", "did you mean 'kmedoids'?"},
        {"--balance-period=-1", "is out of range"},
        {"--pin=everywhere", "choose from none, compact, spread"},
        {"--until=9", "--until: 9 is before the start at 10"},
        {"--until=nan", "cannot be read as a number"},
        {"--every=0", "give a number above 0"},
        {"--every=1e-7", "10 million samples"},
        {"--memory-limit=lots", "such as 512M"},
        {"--memory-limit=0", "is not a size"},
        {"--memory-limit=-1G", "is not a size"},
        {"--memory-limit=1e30T", "is not a size"},
        {"--measure=customers,lukc", "did you mean 'luck'?"},
        {"--measure=none,luck", "or all, or none"},
        {"--measure=", "or all, or none"},
        {"--event-timeout=-1", "is out of range"},
        {"--out=", "give a path"},
        {"--seed", "got NULL"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        expect_ending(RUN_SHOP("--out=out", cases[i][0]), WEFT_BAD_INPUT, cases[i][1]);
    cr_expect(!file_exists("out"));
}

Test(run_options, load_sharing_and_pinning_reach_the_plan)
{
    const struct {
        const char *settings;
        double period;
        enum balance_mode balance;
        enum pin_mode pin;
    } cases[] = {
        {"", 0, BALANCE_AUTO, PIN_NONE},
        {"--balance=none --pin=compact", 0, BALANCE_NONE, PIN_COMPACT},
        {"--balance=granulate --pin=spread", 0, BALANCE_GRANULATE, PIN_SPREAD},
        {"--balance=kmedoids --balance-period=0.25", 0.25, BALANCE_KMEDOIDS, PIN_NONE},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct weft_run *run = prepare_run(&shop_model, cases[i].settings);
        struct plan plan;
        cr_assert(plan_make(run, run->model, &plan));
        cr_expect(plan.balance == cases[i].balance && plan.balance_period == cases[i].period &&
                      plan.pin == cases[i].pin,
                  "%s", cases[i].settings);
        weft_run_free(run);
    }
}

Test(run_options, sizes_are_in_powers_of_1024)
{
    const struct {
        const char *text;
        uint64_t bytes;
    } cases[] = {{"4096", 4096},        {"64k", 65536},      {"512M", 512 << 20},
                 {"512 MB", 512 << 20}, {"1.5GiB", 3 << 29}, {"2T", UINT64_C(2) << 40}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        uint64_t bytes = 0;
        cr_expect(numeral_to_size(cases[i].text, &bytes) && bytes == cases[i].bytes, "%s",
                  cases[i].text);
    }
    cr_expect(strcmp(numeral_of_size(3 << 29).text, "1.5G") == 0);
}

Test(run_options, measures_come_in_the_order_of_the_model)
{
    assert_done(RUN_SHOP("--out=usual"));
    assert_done(RUN_SHOP("--out=one", "--measure=luck"));
    assert_done(RUN_SHOP("--out=both", "--measure=luck, customers"));
    assert_done(RUN_SHOP("--out=all", "--measure=all"));
    assert_done(RUN_SHOP("--out=none", "--measure=none"));
    expect_contains(read_file("usual/measures.csv"), "time,customers\n");
    expect_contains(read_file("one/measures.csv"), "time,luck\n");
    expect_contains(read_file("both/measures.csv"), "time,customers,luck\n");
    cr_expect_str_eq(read_file("all/measures.csv"), read_file("both/measures.csv"));
    cr_expect(!file_exists("none/measures.csv"));
}

Test(run_options, the_interval_is_a_hundredth_of_the_run_unless_given)
{
    assert_done(RUN_SHOP("--out=default", "--until=110"));
    assert_done(RUN_SHOP("--out=given", "--every=2.5"));
    assert_done(RUN_SHOP("--out=instant", "--until=10"));
    cr_expect_eq(count_lines("default/measures.csv"), 1 + 101);
    cr_expect_eq(count_lines("given/measures.csv"), 1 + 5);
    cr_expect_eq(count_lines("instant/measures.csv"), 1 + 1);
}

Test(run_options, an_interval_without_measures_gets_a_note)
{
    assert_done(RUN_SHOP("--out=out", "--every=1", "--measure=none"));
    expect_contains(read_file("out/run.json"), "--every has no effect");
}

Test(run_options, the_seed_changes_the_result_and_the_tuning_does_not)
{
    const struct ending plain = RUN_SHOP("--sync=sequential", "--out=plain");
    const struct ending tuned = RUN_SHOP("--sync=optimistic", "--threads=3", "--state=copy",
                                         "--shake=true", "--event-timeout=0", "--out=tuned");
    assert_done(plain);
    assert_done(tuned);
    cr_expect_str_eq(plain.digest, tuned.digest);
    cr_expect_str_eq(plain.digest, RUN_SHOP("--seed=1").digest);
    cr_expect_str_neq(plain.digest, RUN_SHOP("--seed=2").digest);
    cr_expect_str_eq(json_text(read_json("plain/run.json"), "kernel"), "sequential");
    cr_expect_str_eq(json_text(read_json("tuned/run.json"), "kernel"), "optimistic");
    cr_expect_eq(json_number(read_json("tuned/run.json"), "workers"), 3);
}
