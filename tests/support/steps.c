#include "tests/support/steps.h"

static const char *vectors_up_to(int bits)
{
#if defined(__x86_64__)
    if (bits >= 512 && __builtin_cpu_supports("avx512f"))
        return "avx512";
    if (bits >= 256 && __builtin_cpu_supports("avx2"))
        return "avx2";
#endif
    (void)bits;
    return "none";
}

struct result run_stepped(const struct weft_model *model, const char *format, ...)
{
    static const struct {
        const char *options;
        int vector_bits;
        int most_slowdown; /* of a build that has time for it */
    } VARIANTS[] = {
        {"--threads=1 --shake", 256, 1},
        {"--threads=2", 512, 1},
        {"--threads=2 --sync=optimistic", 256, 20},
        {"--threads=3 --shake", 512, 20},
        {"--threads=3 --sync=optimistic --balance=none", 0, 20},
        {"--threads=8 --sync=optimistic", 512, 1},
        {"--threads=8 --shake", 256, 5},
    };
    va_list arguments;
    va_start(arguments, format);
    const char *settings = text_of_list(format, arguments);
    va_end(arguments);
    const struct result oracle =
        run_model(model, "%s --sync=sequential --vectors=none --out=oracle --force", settings);
    for (size_t i = 0; i < sizeof VARIANTS / sizeof *VARIANTS; i++) {
        if (SLOWDOWN > VARIANTS[i].most_slowdown)
            continue;
        const char *all = text_of("%s %s --vectors=%s", settings, VARIANTS[i].options,
                                  vectors_up_to(VARIANTS[i].vector_bits));
        assert_same_result(oracle, run_model(model, "%s", all), all);
    }
    return oracle;
}
