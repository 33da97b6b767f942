#pragma once

#include <chrono>
#include <filesystem>
#include <optional>
#include <string>

#include "src/io/input_file.h"
#include "src/io/transcoder.h"
#include "storage/files/file.h"

namespace varve::streaming {

/// The text of a pipe, or of a file that may grow, as it comes.
class StreamInput {
 public:
  StreamInput(const std::filesystem::path& path, const std::string& encoding, bool follow);

  /// Whether its path gives the same text again.
  bool is_file() const { return is_file_; }
  bool has_ended() const { return ended_; }
  const io::Transcoder& transcoder() const { return transcoder_; }

  /// Appends about 1 MiB at most. Returns false where nothing came within `wait`.
  bool read(std::string& out, std::chrono::milliseconds wait);

 private:
  std::size_t read_pipe(std::chrono::milliseconds wait);
  std::size_t read_file(std::chrono::milliseconds wait);
  void check_still_the_file() const;

  std::filesystem::path path_;
  io::Transcoder transcoder_;
  storage::File file_;
  std::optional<io::InputFile> gzip_;
  bool is_file_ = false;
  bool follow_;
  bool ended_ = false;
  std::uint64_t bytes_ = 0;
  std::string block_;
  std::string last_bytes_;  ///< To notice a file that was written anew.
};

}  // namespace varve::streaming
