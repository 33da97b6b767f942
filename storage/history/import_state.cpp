#include "storage/history/import_state.h"

namespace varve::storage {
namespace {

ImportSettings read_settings(Blob::Reader& arrays) {
  return ImportSettings::decode(bytes_of(arrays.next<char>().all()));
}

void append_state(const Blob& blob, std::int64_t since, ImportState& state) {
  Blob::Reader arrays(blob);
  state.settings = read_settings(arrays);
  const Delta::FactList edges{arrays.next<Ends>(), arrays.next<Row>()};
  const auto ops = arrays.next<Events::Op>();
  const auto seconds = arrays.next<std::int64_t>();
  const Delta::FactList vertices{arrays.next<Ends>(), arrays.next<Row>()};
  const RecordTable records(arrays);
  RowCopier copy(records, state.records);
  for (std::size_t i = 0; state.settings.through > since && i < seconds.size(); ++i) {
    state.events.edges.add(edges.ends[i], copy(edges.rows.or_zero(i)));
    state.events.ops.push_back(ops[i]);
    state.events.seconds.push_back(seconds[i]);
  }
  for (std::size_t i = 0; i < vertices.ends.size(); ++i) {
    state.vertices.add(vertices.ends[i], copy(vertices.rows.or_zero(i)));
  }
}

}  // namespace

std::string ImportSettings::encode() const {
  ByteWriter out;
  out.text(window).signed_number(window_seconds);
  out.number(repeats).signed_number(through);
  out.number(lists_vertices).number(sources.size());
  for (const SourceMark& mark : sources) out.number(mark.rows).raw(mark.hash);
  out.number(positions.size());
  for (const FilePosition& at : positions)
    out.raw(at.path)
        .number(at.bytes)
        .raw(at.hash)
        .number(at.lines)
        .number(at.opening_bytes)
        .text(at.column_types);
  return out.take();
}

ImportSettings ImportSettings::decode(std::string_view bytes) {
  ByteReader in(bytes);
  ImportSettings settings;
  settings.window = in.text();
  settings.window_seconds = in.signed_number();
  settings.repeats = static_cast<std::uint8_t>(in.number());
  settings.through = in.signed_number();
  settings.lists_vertices = in.number() != 0;
  for (auto left = in.number(); left > 0; --left)
    settings.sources.push_back({in.number(), in.raw<std::uint64_t>()});
  for (auto left = in.number(); left > 0; --left)
    settings.positions.push_back({in.raw<std::uint64_t>(), in.number(), in.raw<std::uint64_t>(),
                                  in.number(), in.number(), std::string(in.text())});
  return settings;
}

void ImportSettings::add_positions(std::span<const FilePosition> more) {
  constexpr std::ptrdiff_t kMostPositions = 256;
  for (const FilePosition& position : more) {
    std::erase_if(positions, [&](const FilePosition& old) { return old.path == position.path; });
    positions.push_back(position);
  }
  if (std::ssize(positions) > kMostPositions)
    positions.erase(positions.begin(), positions.end() - kMostPositions);
}

void Events::add(const Events& from, std::size_t i, Row row) {
  edges.add(from.edges.ends[i], row);
  ops.push_back(from.op(i));
  seconds.push_back(from.seconds[i]);
}

Blob ImportState::encode() const {
  const std::string header = settings.encode();
  std::vector<std::string_view> arrays = {header,
                                          bytes_of(events.edges.ends),
                                          bytes_of(events.edges.rows),
                                          bytes_of(events.ops),
                                          bytes_of(events.seconds),
                                          bytes_of(vertices.ends),
                                          bytes_of(vertices.rows)};
  records.add_arrays_to(arrays);
  return Blob::of(arrays);
}

ImportState load_own_import_state(const Store& store, const VersionRecord& version) {
  ImportState state;
  append_state(store.blob(version.import_state), INT64_MIN, state);
  return state;
}

std::optional<ImportSettings> load_import_settings(const Store& store,
                                                   const VersionRecord& version) {
  if (version.import_version == 0) return std::nullopt;
  const Blob blob = store.blob(store.version(version.import_version).import_state);
  Blob::Reader arrays(blob);
  return read_settings(arrays);
}

ImportState load_import_state(const Store& store, const VersionRecord& version,
                              std::int64_t since) {
  std::vector<BlobRef> newest_first;
  for (VersionNumber at = version.import_version; at != 0;) {
    const VersionRecord holder = store.version(at);
    const auto settings = load_import_settings(store, holder);
    if (!settings ||
        (settings->through <= since && !settings->lists_vertices && !newest_first.empty()))
      break;
    newest_first.push_back(holder.import_state);
    at = holder.import_before;
  }
  ImportState state;
  for (std::size_t i = newest_first.size(); i-- > 0;)
    append_state(store.blob(newest_first[i]), since, state);
  return state;
}

}  // namespace varve::storage
