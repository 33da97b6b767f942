#pragma once

namespace varve::cli {

/// From here on, what would end the process with a signal or an abort, and has a known cause
/// outside the program, ends it with an error instead.
void report_faults();

}  // namespace varve::cli
