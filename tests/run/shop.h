/* A small model with one parameter of each kind, and shorthands for running it. */
#ifndef TESTS_RUN_SHOP_H
#define TESTS_RUN_SHOP_H

#include <stdbool.h>

#include <weft/run.h>

#include "tests/support/files.h"

struct shop_params {
    uint32_t shops;
    int32_t balance;
    int64_t debt;
    uint64_t key;
    double rate, patience;
    bool open;
    int layout;
    const char *label, *prices;
};

/* It runs from time 10 to 20, and writes sales.csv and the measures `customers` and `luck`. */
extern const struct weft_model shop_model;

/* What its `setup` last saw on this thread. */
extern _Thread_local struct shop_params shop_saw;

struct ending {
    enum weft_status status;
    const char *error, *digest;
};

/* Each word is "name=value" or "--option=value". The list ends with NULL. */
struct ending run_with(const struct weft_model *model, const char *const *words);
#define RUN_MODEL(model, ...) run_with(model, (const char *[]){__VA_ARGS__, NULL})
#define RUN_SHOP(...) RUN_MODEL(&shop_model, __VA_ARGS__)

void assert_done(struct ending ending);
void expect_ending(struct ending ending, enum weft_status status, const char *part_of_error);

#endif
