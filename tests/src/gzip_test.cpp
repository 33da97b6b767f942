#include "src/io/gzip.h"

#include <gtest/gtest.h>

#include "varve/error.h"

namespace varve::testing {
namespace {

using namespace std::string_view_literals;

// Packed by zlib. The first holds "1 2\n" 50 times, and has each optional field of a header.
constexpr auto kFullMember =
    "\x1f\x8b\x08\x1e\x00\x00\x00\x00\x00\x03\x06\x00\x42\x43\x02\x00\x61\x62\x65\x2e\x74\x78\x74\x00\x68\x69\x00\xfd\x7a\x33\x54\x30\xe2\x32\x1c\x06\x18\x00\x80\x05\x94\x36\xc8\x00\x00\x00"sv;
constexpr auto kEmptyMember =
    "\x1f\x8b\x08\x00\x00\x00\x00\x00\x02\x03\x03\x00\x00\x00\x00\x00\x00\x00\x00\x00"sv;
constexpr auto kPlainMember =
    "\x1f\x8b\x08\x00\x00\x00\x00\x00\x02\x03\x33\x52\x30\xe6\x02\x00\xf8\x25\x95\x57\x04\x00\x00\x00"sv;

std::string gunzip_in_pieces(std::string_view packed, std::size_t piece) {
  const auto next = [&](char* into, std::size_t size) {
    const std::size_t count = packed.copy(into, std::min(size, piece));
    packed.remove_prefix(count);
    return count;
  };
  const auto pull = io::gunzip({}, next, "file");
  std::string text;
  std::string block(piece, '\0');
  while (const std::size_t count = pull(block.data(), block.size())) text.append(block, 0, count);
  return text;
}

TEST(Gzip, ReadsEachMemberWhereverThePiecesEnd) {
  std::string packed;
  for (const auto part : {kPlainMember, kFullMember, kEmptyMember, kPlainMember, "\0\0\0"sv})
    packed += part;
  std::string expected = "2 3\n";
  for (int i = 0; i < 50; ++i) expected += "1 2\n";
  for (std::size_t piece = 1; piece <= packed.size(); ++piece)
    EXPECT_EQ(gunzip_in_pieces(packed, piece), expected + "2 3\n") << piece;
}

TEST(Gzip, RefusesAMemberThatIsCutAnywhere) {
  for (std::size_t size = 1; size < kFullMember.size(); ++size) {
    const std::string packed = std::string(kPlainMember).append(kFullMember, 0, size);
    EXPECT_THROW(gunzip_in_pieces(packed, 4096), Error) << size;
  }
}

TEST(Gzip, RefusesAMemberWithAnyByteDamaged) {
  for (std::size_t at = 0; at < kFullMember.size(); ++at) {
    std::string packed(kFullMember);
    packed[at] ^= 1;
    EXPECT_THROW(gunzip_in_pieces(packed, 4096), Error) << at;
  }
}

}  // namespace
}  // namespace varve::testing
