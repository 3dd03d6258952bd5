#include "engine/verify/inquiry.h"

#include <sys/mman.h>

struct errand {
    struct inquiry *inquiry;
    const struct trial *trial;
};

struct inquiry *inquiry_new(struct weft_run *run, const struct verifier *verifier)
{
    struct inquiry *inquiry = mmap(NULL, sizeof *inquiry, PROT_READ | PROT_WRITE,
                                   MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (inquiry == MAP_FAILED) {
        run_out_of_memory(run);
        return NULL;
    }
    inquiry->run = run;
    inquiry->verifier = verifier;
    inquiry->script.from = -INFINITY;
    inquiry->script.room = SHORT_SCRIPT;
    return inquiry;
}

void inquiry_free(struct inquiry *inquiry)
{
    munmap(inquiry, sizeof *inquiry);
}

/* Only the first trial's notes are news. */
static void run_errand(void *data, const struct weft_watcher *watcher)
{
    const struct errand *errand = data;
    struct inquiry *inquiry = errand->inquiry;
    struct weft_watcher own = *watcher;
    if (inquiry->reference.is_complete)
        own.note = NULL;
    trial_run(errand->trial, inquiry->run, &own, &inquiry->result);
}

/* The kernel ends an event that takes too long. This is for all that it cannot end, and has to
 * allow for a `setup`, an `init` or a sample as slow as the whole sequential run. */
static double patience(const struct inquiry *inquiry)
{
    const double timeout = inquiry->run->options.event_timeout;
    return timeout > 0 ? 1 + 5 * timeout + 20 * inquiry->reference.seconds : INFINITY;
}

bool inquiry_try(struct inquiry *inquiry, struct trial trial, bool writes_script)
{
    const struct verifier *verifier = inquiry->verifier;
    struct result *result = &inquiry->result;
    trial.script = &inquiry->script;
    trial.diary = &inquiry->diary;
    trial.reference = writes_script ? NULL : &inquiry->reference;
    *result = (struct result){0};
    struct errand errand = {inquiry, &trial};
    struct message why = {0};
    const double began = clock_seconds();
    enum weft_status status =
        verifier->isolate(inquiry->run, run_errand, &errand, patience(inquiry), &why);
    result->seconds = clock_seconds() - began;
    if (status == WEFT_OK && !result->is_complete) {
        status = WEFT_MODEL_FAILED;
        message_add(&why, "the model ended the process; use weft_stop or weft_fail, not exit");
    }
    if (status != WEFT_OK) {
        result->status = status;
        result->error = why;
    }
    if (status == WEFT_INTERRUPTED || result->status == WEFT_NO_RESOURCES)
        return run_fail(inquiry->run, result->status, "%s", result->error.text);
    return true;
}
