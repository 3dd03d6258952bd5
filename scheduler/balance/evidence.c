#include "scheduler/balance/evidence.h"

#include <math.h>
#include <stdlib.h>

#include "scheduler/balance/numbers.h"

enum { BLOCK = 64, OUTLIERS = 4, FEWEST_TO_TRIM = 64 };

/* A worker whose events take up to this many times as long as the median worker's, or as short, is
 * taken to have a slower or faster core. The correction fades out towards the second ratio. */
static const double CORE_NOISE = 1.16, REAL_DIFFERENCE = 1.28;

struct reader {
    struct findings *parts;
    uint32_t lps;
    size_t room;
    uint64_t *chance;
    uint32_t events, held_out; /* the place in the current four, and the one to hold out */
};

/* Where one worker's findings are in each part. */
struct stretch {
    struct findings parts[2];
    double weight, mean_seconds;
};

static size_t budget(uint32_t lps, uint32_t workers)
{
    return fewer((size_t)1 << 19, ((size_t)1 << 15) + (size_t)96 * lps) + (size_t)2048 * workers;
}

size_t evidence_room(uint32_t lps, uint32_t workers, size_t observations)
{
    return fewer(observations, budget(lps, workers) * 5 / 4 + (size_t)1024 * workers);
}

size_t evidence_memory(uint32_t lps, uint32_t workers, size_t observations)
{
    const size_t each = sizeof(struct effort) + sizeof(struct contact);
    return 2 * each * evidence_room(lps, workers, observations) + lps +
           workers * (sizeof(struct stretch) + 2 * sizeof(double));
}

size_t evidence_offered(const struct review *review, uint32_t workers)
{
    size_t count = 0;
    for (uint32_t worker = 0; worker < workers; worker++)
        count += review->samples[worker].count;
    return count;
}

static struct findings *next_part(struct reader *reader)
{
    const uint32_t place = reader->events++ % HELD_OUT_ONE_IN;
    if (place == 0)
        reader->held_out = draw_below(reader->chance, HELD_OUT_ONE_IN);
    return &reader->parts[place == reader->held_out ? HELD_OUT : FITTED];
}

/* Reads the events that begin in [at, end), whole. Returns how many observations they have. */
static size_t read_events(struct reader *reader, const struct sample *sample, size_t at, size_t end)
{
    const struct observation *seen = sample->observations;
    while (at < end && seen[at].what != OBSERVED_EVENT)
        at++;
    const size_t first = at, stop = fewer(sample->count, at + reader->room);
    while (at < end && at < stop) {
        const struct observation event = seen[at++];
        const bool valid = event.lp < reader->lps;
        struct findings *part = next_part(reader);
        const float seconds = isfinite(event.seconds) && event.seconds > 0 ? event.seconds : 0;
        if (valid)
            part->efforts[part->effort_count++] = (struct effort){event.lp, seconds};
        for (; at < stop && seen[at].what != OBSERVED_EVENT; at++) {
            const uint32_t other = seen[at].lp, low = other < event.lp ? other : event.lp;
            const float visit = (float)(seen[at].what == OBSERVED_VISIT);
            part->contacts[part->contact_count] =
                (struct contact){low, other ^ event.lp ^ low, visit, 1 - visit};
            part->contact_count += valid && other < reader->lps && other != event.lp;
        }
    }
    reader->room -= at - first;
    return at - first;
}

/* Reads one block, drawn at random, out of every `stride`. */
static struct stretch read_sample(struct reader *reader, const struct sample *sample, size_t stride)
{
    struct stretch stretch = {.parts = {reader->parts[FITTED], reader->parts[HELD_OUT]}};
    if (!isfinite(sample->weight) || sample->weight <= 0)
        return (struct stretch){0};
    stride = fewer(stride, sample->count / ((size_t)16 * BLOCK) + 1);
    size_t taken = 0;
    for (size_t start = 0; start < sample->count; start += stride * BLOCK) {
        const size_t at = start + (size_t)BLOCK * draw_below(reader->chance, (uint32_t)stride);
        taken += read_events(reader, sample, at, fewer(at + BLOCK, sample->count));
    }
    stretch.weight = taken ? sample->weight * (double)sample->count / (double)taken : 0;
    for (int p = FITTED; p <= HELD_OUT; p++) {
        struct findings *part = &stretch.parts[p];
        part->efforts += part->effort_count;
        part->contacts += part->contact_count;
        part->effort_count = reader->parts[p].effort_count - part->effort_count;
        part->contact_count = reader->parts[p].contact_count - part->contact_count;
    }
    return stretch;
}

/* An event during which the thread lost its core can outweigh all the others together, so the few
 * longest count for no more than twice the next. */
static void trim_outliers(struct stretch *stretch)
{
    float longest[OUTLIERS + 1] = {0};
    size_t count = 0;
    for (const struct findings *part = stretch->parts; part <= &stretch->parts[HELD_OUT]; part++) {
        count += part->effort_count;
        for (size_t i = 0; i < part->effort_count; i++) {
            const float seconds = part->efforts[i].seconds;
            if (seconds <= longest[0])
                continue;
            int at = 0;
            for (; at < OUTLIERS && longest[at + 1] < seconds; at++)
                longest[at] = longest[at + 1];
            longest[at] = seconds;
        }
    }
    const double limit = count < FEWEST_TO_TRIM ? INFINITY : 2 * longest[0];
    double sum = 0;
    for (const struct findings *part = stretch->parts; part <= &stretch->parts[HELD_OUT]; part++)
        for (size_t i = 0; i < part->effort_count; i++)
            sum += part->efforts[i].seconds = (float)smaller(part->efforts[i].seconds, limit);
    stretch->mean_seconds = count ? sum / (double)count : 0;
}

static int ascending(const void *left, const void *right)
{
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

static double usual_seconds(const struct stretch *stretches, uint32_t workers,
                            struct scratch scratch)
{
    double *means = scratch_take(&scratch, workers, sizeof *means);
    size_t count = 0;
    for (uint32_t worker = 0; worker < workers; worker++)
        if (stretches[worker].mean_seconds > 0)
            means[count++] = stretches[worker].mean_seconds;
    qsort(means, count, sizeof *means, ascending);
    return count ? means[(count - 1) / 2] : 0;
}

static double speed_correction(double mean, double usual)
{
    if (mean <= 0)
        return 1;
    const double ratio = larger(mean / usual, usual / mean);
    const double part = (REAL_DIFFERENCE - ratio) / (REAL_DIFFERENCE - CORE_NOISE);
    return pow(usual / mean, smaller(1, larger(0, part)));
}

/* Returns the sum of the squares of the efforts. */
static double scale_up(struct evidence *evidence, const struct stretch *stretch, double usual,
                       const uint16_t *owners)
{
    const float weight = (float)stretch->weight;
    const float factor = weight * (float)speed_correction(stretch->mean_seconds, usual);
    double squares = 0;
    for (const struct findings *part = stretch->parts; part <= &stretch->parts[HELD_OUT]; part++) {
        for (size_t i = 0; i < part->effort_count; i++) {
            const double seconds = part->efforts[i].seconds *= factor;
            evidence->worker_loads[owners[part->efforts[i].lp]] += seconds;
            squares += seconds * seconds;
        }
        for (size_t i = 0; i < part->contact_count; i++) {
            part->contacts[i].visits *= weight;
            part->contacts[i].messages *= weight;
        }
    }
    if (weight > 0 && (evidence->least_weight == 0 || weight < evidence->least_weight))
        evidence->least_weight = weight;
    return squares;
}

/* If the LPs that were seen have r contacts each, and the counts are Poisson, then the mean with
 * those that were missed is close to r - 1/r. */
static double depth_of(const struct findings *part, uint32_t lps, struct scratch scratch)
{
    if (part->contact_count == 0)
        return 0;
    bool *met = scratch_zeros(&scratch, lps, sizeof *met);
    for (size_t i = 0; i < part->contact_count; i++)
        met[part->contacts[i].low] = met[part->contacts[i].high] = true;
    uint32_t distinct = 0;
    for (uint32_t lp = 0; lp < lps; lp++)
        distinct += met[lp];
    const double each = 2 * (double)part->contact_count / distinct;
    return each - 1 / each;
}

struct evidence evidence_read(const struct review *review, uint32_t lps, uint32_t workers,
                              uint64_t *chance, struct scratch *scratch)
{
    const size_t offered = evidence_offered(review, workers);
    const size_t room = evidence_room(lps, workers, offered);
    struct evidence evidence = {.worker_loads = scratch_zeros(scratch, workers, sizeof(double))};
    for (int p = FITTED; p <= HELD_OUT; p++) {
        evidence.parts[p].efforts = scratch_take(scratch, room, sizeof(struct effort));
        evidence.parts[p].contacts = scratch_take(scratch, room, sizeof(struct contact));
    }
    struct reader reader = {.parts = evidence.parts, .lps = lps, .room = room};
    reader.chance = chance;
    struct stretch *stretches = scratch_take(scratch, workers, sizeof *stretches);
    const size_t stride = offered / budget(lps, workers) + 1;
    for (uint32_t worker = 0; worker < workers; worker++) {
        stretches[worker] = read_sample(&reader, &review->samples[worker], stride);
        trim_outliers(&stretches[worker]);
    }
    const double usual = usual_seconds(stretches, workers, *scratch);
    double squares = 0;
    for (uint32_t worker = 0; worker < workers; worker++)
        squares = larger(squares, scale_up(&evidence, &stretches[worker], usual, review->owners));
    for (uint32_t worker = 0; worker < workers; worker++) {
        evidence.load += evidence.worker_loads[worker];
        evidence.busiest = larger(evidence.busiest, evidence.worker_loads[worker]);
    }
    evidence.load_error = sqrt(squares);
    evidence.parts[FITTED].depth = depth_of(&evidence.parts[FITTED], lps, *scratch);
    evidence.parts[HELD_OUT].depth = evidence.parts[FITTED].depth / (HELD_OUT_ONE_IN - 1);
    return evidence;
}
