#include "storage/catalog/meta_records.h"

#include <fmt/core.h>

namespace varve::storage {

std::string Identity::encode() const {
  return ByteWriter().number(kFormatVersion).raw(id).number(directed).take();
}

Identity Identity::decode(std::string_view bytes, const std::string& database_name) {
  ByteReader in(bytes);
  if (const auto format = in.number(); format != kFormatVersion) {
    throw Error(ErrorKind::unsupported,
                fmt::format("{} is in format {}, and this release reads format {}", database_name,
                            format, kFormatVersion),
                "open it with a newer release of Varve");
  }
  return {in.raw<DatabaseId>(), in.number() != 0};
}

std::string Inventory::encode() const {
  ByteWriter out;
  out.number(next_version).number(next_segment);
  for (const auto* runs : {&key_runs, &symbol_runs}) {
    out.number(runs->size());
    for (const BlobRef& run : *runs) run.write(out);
  }
  return out.take();
}

Inventory Inventory::decode(std::string_view bytes) {
  ByteReader in(bytes);
  Inventory inventory;
  inventory.next_version = in.number();
  inventory.next_segment = in.number();
  for (auto* runs : {&inventory.key_runs, &inventory.symbol_runs}) {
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
