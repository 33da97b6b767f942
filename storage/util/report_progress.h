#pragma once

#include "varve/error.h"
#include "varve/progress.h"

namespace varve::storage {

/// Tells the callback, if there is one, and throws where it asks to stop.
inline void report_progress(const ProgressCallback& callback, const Progress& progress) {
  if (callback && !callback(progress)) {
    throw Error(ErrorKind::cancelled, "cancelled", "nothing was changed");
  }
}

}  // namespace varve::storage
