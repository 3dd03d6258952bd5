#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <uchar.h>
#include <unistd.h>

#include <criterion/criterion.h>

#include "engine/run/json_file.h"
#include "tests/run/shop.h"

TestSuite(run_config, .init = enter_scratch);

Test(run_config, sets_parameters_and_options)
{
    write_file("c.json",
               "{\"model\": \"shop\", \"options\": {\"seed\": 9, \"memory_limit\": \"1G\","
               "\"measure\": [\"luck\", \"customers\"]}, \"parameters\": {\"shops\": 5,"
               "\"rate\": 0.30000000000000004, \"layout\": \"star\", \"label\": null}}");
    const struct ending loaded = RUN_SHOP("label=other", "--config=c.json");
    assert_done(loaded);
    cr_expect(shop_saw.shops == 5 && shop_saw.rate == 0.1 + 0.2 && shop_saw.layout == 1);
    cr_expect_str_eq(shop_saw.label, "corner");
    cr_expect_str_eq(
        loaded.digest,
        RUN_SHOP("shops=5", "rate=0.30000000000000004", "--seed=9", "--measure=all").digest);
}

Test(run_config, relative_paths_start_from_its_folder)
{
    write_file("study/c.json",
               "{\"parameters\": {\"prices\": \"p.csv\"}, \"options\": {\"out\": \"results\"}}");
    assert_done(RUN_SHOP("--config=study/c.json"));
    cr_expect_str_eq(shop_saw.prices, "study/p.csv");
    cr_expect(file_exists("study/results/run.json"));
}

Test(run_config, a_run_json_repeats_its_run_from_another_folder)
{
    write_file("p.csv", "");
    write_file("elsewhere/x", "");
    const struct ending first =
        RUN_SHOP("--seed=18446744073709551615", "key=9007199254740993", "debt=-9007199254740993",
                 "rate=3.0000000000000004", "patience=-inf", "prices=p.csv", "label=\"é\"\\\n",
                 "layout=grid", "--every=inf", "--until=13.7", "--measure=luck",
                 "--memory-limit=1G", "--out=first", "--force=true");
    assert_done(first);
    const char *record = read_file("first/run.json");

    cr_assert(chdir("elsewhere") == 0);
    const struct ending again = RUN_SHOP("--config=../first/run.json");
    assert_done(again);
    cr_expect_str_eq(again.digest, first.digest);
    cr_expect(shop_saw.key == 9007199254740993 && shop_saw.debt == -9007199254740993);
    cr_expect(shop_saw.rate == 3.0000000000000004 && shop_saw.patience == -INFINITY);
    cr_expect(shop_saw.layout == 2 && file_exists(shop_saw.prices));
    cr_expect_str_eq(shop_saw.label, "\"é\"\\\n");
    cr_expect_str_eq(read_file("../first/run.json"), record);
    expect_ending(RUN_SHOP("--config=../first/run.json", "--out=../first"), WEFT_BAD_INPUT,
                  "--force");
}

Test(run_config, byte_order_marks_and_utf16_are_read)
{
    static const char16_t wide[] = u"\uFEFF{\"parameters\":\r\n{\"label\": \"é𝄞\"}}";
    const size_t size = sizeof wide - sizeof *wide;
    char swapped[sizeof wide];
    swab(wide, swapped, (ssize_t)size);
    write_file("0.json", "\xEF\xBB\xBF{\"parameters\":\r\n{\"label\": \"é𝄞\"}}");
    write_bytes("1.json", wide, size);
    write_bytes("2.json", swapped, size);
    write_bytes("3.json", wide + 1, size - sizeof *wide);
    for (int i = 0; i < 4; i++) {
        assert_done(RUN_SHOP(text_of("--config=%d.json", i)));
        cr_expect_str_eq(shop_saw.label, "é𝄞");
    }
}

Test(run_config, errors_name_the_file_and_the_line)
{
    const char *const cases[][2] = {
        {"", "c.json:1: the file is empty"},
        {"{\n\"parameters\": {", "c.json:2: the JSON ends too soon"},
        {"{\n\"parameters\": {\n\"shops\": 2,}\n}", "c.json:3: this is not valid JSON"},
        {"{}\n{}", "c.json:2: this is not valid JSON"},
        {"{\"options\": {\"until\": Infinity}}", "not valid JSON at 'Infinity}}'"},
        {"[1]", "c.json:1: a config is an object"},
        {"{\n\"model\": \"caf\xE9\"}", "c.json:2: the byte 0xE9 is not UTF-8"},
        {"{\n\"model\": \"phold\"}", "c.json:2: this config is for the model 'phold'"},
        {"{\n\n\"format\": 2}", "c.json:3: it has format 2, and this Weft reads format 1"},
        {"{\"paramters\": 1, \"format\": 2}", "it has format 2"},
        {"{\"format\": \"1\"}", "c.json:1: \"format\" is not one that Weft has written"},
        {"{\n\"paramters\": {}}", "c.json:2: a config has no key \"paramters\"; did you mean"},
        {"{\"shops\": 2}", "put it inside \"parameters\""},
        {"{\"seed\": 2}", "put it inside \"options\""},
        {"{\"options\": [1]}", "\"options\" must be an object"},
        {"{\"parameters\": {\"label\": \"\\\":\",\n\"shops\": 0}}", "c.json:2: shops: '0' is out"},
        {"{\"parameters\": {\r\n\"shop\": 1}}", "c.json:2: shop has no parameter 'shop'; did you"},
        {"{\"parameters\": {\"shops\": 1,\n\"shops\": 2}}", "c.json:2: \"shops\" is given twice"},
        {"{\"parameters\": {\"shops\": [1]}}", "shops: give one finite number"},
        {"{\"parameters\": {\"patience\": 1e999}}", "patience: give one finite number"},
        {"{\"options\": {\"seed\": 9007199254740993}}", "write every digit, in quotes"},
        {"{\"options\": {\"config\": \"c.json\"}}", "one config cannot load another"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        write_file("c.json", cases[i][0]);
        expect_ending(RUN_SHOP("--config=c.json"), WEFT_BAD_INPUT, cases[i][1]);
    }
}

Test(run_config, what_is_no_config_is_refused)
{
    expect_ending(RUN_SHOP("--config=missing.json"), WEFT_BAD_INPUT, "missing.json: cannot read");
    expect_ending(RUN_SHOP("--config=."), WEFT_BAD_INPUT, ".: cannot read");
    write_bytes("binary", "{} \0{", 5);
    expect_ending(RUN_SHOP("--config=binary"), WEFT_BAD_INPUT, "not text");
    write_file("large.json", text_of("{}%*s", JSON_FILE_LIMIT - 2, ""));
    assert_done(RUN_SHOP("--config=large.json"));
    write_file("large.json", text_of("{}%*s", JSON_FILE_LIMIT - 1, ""));
    expect_ending(RUN_SHOP("--config=large.json"), WEFT_BAD_INPUT, "limit of 1 MiB");
}

Test(run_config, an_error_is_one_line_of_utf8_whatever_it_quotes)
{
    write_file("c.json", "{\"parameters\": {\"a\\nb\\u001b\": 1}}");
    expect_ending(RUN_SHOP("--config=c.json"), WEFT_BAD_INPUT, "no parameter 'a?b?'");
    write_file("c.json", text_of("{\"%079dé\": 1}", 0));
    expect_ending(RUN_SHOP("--config=c.json"), WEFT_BAD_INPUT, "00?\";");
    write_file("c.json", "{\"model\": a\x1B}");
    expect_ending(RUN_SHOP("--config=c.json"), WEFT_BAD_INPUT, "at 'a?}'");
}

Test(run_config, many_keys_and_many_commas_are_passed_over_only_once)
{
    write_file("c.json",
               text_of("{%s\"format\": 1, \"version\": \"0\"}", repeated("\"\":0,", 200000)));
    assert_done(RUN_SHOP("--config=c.json"));
    const char *commas = repeated("a,", 5000);
    assert_done(RUN_SHOP(text_of("prices=%s", commas)));
    cr_expect_str_eq(shop_saw.prices, commas);
}
