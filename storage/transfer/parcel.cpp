#include "storage/transfer/parcel.h"

#include <algorithm>

#include "storage/graph/record.h"
#include "storage/graph/translation.h"
#include "storage/model/validation.h"
#include "storage/util/bytes.h"
#include "storage/util/id_map.h"
#include "storage/util/parallel.h"

namespace varve::storage {
namespace {

constexpr std::string_view kMalformed = "it is malformed";

/// Writes facts in a numbering of their own, and then the names that they turned out to use.
class BodyWriter {
 public:
  explicit BodyWriter(const Store& store)
      : names_(store.names()),
        symbols_only_{{}, Dictionary(names_->symbols.runs())},
        translation_(symbols_only_, own_, store.directed()) {}

  /// Must come first. Slots and symbols keep their numbers, so that the root can go as it is.
  void use_root(const Root& root) {
    const auto ids = root.ids().all();
    ids_.assign(ids.begin(), ids.end());
    for (Symbol symbol = 0; symbol < names_->symbols.size(); ++symbol)
      own_.symbols.intern(names_->symbols[symbol]);
  }

  void write(const Changes& changes) {
    write(changes.records, {&changes.removed.vertices, &changes.added.vertices},
          {&changes.removed.edges, &changes.added.edges});
  }

  void write(std::optional<ImportState> state) {
    body_.number(state.has_value());
    if (!state) return;
    body_.text(state->settings.encode());
    write(state->records, {&state->vertices}, {&state->events.edges});
    std::int64_t last = 0;
    for (std::size_t i = 0; i < state->events.size(); ++i) {
      const std::int64_t now = state->events.seconds[i];
      body_.raw(state->events.op(i)).signed_number(now - std::exchange(last, now));
    }
  }

  std::string finish(ByteWriter head) {
    BigVector<KeyView> keys(ids_.size());
    parallel_each(keys.size(), [&](std::size_t i) { keys[i] = names_->keys[ids_[i]]; });
    head.number(keys.size());
    for (const KeyView key : keys) write_key(head, key);
    head.number(own_.symbols.size());
    for (Symbol symbol = 0; symbol < own_.symbols.size(); ++symbol) head.text(own_.name(symbol));
    return head.take() + body_.take();
  }

 private:
  void write(const RecordList& records, std::initializer_list<const Facts*> vertices,
             std::initializer_list<const Facts*> edges) {
    body_.number(records.size() - 1);
    for (Row row = 1; row < records.size(); ++row) body_.text(translation_.record(records[row]));
    for (const Facts* facts : vertices) write(*facts, false);
    for (const Facts* facts : edges) write(*facts, true);
  }

  void write(const Facts& facts, bool are_edges) {
    body_.number(facts.size()).number(!facts.rows.empty());
    for (std::size_t i = 0; i < facts.size(); ++i) {
      if (are_edges) body_.number(own_id(source_of(facts.ends[i])));
      body_.number(own_id(target_of(facts.ends[i])));
      if (!facts.rows.empty()) body_.number(facts.rows[i]);
    }
  }

  KeyId own_id(KeyId id) {
    const KeyId own = own_ids_.insert(id, static_cast<KeyId>(ids_.size()));
    if (own == ids_.size()) ids_.push_back(id);
    return own;
  }

  std::shared_ptr<const Names> names_;
  Names symbols_only_;
  Names own_;
  Translation translation_;
  IdMap own_ids_;
  BigVector<KeyId> ids_;
  ByteWriter body_;
};

class BodyReader {
 public:
  BodyReader(ByteReader& in, Parcel& parcel) : in_(in), parcel_(parcel) {}

  void read_names() {
    parcel_.keys.resize(count());
    for (KeyView& key : parcel_.keys) {
      key = read_key(in_);
      if (!key.is_integer()) check_text(key.text(), "a key");
    }
    for (std::size_t symbol = 0, symbols = count(); symbol < symbols; ++symbol) {
      const std::string_view name = in_.text();
      check_label(name);
      require_sound(parcel_.symbols.intern_name(name) == symbol, kMalformed);
    }
  }

  void read_changes() {
    auto& [removed, added, records] = parcel_.changes;
    read(records, {&removed.vertices, &added.vertices}, {&removed.edges, &added.edges});
  }

  void read_import_state() {
    if (in_.number() == 0) return;
    ImportState& state = parcel_.import_state.emplace();
    state.settings = ImportSettings::decode(in_.text());
    read(state.records, {&state.vertices}, {&state.events.edges});
    std::int64_t seconds = 0;
    for (std::size_t i = 0; i < state.events.size(); ++i) {
      state.events.ops.push_back(in_.raw<Events::Op>());
      require_sound(state.events.ops.back() <= Events::Op::remove &&
                        !__builtin_add_overflow(seconds, in_.signed_number(), &seconds),
                    kMalformed);
      state.events.seconds.push_back(seconds);
    }
  }

 private:
  /// Of items that take a byte at least.
  std::size_t count() { return below(in_.rest().size()); }

  std::uint32_t below(std::size_t bound) {
    const std::uint64_t number = in_.number();
    if (number >= bound || number > UINT32_MAX) require_sound(false, kMalformed);
    return static_cast<std::uint32_t>(number);
  }

  void read(RecordList& records, std::initializer_list<Facts*> vertices,
            std::initializer_list<Facts*> edges) {
    BigVector<Row> rows(count() + 1, 0);
    for (std::size_t row = 1; row < rows.size(); ++row) rows[row] = records.add(in_.text());
    for (Facts* facts : vertices) read(*facts, false, rows);
    for (Facts* facts : edges) read(*facts, true, rows);
  }

  void read(Facts& facts, bool are_edges, const BigVector<Row>& rows) {
    const std::size_t size = count();
    const bool has_rows = in_.number() != 0;
    facts.ends.reserve(size);
    for (std::size_t i = 0; i < size; ++i) {
      const KeyId source = are_edges ? below(parcel_.keys.size()) : 0;
      const KeyId target = below(parcel_.keys.size());
      facts.add(make_ends(source, target), has_rows ? rows[below(rows.size())] : 0);
    }
  }

  ByteReader& in_;
  Parcel& parcel_;
};

}  // namespace

std::vector<VersionNumber> needs_of(const VersionRecord& record) {
  std::vector<VersionNumber> needs = record.nearest_ancestors();
  needs.insert(needs.end(), {record.base, record.import_before, record.import_version});
  std::erase_if(needs,
                [&](VersionNumber number) { return number == 0 || number == record.number; });
  std::ranges::sort(needs);
  needs.erase(std::unique(needs.begin(), needs.end()), needs.end());
  return needs;
}

PackedParcel pack_version(const Store& store, const VersionRecord& record) {
  ByteWriter head;
  const auto write_link = [&](VersionNumber number) {
    head.number(number != 0);
    if (number != 0) head.raw(store.version(number).version.id);
  };
  write_version(head, record.version);
  head.number(record.dated);
  write_link(record.base);
  write_link(record.import_before);
  write_link(record.import_state ? 0 : record.import_version);
  for (const VersionNumber bridge : record.bridges) write_link(bridge);
  write_link(0);
  const auto cut = std::ranges::count(record.parents, 0) > 0 ? store.cut() : std::nullopt;
  head.text(cut ? Cut{*cut}.encode() : "");

  PackedParcel packed;
  BodyWriter body(store);
  if (record.base == 0) {
    packed.root = store.blob(record.root);
    body.use_root(Root(*packed.root));
  } else {
    Changes changes;
    store.delta(record)->append_to(changes);
    body.write(changes);
  }
  body.write(record.import_state ? std::optional(load_own_import_state(store, record))
                                 : std::nullopt);
  packed.head = body.finish(std::move(head));
  packed.head.resize(Blob::padded(packed.head.size()));
  return packed;
}

Parcel::Parcel(std::shared_ptr<const Segment> its_bytes) : bytes(std::move(its_bytes)) {
  ByteReader in({bytes->data(), bytes->size()});
  const auto read_link = [&] {
    return in.number() != 0 ? std::optional(in.raw<VersionId>()) : std::nullopt;
  };
  version = read_version(in);
  dated = in.number() != 0;
  base = read_link();
  import_before = read_link();
  import_version = read_link();
  while (const auto bridge = read_link()) bridges.push_back(*bridge);
  if (const std::string_view time = in.text(); !time.empty()) cut = Cut::decode(time).time;

  BodyReader body(in, *this);
  body.read_names();
  if (base) body.read_changes();
  body.read_import_state();
  const std::size_t head = Blob::padded(bytes->size() - in.rest().size());
  require_sound(base ? head == bytes->size() : head < bytes->size(), kMalformed);
  if (!base) root.emplace(bytes, head, bytes->size() - head);
}

}  // namespace varve::storage
