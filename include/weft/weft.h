/* All that an event model needs. Start reading at model.h.
 *
 * In every header, a name that ends in an underscore is not for models, and may change. So may all
 * that only the folder detail/ mentions. The rest stays: see docs/compatibility.md. */
#ifndef WEFT_WEFT_H
#define WEFT_WEFT_H

#include <weft/lp.h>
#include <weft/model.h>
#include <weft/params.h>
#include <weft/random.h>
#include <weft/results.h>
#include <weft/sharing.h>

#endif
