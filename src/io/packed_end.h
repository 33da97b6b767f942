#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace varve::io {

/// Watches a packed file go by, to tell where it ends. An unpacker stops at the end of its format,
/// and says nothing of the rows or the second archive that may follow.
class PackedEnd {
 public:
  /// Takes the file's next bytes.
  void add(std::string_view bytes);

  /// Whether only zeros follow the first `size` bytes.
  bool is_at(std::uint64_t size) const { return data_size_ <= size; }
  /// Whether the file ends as one zip archive does: with a record that places its directory.
  bool closes_zip() const;

 private:
  std::uint64_t size_ = 0;
  /// Without the zeros at the end, as is `tail_`.
  std::uint64_t data_size_ = 0;
  std::string tail_;
};

}  // namespace varve::io
