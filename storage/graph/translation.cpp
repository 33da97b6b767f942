#include "storage/graph/translation.h"

#include "storage/graph/record.h"

namespace varve::storage {
namespace {

KeyId translated_id(KeyId id, const Dictionary& from, Dictionary& to, BigVector<KeyId>& known) {
  if (id >= known.size()) throw damaged("an id has no key");
  if (known[id] == kNoKey) known[id] = to.intern(from[id]);
  return known[id];
}

}  // namespace

Translation::Translation(const Names& from, Names& to, bool directed)
    : from_(from),
      to_(to),
      directed_(directed),
      keys_(from.keys.size(), kNoKey),
      symbols_(from.symbols.size(), kNoKey) {}

KeyId Translation::key(KeyId id) { return translated_id(id, from_.keys, to_.keys, keys_); }

Symbol Translation::symbol(Symbol id) {
  return translated_id(id, from_.symbols, to_.symbols, symbols_);
}

std::string Translation::record(std::string_view bytes) {
  Record old = Record::decode(bytes);
  Record made{.labels = {}, .key = std::move(old.key), .properties = {}};
  for (const Symbol label : old.labels) made.add_label(symbol(label));
  for (auto& [name, value] : old.properties) made.set(symbol(name), std::move(value));
  return made.encode();
}

void Translation::translate_vertices(Facts& vertices) {
  for (Ends& vertex : vertices.ends) vertex = key(target_of(vertex));
}

void Translation::translate_edges(Facts& edges) {
  for (Ends& edge : edges.ends) {
    const KeyId source = key(source_of(edge));
    edge = edge_ends(source, key(target_of(edge)), directed_);
  }
}

void Translation::translate_records(RecordList& records, std::initializer_list<Facts*> users) {
  RecordList made;
  BigVector<Row> rows(records.size(), kNoRow);
  for (Facts* facts : users) {
    for (Row& row : facts->rows) {
      if (rows[row] == kNoRow) rows[row] = made.add(record(records[row]));
      row = rows[row];
    }
  }
  records = std::move(made);
}

void Translation::translate(Changes& changes) {
  auto& [removed, added, records] = changes;
  for (FactSet* side : {&removed, &added}) {
    translate_vertices(side->vertices);
    translate_edges(side->edges);
  }
  translate_records(records, {&removed.vertices, &removed.edges, &added.vertices, &added.edges});
  changes.normalize();
}

}  // namespace varve::storage
