/* What the six stepped models have in common. */
#include <string.h>

#include "models/checksum.h"
#include "tests/models/sheet.h"

TestSuite(stepped_models, .init = enter_scratch);

static const struct {
    const struct weft_model *model;
    const char *settings, *measure;
} SMALL[] = {
    {&heatbugs_model, "bugs=300 size=48 --until=8", "capped"},
    {&flockers_model, "birds=300 --until=8", "neighbours"},
    {&sheep_model, "turtles=400 size=32 regrowth=3 --until=8", "energy"},
    {&redblue_model, "turtles=400 size=32 --until=8", "on_blue"},
    {&schelling_model, "agents=800 size=32 --until=4", "moves"},
    {&wolfsheep_model, "sheep=200 wolves=100 size=32 --until=8", "energy_lost"},
};

Test(stepped_models, give_the_same_tables_on_any_number_of_threads)
{
    for (size_t i = 0; i < sizeof SMALL / sizeof *SMALL; i++)
        assert_ran(run_stepped(SMALL[i].model, "%s list=true --every=8 --measure=%s%s",
                               SMALL[i].settings, SMALL[i].measure,
                               SLOWDOWN > 1 ? "" : ",picture"));
}

Test(stepped_models, paint_a_picture_without_being_asked)
{
    for (size_t i = 0; i < sizeof SMALL / sizeof *SMALL; i++) {
        assert_ran(run_model(SMALL[i].model, "%s --every=8 --out=out --force", SMALL[i].settings));
        const char *frames = read_file("out/picture.csv");
        const char *last_hash = strrchr(frames, ',');
        cr_expect(file_exists("out/picture/000001.png"));
        cr_expect_eq(strstr(frames, last_hash), last_hash, "the picture has not changed");
    }
}

static const char *summary_of(size_t i, const char *options)
{
    assert_ran(run_model(SMALL[i].model, "%s %s --threads=1 --out=out --force", SMALL[i].settings,
                         options));
    return read_file("out/summary.csv");
}

Test(stepped_models, have_a_summary_that_follows_the_seed_and_not_the_measures)
{
    for (size_t i = 0; i < sizeof SMALL / sizeof *SMALL; i++) {
        const char *usual =
            summary_of(i, text_of("--every=8 --measure=%s", SMALL[i].model->measures[0].name));
        cr_expect_str_eq(summary_of(i, text_of("--every=1 --measure=%s", SMALL[i].measure)), usual);
        const char *other = summary_of(i, text_of("--seed=2 --measure=%s", SMALL[i].measure));
        for (const char *row = strchr(usual, '\n'); row[1]; row = strchr(row + 1, '\n'))
            cr_expect_null(strstr(other, text_of("%.*s", (int)strcspn(row + 1, "\n") + 2, row)));
    }
}

Test(stepped_models, have_a_checksum_that_notices_every_bit_and_a_swap)
{
    const double usual = CHECKSUM(7, 1.5, 2.5);
    cr_expect(CHECKSUM(7, 2.5, 1.5) != usual);
    for (size_t bit = 0; bit < 3 * sizeof(double) * 8; bit++) {
        double values[] = {7, 1.5, 2.5};
        ((unsigned char *)values)[bit / 8] ^= (unsigned char)(1U << bit % 8);
        cr_expect(checksum_of(values, 3) != usual, "bit %zu", bit);
    }
}

Test(stepped_models, refuse_what_cannot_be)
{
    expect_run_error(&heatbugs_model, "size=2", WEFT_BAD_INPUT, "8 neighbours");
    expect_run_error(&redblue_model, "red=0.6 blue=0.5", WEFT_BAD_INPUT, "add up to 1.1");
    expect_run_error(&schelling_model, "size=10 agents=101", WEFT_BAD_INPUT, "do not fit");
}

/* Memory grows in step with the agents, so this is a twentieth of 1,600,000 bugs in 3 GB and of
 * 1,280,000 birds in 300 MB. */
Test(stepped_models, bugs_and_birds_fit_in_their_memory)
{
    if (SLOWDOWN > 5)
        cr_skip_test("too slow in this build");
    const char *options = "--until=1 --threads=1 --memory-limit";
    assert_ran(run_model(&heatbugs_model, "bugs=80000 --measure=heat %s=150000000", options));
    assert_ran(run_model(&flockers_model, "birds=64000 --measure=alignment %s=15000000", options));
    cr_expect_neq(
        run_model(&flockers_model, "birds=64000 --measure=alignment %s=5000000", options).status,
        WEFT_OK);
}
