/* Competing risks by thinning, against the exact law of the first event. */
#include <math.h>

#include <criterion/criterion.h>
#include <weft/risks.h>

#include "tests/input/probe.h"
#include "tests/models/projection_support.h"

enum { WELL, ILL, DEAD, STATES, LIVES = 100000 };

static const double BORN = 1990, START = 2020, END = 2035;

static double factor_of(uint32_t to, double time)
{
    return to == ILL && time > 2028 ? 2.5 : 1;
}

/* Borders of age and period fall within single years. */
static void compete(struct weft_setup *setup, const char *path)
{
    (void)path;
    const double years[] = {2000, 2024.5}, ages[] = {0, 32.25, 40};
    const double falling_ill[] = {0.08, 0.01, 0.5, 0.3, 0.05, 0.02}, dying[] = {0.1, 0.03, 0};
    const struct weft_risk risks[] = {
        {WELL, ILL,
         weft_rates_new(setup, &(struct weft_rate_grid){years, 2, ages, 3, {falling_ill}}), 2.5},
        {WELL, DEAD, weft_rates_new(setup, &(struct weft_rate_grid){NULL, 1, ages, 3, {dying}}), 0},
        {ILL, DEAD, NULL, 0},
    };
    const struct weft_diagram *diagram = weft_diagram_new(setup, STATES, risks, 3);
    struct weft_random random = weft_random_stream(1, 0);
    cr_assert(isinf(weft_diagram_next(diagram, ILL, &random, WEFT_FEMALE, BORN, START)));
    cr_assert(isinf(weft_diagram_next(diagram, WELL, &random, WEFT_MALE, BORN, START)));

    double found[STATES] = {0}, exact[STATES] = {[WELL] = 1};
    for (uint32_t life = 0; life < LIVES; life++) {
        uint32_t state = WELL;
        double now = weft_diagram_next(diagram, WELL, &random, WEFT_FEMALE, BORN, START);
        while (state == WELL && now < END) {
            const struct weft_chance chance =
                weft_diagram_draw(diagram, WELL, &random, WEFT_FEMALE, BORN, now);
            state = factor_of(chance.to, now) > chance.threshold ? chance.to : WELL;
            now = weft_diagram_next(diagram, state, &random, WEFT_FEMALE, BORN, now);
        }
        found[state] += 1.0 / LIVES;
    }
    for (uint32_t step = 0; step < 1000 * (END - START); step++) {
        const double time = START + (step + 0.5) / 1000;
        for (size_t i = 0; i < 2; i++) {
            const double rate = weft_rates_at(risks[i].rates, WEFT_FEMALE, time - BORN, time);
            const double leaving = exact[WELL] * rate * factor_of(risks[i].to, time) / 1000;
            exact[risks[i].to] += leaving;
            exact[WELL] -= leaving;
        }
    }
    for (size_t state = 0; state < STATES; state++)
        expect_near("share", found[state], exact[state], 0.006);
}

Test(risks, the_first_event_has_its_exact_law)
{
    probe_accepts(compete, "");
}
