#include "storage/catalog/meta_records.h"

#include <fmt/core.h>

#include "storage/util/hash.h"
#include "storage/util/text.h"

namespace varve::storage {
namespace {

constexpr std::string_view kIdentityMark = "Varve";

std::string with_checksum(std::string_view bytes) {
  return std::string(bytes) + ByteWriter().raw(hash64(bytes)).bytes();
}

}  // namespace

std::string Identity::encode() const {
  return with_checksum(ByteWriter()
                           .text(kIdentityMark)
                           .number(kFormatVersion)
                           .raw(id)
                           .number(directed)
                           .number(generation)
                           .bytes());
}

Identity Identity::decode(std::string_view bytes, const std::filesystem::path& file) {
  const std::string_view body = bytes.substr(0, bytes.size() - sizeof(std::uint64_t));
  ByteReader in(body);
  if (with_checksum(body) != bytes || in.text() != kIdentityMark) {
    throw damaged(in_quotes(file.string()) + " fails its checksum");
  }
  if (const auto format = in.number(); format != kFormatVersion) {
    throw Error(ErrorKind::unsupported,
                fmt::format("{} is in format {}, and this release reads format {}",
                            in_quotes(file.parent_path().string()), format, kFormatVersion),
                "open it with a newer release of Varve");
  }
  return {in.raw<DatabaseId>(), in.number() != 0, in.number()};
}

std::string Inventory::encode() const {
  ByteWriter out;
  out.number(next_version).number(first_unindexed);
  for (const auto* runs : {&key_runs, &symbol_runs, &index_runs}) {
    out.number(runs->size());
    for (const BlobRef& run : *runs) run.write(out);
  }
  return out.take();
}

Inventory Inventory::decode(std::string_view bytes) {
  ByteReader in(bytes);
  Inventory inventory;
  inventory.next_version = in.number();

  inventory.first_unindexed = in.number();
  for (auto* runs : {&inventory.key_runs, &inventory.symbol_runs, &inventory.index_runs}) {
    for (auto left = in.number(); left > 0; --left) runs->push_back(BlobRef::read(in));
  }
  return inventory;
}

std::string Head::encode() const { return ByteWriter().text(branch).number(detached).take(); }

Head Head::decode(std::string_view bytes) {
  ByteReader in(bytes);
  return {std::string(in.text()), in.number()};
}

std::string SegmentRecord::encode() const {
  return ByteWriter().number(size).take().append(inline_bytes.value_or(""));
}

SegmentRecord SegmentRecord::decode(std::string_view bytes) {
  ByteReader in(bytes);
  SegmentRecord record;
  record.size = in.number();
  if (!in.done()) record.inline_bytes = in.rest();
  return record;
}

}  // namespace varve::storage
