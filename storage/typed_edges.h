#pragma once

#include <set>
#include "storage/store.h"

namespace varve::storage {

/// A store's versions with all their vertices, and only the edges of some types. Their records,
/// counts included, stay those of the whole graph.
class TypedEdges final : public VersionSource {
 public:
  /// The empty type is that of edges without one.
  TypedEdges(std::shared_ptr<const Store> store, std::span<const std::string> types);

  bool directed() const override { return store_->directed(); }
  VersionRecord version(VersionNumber number) const override { return store_->version(number); }
  Blob blob(const BlobRef& ref) const override { return store_->blob(ref); }

 private:
  std::shared_ptr<const Delta> open_delta(const BlobRef& ref) const override;
  std::shared_ptr<const Root> open_root(const BlobRef& ref) const override;
  void keep_typed(Changes& changes) const;

  std::shared_ptr<const Store> store_;
  std::vector<std::string> types_;
  mutable std::mutex root_mutex_;
  mutable BlobRef last_root_ref_;
  mutable std::shared_ptr<const Root> last_root_;
};

/// The store itself where no type is named.
std::shared_ptr<const VersionSource> only_types(std::shared_ptr<const Store> store,
                                                std::span<const std::string> types);

}  // namespace varve::storage
