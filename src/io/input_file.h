#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>

namespace varve::io {

/// Bytes to read once: a file or standard input ("-"), unpacked where it is gzip, or a member of an
/// archive.
class InputFile {
 public:
  /// Gives some bytes, and none only at the end.
  using Pull = std::function<std::size_t(char* into, std::size_t size)>;

  explicit InputFile(const std::filesystem::path& path);
  /// `outer` must outlive it.
  InputFile(const InputFile& outer, const std::filesystem::path& member, Pull pull);

  /// As messages call it.
  const std::string& name() const { return name_; }
  const std::filesystem::path& path() const { return path_; }
  /// Whether its path opens these very bytes again.
  bool is_plain_file() const { return is_plain_file_; }

  /// Each gives up to `size` bytes, and fewer only at the end.
  std::string_view peek(std::size_t size);
  std::size_t read(char* into, std::size_t size);

  /// In bytes as stored. The size is 0 where it is not known.
  std::uint64_t position() const { return position_(); }
  std::uint64_t size() const { return size_; }

 private:
  std::size_t pull_all(char* into, std::size_t size);

  std::filesystem::path path_;
  std::string name_;
  std::uint64_t size_ = 0;
  bool is_plain_file_ = false;
  Pull pull_;
  std::function<std::uint64_t()> position_;
  std::string ahead_;
};

std::string input_name(const std::filesystem::path& path);

}  // namespace varve::io
