#include <algorithm>

#include "engines/selection.h"
#include "storage/util/text.h"

namespace varve::engines {

Selection::Selection(Wanted wanted) : wanted_(std::move(wanted)), unseen_(wanted_.vertices) {
  const auto& [summary, changes, top, vertices] = wanted_;
  if (int{summary} + int{top.has_value()} + int{!vertices.empty()} > 1)
    throw Error(ErrorKind::invalid_argument, "--summary, --top and --vertex exclude each other",
                "keep one of them");
  if (changes && (summary || top))
    throw Error(ErrorKind::invalid_argument, "--changes goes with neither --summary nor --top",
                "keep one of them");
}

std::vector<std::string> Selection::columns(const Algorithm& algorithm) const {
  if (!wanted_.summary) return {"version", "time", "vertex", "value"};
  auto names = summary_columns(algorithm);
  names.insert(names.begin(), {"version", "time", "vertices", "edges"});
  return names;
}

void Selection::for_each_row(std::vector<Value> row, const Version& version, const Result& result,
                             const std::function<void(const std::vector<Value>&)>& visit) {
  row.insert(row.end(), {version.vertex_count, version.edge_count});
  if (wanted_.summary) {
    std::ranges::copy(result.summary(), std::back_inserter(row));
    return visit(row);
  }
  for_each(result, [&](const Key& key, const Value& value) {
    row[2] = Value(key);
    row[3] = value;
    visit(row);
  });
}

Answer Selection::answer(const Algorithm& algorithm, const Result& result) {
  Answer answer;
  if (wanted_.summary) {
    const auto names = summary_columns(algorithm);
    for (const Value& value : result.summary()) answer.emplace_back(names[answer.size()], value);
  } else {
    for_each(result, [&](const Key& key, const Value& value) { answer.emplace_back(key, value); });
  }
  return answer;
}

void Selection::for_each(const Result& result,
                         const std::function<void(const Key&, const Value&)>& visit) {
  const std::set<Key>& vertices = wanted_.vertices;
  if (wanted_.changes) {
    return result.for_each_change([&](const Key& key, const Value& value) {
      if (vertices.empty() || vertices.contains(key)) visit(key, value);
      unseen_.erase(key);
    });
  }
  if (wanted_.top) {
    for (const auto& [key, value] : result.top(*wanted_.top)) visit(key, value);
  } else if (vertices.empty()) {
    result.for_each(visit);
  }
  for (const Key& key : vertices) {
    const auto value = result.find(key);
    if (!value) continue;
    visit(key, *value);
    unseen_.erase(key);
  }
}

std::vector<std::string> Selection::notes() const {
  std::vector<std::string> notes;
  notes.reserve(unseen_.size());
  for (const Key& key : unseen_)
    notes.push_back("none of these versions has the vertex " + storage::in_quotes(key.to_string()));
  return notes;
}

}  // namespace varve::engines
