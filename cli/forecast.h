/* What --critical-path shows on the terminal. */
#ifndef CLI_FORECAST_H
#define CLI_FORECAST_H

#include "engine/forecast/forecast.h"

void print_forecast(const struct forecast *forecast, bool is_stepped);

#endif
