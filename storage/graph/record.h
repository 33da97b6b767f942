// A record is all that a vertex or an edge has besides its ends. Its bytes are canonical, so two
// are equal when their bytes are, and a plain element's record has no bytes at all.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "storage/dictionary/dictionary.h"
#include "storage/util/bytes.h"
#include "varve/elements.h"

namespace varve::storage {

struct Record {
  std::vector<Symbol> labels;  ///< Ascending. An edge's type is its only label.
  std::string key;
  std::vector<std::pair<Symbol, Value>> properties;  ///< Ascending, and none is absent.

  void add_label(Symbol label);
  /// Absent where it lacks the property.
  Value get(Symbol name) const;
  /// An absent value removes the property.
  void set(Symbol name, Value value);
  /// Takes the other's labels and properties on top of its own.
  void merge(const Record& other);

  std::string encode() const;
  static Record decode(std::string_view bytes);
};

/// As in a record. An absent value is one zero byte, which read_value() refuses.
void write_value(ByteWriter& out, const Value& value);
Value read_value(ByteReader& in);
/// A key that was read points into the bytes.
void write_key(ByteWriter& out, KeyView key);
KeyView read_key(ByteReader& in);

/// The leading bytes of an edge's record, which hold its type and key. Records that are in the
/// order of their bytes are in the order of their identities too.
std::string_view edge_identity(std::string_view record);

bool has_label(std::string_view record, Symbol label);
/// Absent where the record lacks it.
Value find_property(std::string_view record, Symbol name);

/// Between records and the public types, whose names are spelled out.
std::string encode_vertex(const Labels& labels, const Properties& properties, Names& names);
std::string encode_edge(const EdgeId& id, const Properties& properties, Names& names);
Vertex decode_vertex(KeyView key, std::string_view record, const Names& names);
Edge decode_edge(KeyView source, KeyView target, std::string_view record, const Names& names);

/// A record with its names spelled out, which is the same in every database.
struct SpelledRecord {
  Labels labels;
  std::string key;
  Properties properties;

  static SpelledRecord of(std::string_view record, const Names& names);
  std::string encode() const;
  static SpelledRecord decode(std::string_view bytes);
};

/// What stands for the record in a fingerprint. It does not depend on how symbols are numbered.
Hash128 record_digest(std::string_view record, const Names& names);

}  // namespace varve::storage
