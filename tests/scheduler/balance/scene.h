/* An imaginary run for the balancer to review: LPs in hidden groups, and the binding in force. */
#ifndef TESTS_SCHEDULER_BALANCE_SCENE_H
#define TESTS_SCHEDULER_BALANCE_SCENE_H

#include "scheduler/balancer.h"

enum { SCENE_PARTNERS = 10 };

struct scene {
    /* Set before `scene_open`. */
    enum balance_mode mode;
    uint32_t lps, workers, groups;
    uint32_t events;      /* observed in a review */
    double visits, sends; /* the chance that an event does so */
    double seconds;       /* an event's mean; 1 microsecond if 0 */
    uint32_t width;       /* if not 0, LPs talk to their neighbours on a grid */
    uint32_t silent;      /* so many LPs, the last, are never observed */
    double twin_share;    /* of messages, that go to the group numbered `group ^ 1` */
    double first_share;   /* of the LPs, that are in group 0; 0 for groups of equal size */
    double slowness;      /* by which worker 0's events take longer */
    double move_seconds;  /* against a horizon of ten periods */
    const float *distances;
    uint64_t chance;

    struct balancer *balancer;
    uint16_t *owners;
    float *costs; /* each LP's multiple of `seconds` */
    uint32_t *group_of, *members, *starts, *partners;
    struct observation *observations;
    struct sample *samples;
    uint32_t moved; /* by the last review */
};

/* The LPs start in blocks of equal size. */
void scene_open(struct scene *scene);
void scene_close(struct scene *scene);
void scene_deal(struct scene *scene);

struct review scene_observe(struct scene *scene);
bool scene_follow(struct scene *scene, const uint16_t *advice);
/* Observes, reviews and follows the advice, so many times. Returns the number of rebinds. */
int scene_run(struct scene *scene, int reviews);

/* The worker that has most of a group. */
uint32_t scene_home(const struct scene *scene, uint32_t group);
/* The share of the LPs that are at their group's home. */
double scene_recovered(const struct scene *scene);
/* The busiest worker's true load over the mean. */
double scene_imbalance(const struct scene *scene);

#endif
