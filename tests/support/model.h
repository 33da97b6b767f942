// The data model done naively, and random histories that are played on it and on a database.
#pragma once

#include <map>
#include <ostream>
#include <random>
#include <string>
#include <vector>

#include "varve/varve.h"

namespace varve {

// GoogleTest finds its printers by this name.
// NOLINTBEGIN(readability-identifier-naming)
inline void PrintTo(const Key& key, std::ostream* out) { *out << key.to_string(); }
inline void PrintTo(const Value& value, std::ostream* out) { *out << value.to_string(); }
inline void PrintTo(const EdgeId& id, std::ostream* out) {
  *out << id.source.to_string() << '>' << id.target.to_string() << ':' << id.type << '#' << id.key;
}
// NOLINTEND(readability-identifier-naming)

}  // namespace varve

namespace varve::testing {

struct Model {
  bool directed = true;
  std::map<Key, Vertex> vertices = {};
  std::map<EdgeId, Properties> edges = {};

  /// What the snapshot's two scans give.
  static Model of(const Snapshot& snapshot);

  void add_vertex(const Key& key, const Labels& labels = {}, const Properties& properties = {});
  void add_edge(const EdgeId& id, const Properties& properties = {});
  bool remove_vertex(const Key& key);
  bool remove_edge(const EdgeId& id);
  bool remove_label(const Key& key, const std::string& label);
  EdgeId canonical(EdgeId id) const;

  /// Adds the whole graph to a transaction.
  void add_to(Transaction& transaction) const;

  bool operator==(const Model&) const = default;
};

struct EditStyle {
  int vertices = 40;
  int most_edits = 30;
  /// Labels, types, keys and values of every type. Without it edges have at most a weight.
  bool rich = true;
};

/// Seeded edits, a few of whose vertices get most of the edges.
class RandomEdits {
 public:
  explicit RandomEdits(unsigned seed, EditStyle style = {}) : random_(seed), style_(style) {}

  std::size_t below(std::size_t bound) { return random_() % bound; }
  Key key();
  EdgeId edge_id();
  /// Makes the same edits in both, and checks that they answer alike.
  void edit(Transaction& transaction, Model& model);

 private:
  Value value();
  Properties properties();
  void edit_once(Transaction& transaction, Model& model);

  std::mt19937 random_;
  EditStyle style_;
};

struct ModelVersion {
  std::string id;
  Model graph;
};

/// Commits on random branches that fork at random versions. Returns the versions as they were made.
std::vector<ModelVersion> make_history(Database& database, RandomEdits& random, int commits);

}  // namespace varve::testing
