#include "tests/support/model.h"

#include <gtest/gtest.h>

#include <cmath>

namespace varve::testing {
namespace {

void set_all(Properties& properties, const Properties& values) {
  for (const auto& [name, value] : values) properties[name] = value;
  std::erase_if(properties, [](const auto& property) { return property.second.is_absent(); });
}

}  // namespace

Model Model::of(const Snapshot& snapshot) {
  Model model{snapshot.directed()};
  snapshot.for_each_vertex([&](const Vertex& vertex) {
    EXPECT_TRUE(model.vertices.empty() || model.vertices.rbegin()->first < vertex.key);
    model.vertices.emplace(vertex.key, vertex);
  });
  snapshot.for_each_edge([&](const Edge& edge) {
    EXPECT_TRUE(model.edges.empty() || model.edges.rbegin()->first < edge.id);
    model.edges.emplace(edge.id, edge.properties);
  });
  return model;
}

EdgeId Model::canonical(EdgeId id) const {
  if (!directed && id.target < id.source) std::swap(id.source, id.target);
  return id;
}

void Model::add_vertex(const Key& key, const Labels& labels, const Properties& properties) {
  Vertex& vertex = vertices.try_emplace(key, Vertex{key}).first->second;
  vertex.labels.insert(labels.begin(), labels.end());
  set_all(vertex.properties, properties);
}

void Model::add_edge(const EdgeId& id, const Properties& properties) {
  add_vertex(id.source);
  add_vertex(id.target);
  set_all(edges[canonical(id)], properties);
}

bool Model::remove_vertex(const Key& key) {
  std::erase_if(edges, [&](const auto& edge) {
    return edge.first.source == key || edge.first.target == key;
  });
  return vertices.erase(key) > 0;
}

bool Model::remove_edge(const EdgeId& id) { return edges.erase(canonical(id)) > 0; }

bool Model::remove_label(const Key& key, const std::string& label) {
  return vertices.contains(key) && vertices.at(key).labels.erase(label) > 0;
}

void Model::add_to(Transaction& transaction) const {
  for (const auto& [key, vertex] : vertices)
    transaction.add_vertex(key, vertex.labels, vertex.properties);
  for (const auto& [id, properties] : edges) transaction.add_edge(id, properties);
}

Key RandomEdits::key() {
  const auto number = static_cast<std::int64_t>(
      below(3) == 0 ? below(3) : below(static_cast<std::size_t>(style_.vertices)));
  if (number % 5 == 4) return "0" + std::to_string(number);
  return number % 5 == 3 ? -number : number;
}

EdgeId RandomEdits::edge_id() {
  EdgeId id{key(), key()};
  if (style_.rich && below(4) == 0) id.type = below(2) == 0 ? "PAYS" : "KNOWS";
  if (below(6) == 0) id.key = std::to_string(below(3));
  return id;
}

Value RandomEdits::value() {
  const std::vector<Value> values = {{},
                                     true,
                                     false,
                                     0,
                                     1,
                                     INT64_MIN,
                                     0.0,
                                     -0.0,
                                     1.0,
                                     std::nan(""),
                                     "",
                                     "0",
                                     "naïve",
                                     Timestamp{-5, 7},
                                     Value::List{},
                                     Value::List{1, "one", 1.0}};
  return values[below(values.size())];
}

Properties RandomEdits::properties() {
  Properties made;
  if (below(2) == 0)
    made["weight"] = below(2) == 0 ? Value(below(4)) : Value(static_cast<double>(below(100)) / 7);
  while (style_.rich && below(3) == 0)
    made[std::string(1, static_cast<char>('a' + below(4)))] = value();
  return made;
}

void RandomEdits::edit_once(Transaction& transaction, Model& model) {
  const std::size_t choice = below(100);
  const Key vertex = key();
  const std::string label = below(2) == 0 ? "Person" : "Bank";
  EdgeId id = edge_id();
  if (choice >= 55 && choice < 85 && !model.edges.empty()) {
    id = std::next(model.edges.begin(), static_cast<std::ptrdiff_t>(below(model.edges.size())))
             ->first;
  }
  const Properties values = properties();
  if (choice < 63) {
    transaction.add_edge(id, values);
    model.add_edge(id, values);
  } else if (choice < 88) {
    EXPECT_EQ(transaction.remove_edge(id), model.remove_edge(id));
  } else if (choice < 89) {
    EXPECT_EQ(transaction.remove_vertex(vertex), model.remove_vertex(vertex));
  } else if (choice < 93) {
    EXPECT_EQ(transaction.remove_label(vertex, label), model.remove_label(vertex, label));
  } else {
    const Labels labels = style_.rich ? Labels{label} : Labels{};
    transaction.add_vertex(vertex, labels, values);
    model.add_vertex(vertex, labels, values);
  }
  EXPECT_EQ(transaction.edge(id).has_value(), model.edges.contains(model.canonical(id)));
  EXPECT_EQ(transaction.vertex(vertex).has_value(), model.vertices.contains(vertex));
}

void RandomEdits::edit(Transaction& transaction, Model& model) {
  for (auto left = below(static_cast<std::size_t>(style_.most_edits) + 1); left > 0; --left)
    edit_once(transaction, model);
}

std::vector<ModelVersion> make_history(Database& database, RandomEdits& random, int commits) {
  std::vector<ModelVersion> versions;
  std::vector<std::pair<std::string, Model>> branches = {{"main", Model{database.directed()}}};
  for (int i = 0; i < commits; ++i) {
    if (i > 0 && random.below(12) == 0) {
      const ModelVersion& start = versions[random.below(versions.size())];
      branches.emplace_back("branch" + std::to_string(i), start.graph);
      database.create_branch(branches.back().first, start.id);
    }
    auto& [name, model] = branches[random.below(2) == 0 ? 0 : random.below(branches.size())];
    Transaction transaction = database.begin(name);
    random.edit(transaction, model);
    versions.push_back(
        {std::move(transaction)
             .commit("edit " + std::to_string(i), {.time = Timestamp{1'000'000'000 + i}})
             .version()
             .id.to_string(),
         model});
  }
  return versions;
}

}  // namespace varve::testing
