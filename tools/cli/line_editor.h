#pragma once

#include <memory>
#include <optional>
#include <string>

namespace varve::cli {

/// Reads lines from a terminal, with editing, and a history in ~/.varve_history.
class LineEditor {
 public:
  LineEditor();
  LineEditor(const LineEditor&) = delete;
  ~LineEditor();

  /// With its line's end. Empty after Ctrl-C, and nothing after Ctrl-D.
  std::optional<std::string> read(std::string prompt);
  void remember(const std::string& entry);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace varve::cli
