#include <weft/random.h>

#include "tests/agents/random_agents_model.h"
#include "tests/support/files.h"

const char *random_agents_settings(uint64_t seed, uint32_t length)
{
    static const char *const CHOICES[][4] = {
        {"radius=1", "radius=1", "radius=2", "radius=4"},
        {"crowd=0", "crowd=1", "crowd=3", "crowd=12"},
        {"extra=0", "extra=13", "extra=100", "extra=1500"},
        {"published=0", "published=1", "published=3", "published=32"},
        {"instant=0", "instant=0.1", "instant=0.25", "instant=0.4"},
        {"grid=0", "grid=0", "grid=0.25", "grid=1"},
        {"changes=0", "changes=0", "changes=0.01", "changes=0.04"},
    };
    struct weft_random random = weft_random_stream(seed, UINT32_MAX);
    const uint32_t side = 1 + weft_index(&random, 6);
    const char *settings = text_of("shape=%lu side=%u quiet=%u --seed=%lu", seed % 8, side,
                                   2 + length / (side * side + 2), seed);
    for (size_t i = 0; i < sizeof CHOICES / sizeof *CHOICES; i++)
        settings = text_of("%s %s", settings, CHOICES[i][weft_index(&random, 4)]);
    return settings;
}
