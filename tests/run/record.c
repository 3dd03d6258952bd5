#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <criterion/criterion.h>

#include "engine/run/json_value.h"
#include "engine/run/numeral.h"
#include "engine/run/record.h"
#include "engine/run/run.h"
#include "tests/run/shop.h"
#include "tests/support/command.h"

TestSuite(run_record, .init = enter_scratch);

Test(run_record, says_what_ran_and_how_it_ended)
{
    const struct ending ending = RUN_SHOP("--out=out", "shops=4", "--seed=7");
    assert_done(ending);
    const cJSON *record = read_json("out/run.json");
    cr_expect_eq(json_number(record, "format"), 1);
    cr_expect_str_eq(json_text(record, "version"), WEFT_VERSION);
    cr_expect_str_eq(json_text(record, "model"), "shop");
    cr_expect_eq(json_number(record, "parameters/shops"), 4);
    cr_expect(cJSON_IsTrue(json_at(record, "parameters/open")));
    cr_expect_eq(json_number(record, "options/seed"), 7);
    cr_expect_str_eq(json_text(record, "stop_reason"), "until");
    cr_expect(json_number(record, "start_time") == 10 && json_number(record, "end_time") == 20);
    cr_expect_str_eq(json_text(record, "digest"), ending.digest);
    cr_expect(cJSON_IsNull(json_at(record, "error")));
    cr_expect_eq(cJSON_GetArraySize(json_at(record, "tables")), 2);

    const double events = json_number(record, "committed_events");
    cr_expect(events > 0 && json_number(record, "processed_events") >= events);
    cr_expect_eq(json_number(record, "events_per_second"),
                 events / json_number(record, "run_seconds"));
    cr_expect(json_number(record, "setup_seconds") > 0 && json_number(record, "rollbacks") >= 0);
    cr_expect(json_number(record, "peak_rss_bytes") > 1 << 20);
    cr_expect(json_number(record, "cross_state_visits") == 0 &&
              json_number(record, "page_faults") == 0 && json_number(record, "rebinds") == 0);
}

static const cJSON *record_of(const struct outcome *outcome)
{
    struct weft_run *run = weft_run_new(&shop_model);
    cJSON *record = cJSON_CreateObject();
    cr_assert(run && record);
    run->summary = outcome->summary;
    cr_assert(record_end(record, run, outcome));
    char *text = json_print(record);
    write_file("run.json", text);
    cJSON_free(text);
    cJSON_Delete(record);
    weft_run_free(run);
    return read_json("run.json");
}

Test(run_record, has_the_place_and_the_load_of_each_worker)
{
    const cJSON *record = record_of(&(struct outcome){
        .summary = {.workers = 2, .cross_state_visits = 30, .page_faults = 20, .rebinds = 10},
        .balance_seconds = 0.125,
        .loads = {{.cpu = 6, .node = 0, .lps = 5, .events = 700, .busy_seconds = 1.5},
                  {.cpu = -1, .node = -1}},
    });
    cr_expect_eq(json_number(record, "cross_state_visits"), 30);
    cr_expect_eq(json_number(record, "page_faults"), 20);
    cr_expect_eq(json_number(record, "rebinds"), 10);
    cr_expect_eq(json_number(record, "balance_seconds"), 0.125);

    const cJSON *list = json_at(record, "placement");
    cr_assert_eq(cJSON_GetArraySize(list), 2);
    const cJSON *pinned = cJSON_GetArrayItem(list, 0), *loose = cJSON_GetArrayItem(list, 1);
    cr_expect(json_number(pinned, "cpu") == 6 && json_number(pinned, "numa_node") == 0);
    cr_expect(json_number(pinned, "lps") == 5 && json_number(pinned, "processed_events") == 700);
    cr_expect_eq(json_number(pinned, "busy_seconds"), 1.5);
    cr_expect_eq(json_number(loose, "worker"), 1);
    cr_expect(cJSON_IsNull(json_at(loose, "cpu")) && cJSON_IsNull(json_at(loose, "numa_node")));
}

Test(run_record, defaults_of_this_machine_are_not_taken_for_wishes)
{
    assert_done(RUN_SHOP("--out=default"));
    assert_done(RUN_SHOP("--out=given", "--threads=2", "--memory-limit=1G"));
    cr_expect(cJSON_IsNull(json_at(read_json("default/run.json"), "options/threads")));
    cr_expect(cJSON_IsNull(json_at(read_json("default/run.json"), "options/memory-limit")));
    cr_expect_eq(json_number(read_json("given/run.json"), "options/threads"), 2);
    cr_expect_eq(json_number(read_json("given/run.json"), "options/memory-limit"), 1 << 30);
}

Test(run_record, a_failed_run_has_one_too)
{
    const struct ending ending = RUN_SHOP("--out=out", "open=false");
    expect_ending(ending, WEFT_MODEL_FAILED, "door locked");
    cr_expect_str_eq(json_text(read_json("out/run.json"), "stop_reason"), "failed");
    cr_expect_str_eq(json_text(read_json("out/run.json"), "error"), ending.error);
}

Test(run_record, is_utf8_whatever_the_input)
{
    assert_done(RUN_SHOP("--out=out", "label=caf\xE9 \xC0\x80 é"));
    cr_expect_str_eq(json_text(read_json("out/run.json"), "parameters/label"), "caf? ?? é");
}

Test(run_record, any_double_reads_back_exactly)
{
    struct weft_random random = weft_random_stream(1, 0);
    for (int i = 0; i < 20000; i++) {
        const uint64_t bits = weft_random_bits(&random);
        double value = 0, back = 0;
        memcpy(&value, &bits, sizeof value);
        if (!isnan(value) &&
            !(numeral_to_real(numeral_of_real(value).text, &back) && back == value))
            cr_assert_fail("%a came back as %a", value, back);
    }
    cr_expect(strcmp(numeral_of_real(0.1).text, "0.1") == 0);
}

/* Built here, since a machine need not have any such locale. */
static void use_decimal_commas(void)
{
    write_file("charmap", "<code_set_name> ANSI_X3.4-1968\n<escape_char> /\nCHARMAP\n"
                          "<U0000>..<U007F> /x00\nEND CHARMAP\n");
    write_file("source", "LC_NUMERIC\ndecimal_point \"<U002C>\"\nthousands_sep \"\"\ngrouping -1\n"
                         "END LC_NUMERIC\n");
    const struct finished made =
        RUN_PROGRAM("localedef", "-c", "-f", "./charmap", "-i", "./source", "./commas");
    char folder[4096];
    cr_assert(realpath(".", folder) && setenv("LOCPATH", folder, true) == 0);
    cr_assert(setlocale(LC_NUMERIC, "commas"), "%s", made.err);
    cr_assert_str_eq(text_of("%.1f", 0.5), "0,5");
}

Test(run_record, the_locale_of_the_host_changes_nothing)
{
    const struct ending plain = RUN_SHOP("rate=1.5", "--until=12.25");
    use_decimal_commas();
    const struct ending first = RUN_SHOP("rate=1.5", "--until=12.25", "--out=out");
    const struct ending again = RUN_SHOP("--config=out/run.json");
    assert_done(first);
    assert_done(again);
    expect_contains(read_file("out/run.json"), "12.25");
    cr_expect_str_eq(first.digest, plain.digest);
    cr_expect_str_eq(again.digest, plain.digest);
    cr_expect_str_eq(text_of("%.1f", 0.5), "0,5");
}
