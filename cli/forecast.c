#include "cli/forecast.h"

#include <stdio.h>

#include "cli/print.h"

static struct figure duration(double seconds)
{
    struct figure figure = figure_of_seconds(seconds);
    if (seconds < 0.1)
        snprintf(figure.text, sizeof figure.text, "%.*f ms", seconds < 1e-3 ? 3 : 1, 1e3 * seconds);
    return figure;
}

static void print_extents(const struct forecast *forecast, bool is_stepped)
{
    const struct extent *seconds = &forecast->seconds, *count = &forecast->count;
    printf("\n%-15s%12s%16s\n", "Critical path", "by time", is_stepped ? "by turns" : "by events");
    printf("  work         %12s%16s\n", duration(seconds->work).text,
           figure_of_count((uint64_t)count->work).text);
    printf("  longest chain%12s%16s\n", duration(seconds->path).text,
           figure_of_count((uint64_t)count->path).text);
    printf("  parallelism  %12.1f%16.1f\n", forecast_gain(seconds->work, seconds->path),
           forecast_gain(count->work, count->path));
    if (!is_stepped)
        printf("  busiest LP   %11.2f%%%15.2f%%   (LP %u, by time)\n",
               100 * forecast_share(seconds->busiest, seconds->work),
               100 * forecast_share(count->busiest, count->work), forecast->busiest_lp);
    printf("  serial       %11.2f%%%16s   (%s %s)\n",
           100 * forecast_share(forecast->serial_seconds, seconds->work), "",
           duration(forecast->serial_seconds).text,
           is_stepped ? "in the observer" : "outside events");
}

static void print_speedups(const char *label, double work, const double seconds[FORECAST_SIZES])
{
    printf("\n  %-16s", label);
    for (uint32_t size = 0; size < FORECAST_SIZES; size++)
        printf("%7.1f", forecast_gain(work, seconds[size]));
}

void print_forecast(const struct forecast *forecast, bool is_stepped)
{
    print_extents(forecast, is_stepped);
    printf("\nPredicted speed-up\n  %-16s", "workers");
    for (uint32_t size = 0; size < FORECAST_SIZES; size++)
        printf("%7u", forecast_workers(size));
    print_speedups("at most", forecast->seconds.work, forecast->least);
    print_speedups("simulated", forecast->seconds.work, forecast->simulated);
    printf("\n  The simulation has %g microseconds between workers, and %s.\n",
           1e6 * FORECAST_LATENCY, is_stepped ? "ideal memory" : "no rollbacks");
}
