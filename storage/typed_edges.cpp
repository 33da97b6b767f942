#include "storage/typed_edges.h"

#include "storage/graph/record.h"
#include "storage/graph/root_builder.h"

namespace varve::storage {

TypedEdges::TypedEdges(std::shared_ptr<const Store> store, std::span<const std::string> types)
    : store_(std::move(store)), types_(types.begin(), types.end()) {}

void TypedEdges::keep_typed(Changes& changes) const {
  // A type may get its symbol only with a later version.
  std::set<std::vector<Symbol>> symbols;
  for (const std::string& type : types_) {
    if (type.empty())
      symbols.emplace();
    else if (const auto symbol = store_->names()->find_name(type))
      symbols.insert({*symbol});
  }
  std::vector<bool> wanted(changes.records.size());
  for (Row row = 0; row < wanted.size(); ++row)
    wanted[row] = symbols.contains(Record::decode(edge_identity(changes.records[row])).labels);
  for (Facts* edges : {&changes.removed.edges, &changes.added.edges}) {
    Facts kept;
    for (std::size_t i = 0; i < edges->size(); ++i) {
      if (wanted[edges->row(i)]) kept.add(edges->ends[i], edges->row(i));
    }
    *edges = std::move(kept);
  }
}

std::shared_ptr<const Delta> TypedEdges::open_delta(const BlobRef& ref) const {
  Changes changes;
  Delta(blob(ref)).append_to(changes);
  keep_typed(changes);
  return std::make_shared<Delta>(Delta::encode(changes));
}

std::shared_ptr<const Root> TypedEdges::open_root(const BlobRef& ref) const {
  const std::lock_guard lock(root_mutex_);
  if (last_root_ && last_root_ref_ == ref) return last_root_;
  Changes changes;
  Root(blob(ref)).append_to(changes);
  keep_typed(changes);
  last_root_ =
      std::make_shared<Root>(build_root(std::move(changes.added), changes.records, directed()));
  last_root_ref_ = ref;
  return last_root_;
}

std::shared_ptr<const VersionSource> only_types(std::shared_ptr<const Store> store,
                                                std::span<const std::string> types) {
  if (types.empty()) return store;
  return std::make_shared<TypedEdges>(std::move(store), types);
}

}  // namespace varve::storage
