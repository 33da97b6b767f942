#include "query/operators/held_rows.h"
#include "query/values/compare.h"

namespace varve::query {
namespace {

/// A clause that writes waits for all its rows, and has written for all before it passes one on. So
/// no other clause reads the graph while it changes.
class WriteRows final : public Operator {
 public:
  WriteRows(const step::Write& step, Frame& frame)
      : clause_(*step.clause),
        graph_(*frame.graphs[0]),
        rows_(clause_.live, 0, frame.guard),
        merged_(clause_.live, 0, frame.guard),
        edits_(frame.guard) {
    if (step.plan) match_.emplace(step.plan->steps, frame);
  }

  bool push(Frame& frame) override { return rows_.add(frame), true; }

  void finish(Frame& frame) override {
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      rows_.swap_with(frame, i);
      if (match_)
        merge(frame);
      else
        write(frame);
      rows_.swap_with(frame, i);
    }
    (match_ ? merged_ : rows_).pass_on(frame, *next);
  }

 private:
  /// Of an edit in the graph, and again in the transaction.
  static constexpr std::size_t kBytesPerEdit = 1024;

  void write(Frame& frame) {
    create(frame);
    for (const BoundSet& item : clause_.sets) set(item, frame);
    for (const Assignment& item : clause_.items) remove(evaluate(item.expr, frame));
  }

  void merge(Frame& frame) {
    const std::size_t first = merged_.size();
    match_->run(frame, [&](std::size_t) { return merged_.add(frame), true; });
    for (std::size_t i = first; i < merged_.size(); ++i) {
      merged_.swap_with(frame, i);
      for (const BoundSet& item : clause_.on_match) set(item, frame);
      merged_.swap_with(frame, i);
    }
    if (merged_.size() > first) return;
    create(frame);
    for (const Assignment& item : clause_.items) frame[item.reg] = evaluate(item.expr, frame);
    for (const BoundSet& item : clause_.sets) set(item, frame);
    merged_.add(frame);
  }

  struct Contents {
    Datum key;
    Properties properties;
  };

  Contents contents_of(const BoundExpr& expr, Frame& frame) {
    edits_.add(kBytesPerEdit);
    if (!expr) return {};
    const Datum given = evaluate(expr, frame);
    if (!given.is<Map>() && !given.is<Node>() && !given.is<Rel>())
      wrong_type("a set of properties", given, "a map");
    const Datum map = properties_of(given);
    edits_.add(2 * map.bytes());
    Contents contents;
    for (std::size_t i = 0; i < map.items().size(); ++i) {
      const Datum& value = map.items()[i];
      if (map.parts().names[i] != "_key")
        contents.properties[map.parts().names[i]] = to_property(value);
      else if (as_key(value))
        contents.key = value;
      else
        wrong_type("a key", value, "an integer or a string");
    }
    return contents;
  }

  Contents new_contents(const BoundExpr& expr, Frame& frame) {
    Contents contents = contents_of(expr, frame);
    if (match_ && std::ranges::any_of(contents.properties, [](const auto& property) {
          return property.second.is_absent();
        }))
      throw QueryError("SemanticError: MergeReadOwnWrites",
                       "MERGE cannot match on a property that is null", "set it with ON CREATE SET",
                       expr.place);
    return contents;
  }

  /// An element that was read in another version stands for its like in this one.
  Slot own_node(const Datum& node) const {
    if (!node.is<Node>()) wrong_type("this write", node, "a node");
    const auto [graph, slot] = node.as<Node>();
    const auto own = graph == &graph_ ? slot : graph_.find(graph->key(slot));
    if (!own)
      throw QueryError("EntityNotFound: Absent",
                       "the node is in another version, and not in this one",
                       "create it with its _key first");
    return *own;
  }

  Rel own_rel(const Datum& rel) const {
    if (!rel.is<Rel>()) wrong_type("this write", rel, "a node or a relationship");
    if (rel.as<Rel>().graph != &graph_)
      unsupported({}, "changing a relationship of another version", "match it in this one");
    return rel.as<Rel>();
  }

  void create_node(const BoundNode& node, Frame& frame) {
    if (node.from != kNoRegister)
      return static_cast<void>(frame[node.reg] = Node{&graph_, own_node(frame[node.from])});
    Contents contents = new_contents(node.properties, frame);
    frame[node.reg] = Node{&graph_, graph_.create_vertex(as_key(contents.key),
                                                         {node.labels.begin(), node.labels.end()},
                                                         std::move(contents.properties))};
  }

  void create_rel(const BoundRel& rel, Frame& frame) {
    const auto end = [&](bool is_source) {
      return frame[clause_.creation
                       .nodes[is_source == (rel.direction != Direction::in) ? rel.left : rel.right]
                       .reg]
          .as<Node>()
          .slot;
    };
    Contents contents = new_contents(rel.properties, frame);
    const auto key = as_key(contents.key);
    frame[rel.reg] = graph_.create_edge(end(true), end(false), rel.types[0].text,
                                        key ? std::optional(key->to_string()) : std::nullopt,
                                        std::move(contents.properties));
  }

  /// In the order of their registers, since each may read those before it.
  void create(Frame& frame) {
    const BoundPattern& pattern = clause_.creation;
    auto node = pattern.nodes.begin();
    auto rel = pattern.rels.begin();
    auto path = pattern.paths.begin();
    const auto reg_at = [](auto at, const auto& all) {
      return at != all.end() ? at->reg : kNoRegister;
    };
    for (Register reg = 0; (reg = std::min({reg_at(node, pattern.nodes), reg_at(rel, pattern.rels),
                                            reg_at(path, pattern.paths)})) != kNoRegister;) {
      if (reg == reg_at(node, pattern.nodes))
        create_node(*node++, frame);
      else if (reg == reg_at(rel, pattern.rels))
        create_rel(*rel++, frame);
      else
        frame[reg] = walk_of(*path++, frame);
    }
  }

  void set(const BoundSet& item, Frame& frame) {
    using enum SetItem::Kind;
    const Datum target = evaluate(item.target, frame);
    if (target.is_null()) return;
    Contents contents = contents_of(
        item.kind == replace || item.kind == SetItem::Kind::merge ? item.value : BoundExpr(),
        frame);
    if (item.kind == add_labels || item.kind == remove_labels) {
      return graph_.change(own_node(target), [&](Vertex& vertex) {
        for (const Name& label : item.names)
          item.kind == add_labels ? void(vertex.labels.insert(label.text))
                                  : void(vertex.labels.erase(label.text));
      });
    }
    if (item.kind == property) {
      const Datum value = evaluate(item.value, frame);
      edits_.add(2 * value.bytes());
      contents.properties[item.names[0].text] = to_property(value);
    }
    if (contents.properties.contains("_key") ||
        (!contents.key.is_null() && as_key(contents.key) != as_key(property_of(target, "_key"))))
      unsupported(item.target.place, "changing a key",
                  "create another element with that _key, and delete this one");
    const auto change = [&](Properties& own) {
      if (item.kind != replace) contents.properties.merge(own);
      own = std::move(contents.properties);
    };
    target.is<Node>()
        ? graph_.change(own_node(target), [&](Vertex& vertex) { change(vertex.properties); })
        : graph_.change(own_rel(target), change);
  }

  void remove(const Datum& element) {
    if (element.is_null()) return;
    edits_.add(kBytesPerEdit);
    if (element.is<Walk>())
      return std::ranges::for_each(element.items(), [&](const Datum& part) { remove(part); }),
             void();
    if (!element.is<Node>()) return graph_.remove(own_rel(element));
    // A node of another version may be gone from this one, as by an earlier row.
    const auto [graph, slot] = element.as<Node>();
    if (graph != &graph_ && !graph_.find(graph->key(slot))) return;
    const Slot v = own_node(element);
    for (const Rel rel : clause_.detach&& graph_.has(v) ? graph_.rels_at(v) : std::vector<Rel>())
      remove(rel);
    graph_.remove(v);
  }

  const BoundClause& clause_;
  Graph& graph_;
  HeldRows rows_;
  HeldRows merged_;
  Holding edits_;
  std::optional<Chain> match_;
};

}  // namespace

std::unique_ptr<Operator> make_operator(const step::Write& step, Frame& frame) {
  return std::make_unique<WriteRows>(step, frame);
}

}  // namespace varve::query
