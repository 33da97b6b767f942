// How workers talk to their launcher: in lines of text, since mpirun passes on their output.
#pragma once

#include <optional>
#include <string>

#include "engines/csm/rank.h"
#include "varve/error.h"

namespace varve::engines {

enum class FrameKind : char { start = 'S', values = 'V', report = 'R', error = 'E', job = 'J' };

struct Frame {
  FrameKind kind;
  std::string bytes;

  /// With its line end.
  std::string to_line() const;
  /// Nothing for any other line.
  static std::optional<Frame> parse(std::string_view line);
};

Frame frame_of(const Error& error);
Error error_in(const Frame& frame);

/// Writes all of it, or throws.
void write_to(int descriptor, std::string_view text);

/// Rank 0's end.
class FrameOutput final : public RankOutput {
 public:
  explicit FrameOutput(int descriptor) : descriptor_(descriptor) {}

  void start(const std::vector<Version>& versions, std::uint32_t parts) override;
  void add_values(std::string_view values) override;
  void finish_version(const VersionReport& report) override;
  /// From standard input, as the job itself comes.
  std::string next_order() override;

 private:
  int descriptor_;
};

}  // namespace varve::engines
