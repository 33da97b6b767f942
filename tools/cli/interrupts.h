#pragma once

namespace varve::cli {

/// From here on, the first SIGINT or SIGTERM only sets a flag, so that a write can undo itself.
/// A second one ends the process.
void defer_interrupts();

/// The signal that arrived, or 0.
int pending_interrupt();

/// Forgets any interrupt so far, and defers the next Ctrl-C, which also ends a wait for input.
void expect_interrupt();

}  // namespace varve::cli
