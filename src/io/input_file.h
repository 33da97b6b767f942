#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>

struct gzFile_s;

namespace varve::io {

/// A file or standard input ("-"), unpacked where it is gzip.
class InputFile {
 public:
  explicit InputFile(const std::filesystem::path& path);

  /// As messages call it.
  const std::string& name() const { return name_; }
  /// Reads up to `size` bytes, and fewer only at the end.
  std::size_t read(char* into, std::size_t size);

  /// In bytes as stored. The size is 0 where it is not known.
  std::uint64_t position() const;
  std::uint64_t size() const { return size_; }

 private:
  std::string name_;
  std::uint64_t size_ = 0;
  std::unique_ptr<gzFile_s, int (*)(gzFile_s*)> file_;
};

}  // namespace varve::io
