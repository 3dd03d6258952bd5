/* All that an event model needs. Start reading at model.h. */
#ifndef WEFT_WEFT_H
#define WEFT_WEFT_H

#include <weft/lp.h>
#include <weft/model.h>
#include <weft/params.h>
#include <weft/random.h>
#include <weft/results.h>
#include <weft/sharing.h>

#endif
