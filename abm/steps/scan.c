#include "abm/steps/scan.h"

#include "abm/steps/crew.h"
#include "abm/steps/stock.h"

struct scan {
    const struct weft_set *set;
    const struct roll *roll;
    uint32_t tests;
    weft_reporter *reporter;
    uint64_t key;
};

HOT_INLINE void challenge(struct extreme *holder, struct extreme rival, bool is_better)
{
    if (!holder->agent || is_better || (rival.value == holder->value && rival.lot < holder->lot))
        *holder = rival;
}

void gleaning_add(struct gleaning *gleaning, double value, void *agent, uint64_t lot)
{
    if (isnan(value))
        return;
    const struct extreme rival = {value + 0.0, lot, agent}; /* no -0 */
    gleaning->count++;
    exact_add(&gleaning->sum, value);
    challenge(&gleaning->lowest, rival, value < gleaning->lowest.value);
    challenge(&gleaning->highest, rival, value > gleaning->highest.value);
}

static void gleaning_merge(struct gleaning *gleaning, struct gleaning *part)
{
    gleaning->count += part->count;
    if (part->lowest.agent) {
        exact_merge(&gleaning->sum, &part->sum);
        challenge(&gleaning->lowest, part->lowest, part->lowest.value < gleaning->lowest.value);
        challenge(&gleaning->highest, part->highest, part->highest.value > gleaning->highest.value);
    }
    part->count = 0;
    part->lowest.agent = part->highest.agent = NULL;
}

struct weft_totals gleaning_totals(const struct gleaning *gleaning)
{
    const struct extreme *lowest = &gleaning->lowest, *highest = &gleaning->highest;
    if (!lowest->agent)
        return (struct weft_totals){gleaning->count, 0, NAN, NAN, NAN, NULL, NULL};
    const double sum = exact_value(&gleaning->sum);
    return (struct weft_totals){gleaning->count,
                                sum,
                                sum / (double)gleaning->count,
                                lowest->value,
                                highest->value,
                                lowest->agent,
                                highest->agent};
}

/* No two agents have the same. */
HOT_INLINE uint64_t lot_of(uint64_t key, uint64_t who)
{
    const uint64_t mixed = (who ^ key) * 0xbf58476d1ce4e5b9U;
    return (mixed ^ mixed >> 29) * (key | 1);
}

static void scan_unit(struct hand *hand, const void *data, uint32_t unit)
{
    const struct scan scan = *(const struct scan *)data;
    const struct part part = roll_part(scan.roll, unit);
    const struct stock stock = *part.stock;
    const bool marks = scan.roll->has_marks;
    struct weft_lp *world = &hand->worker->handle;
    uint64_t passed = 0;
    hand->stock = part.stock;
    for (size_t i = part.first; i < part.end; i++) {
        void *agent = stock_slot(&stock, i);
        const uint64_t who = stock_who(&stock, agent, i);
        hand_take_turn(hand, agent, scan.key, who);
        bool passes = true;
        for (uint32_t test = 0; test < scan.tests && passes; test++)
            passes = scan.set->tests[test](world, agent);
        if (marks)
            stock.chosen[i] = passes;
        else if (!scan.reporter)
            passed += passes;
        else if (passes)
            gleaning_add(&hand->gleaning, scan.reporter(world, agent), agent,
                         lot_of(scan.key, who));
    }
    hand->gleaning.count += passed;
}

static void run_scan(struct hand *hand, struct scan scan)
{
    scan.key = weft_random_bits(hand->worker->handle.random);
    crew_run(hand->space, &(struct job){scan_unit, &scan, roll_units(scan.roll), MODE_LOOK});
}

void scan_mark(struct hand *hand, const struct weft_set *set, uint32_t tests, struct roll *roll)
{
    roll->has_marks = true;
    for (uint32_t i = 0; i < roll->count; i++)
        stock_need_chosen(hand, roll->stocks[i]);
    run_scan(hand, (struct scan){set, roll, tests, NULL, 0});
}

struct weft_totals scan_totals(struct hand *hand, const struct weft_set *set,
                               const struct roll *roll, weft_reporter *reporter)
{
    run_scan(hand, (struct scan){set, roll, set->test_count, reporter, 0});
    struct gleaning all = {0};
    for (uint32_t i = 0; i < crew_at_work(hand->space); i++)
        gleaning_merge(&all, &crew_hand(hand->space, i)->gleaning);
    return gleaning_totals(&all);
}
