#include <math.h>

#include <criterion/criterion.h>

#include "tests/run/shop.h"

Test(run_parameters, defaults_reach_setup)
{
    assert_done(RUN_SHOP("--seed=1"));
    cr_expect(shop_saw.shops == 3 && shop_saw.balance == -5 && shop_saw.rate == 2.5);
    cr_expect(shop_saw.patience == INFINITY && shop_saw.open && shop_saw.layout == 0);
    cr_expect_str_eq(shop_saw.label, "corner");
    cr_expect_null(shop_saw.prices);
}

Test(run_parameters, every_kind_is_parsed_to_its_limits)
{
    assert_done(RUN_SHOP("shops=7", "shops=1e2", "balance=-2147483648", "debt=9223372036854775807",
                         "key=18446744073709551615", "rate= 0.125 ", "patience=-inf", "open=No",
                         "layout=grid", "label=a=b", "prices=p.csv", "--until=11"));
    cr_expect(shop_saw.shops == 100 && shop_saw.balance == INT32_MIN);
    cr_expect(shop_saw.debt == INT64_MAX && shop_saw.key == UINT64_MAX);
    cr_expect(shop_saw.rate == 0.125 && shop_saw.patience == -INFINITY);
    cr_expect(!shop_saw.open && shop_saw.layout == 2);
    cr_expect_str_eq(shop_saw.label, "a=b");
    cr_expect_str_eq(shop_saw.prices, "p.csv");
}

Test(run_parameters, bad_values_name_the_parameter_the_cause_and_what_is_allowed)
{
    const char *const cases[][2] = {
        {"shops=0", "shops: '0' is out of range; give a whole number from 1 to 100"},
        {"shops=4294967299", "is out of range"},
        {"shops=1e300", "is out of range"},
        {"shops=2.5", "is not a plain whole number"},
        {"shops=2.000", "in digits alone"},
        {"shops=1,000", "in digits alone"},
        {"shops=0x10", "is not a plain whole number"},
        {"shops=", "is not a plain whole number"},
        {"shops=3x", "is not a plain whole number"},
        {"debt=9223372036854775808", "is out of range"},
        {"key=-1", "is out of range"},
        {"key=18446744073709551616", "is out of range"},
        {"key=1e17", "write every digit"},
        {"rate=-1", "rate: '-1' is out of range; give a number from 0 to 1000"},
        {"rate=nan", "cannot be read as a number"},
        {"rate=0,5", "with a decimal point"},
        {"patience=1e999", "cannot be read as a number"},
        {"open=maybe", "give true or false"},
        {"layout=stra", "did you mean 'star'?"},
        {"layout=hexagons", "choose from ring, star, grid"},
        {"prices=", "give a path"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        expect_ending(RUN_SHOP(cases[i][0]), WEFT_BAD_INPUT, cases[i][1]);
}

Test(run_parameters, unknown_names_get_the_nearest)
{
    const char *const cases[][2] = {
        {"shop=1", "shop has no parameter 'shop'; did you mean 'shops'?"},
        {"RATE=1", "did you mean 'rate'?"},
        {"lable=1", "did you mean 'label'?"},
        {"pat=1", "did you mean 'patience'?"},
        {"weather=1", "choose from shops, balance,"},
        {"seed=1", "use the option --seed"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        expect_ending(RUN_SHOP(cases[i][0]), WEFT_BAD_INPUT, cases[i][1]);
}

Test(run_parameters, the_first_refusal_stays_and_nothing_runs)
{
    const struct ending ending = RUN_SHOP("shops=0", "shops=2", "rate=x");
    expect_ending(ending, WEFT_BAD_INPUT, "shops: '0'");
    cr_expect_null(ending.digest);
}
