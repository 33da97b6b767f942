// HEAD, branches and tags. No branch has a tag's name.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "storage/history/reflog.h"

namespace varve::storage {

/// A `remote` ref, such as origin/main, is where a remote's branch was last seen.
enum class RefKind { branch, tag, remote };

/// In the order in which a name is looked up.
inline constexpr std::array kRefKinds = {RefKind::branch, RefKind::tag, RefKind::remote};

/// Whether it cannot be mistaken for revision syntax, a whole id or a flag.
bool is_valid_ref_name(std::string_view name);

std::string ref_kind_name(RefKind kind);
std::string ref_key(RefKind kind, std::string_view name);

Head read_head(const Store& store);
/// HEAD's version, or 0 on a branch that has none yet.
VersionNumber head_version(const Store& store);

std::optional<VersionNumber> find_ref(const Store& store, RefKind kind, std::string_view name);
std::map<std::string, VersionNumber> list_refs(const Store& store, RefKind kind);
/// The versions of HEAD, which may be 0, and of every ref.
std::vector<VersionNumber> all_ref_tips(const Store& store);
/// The error for a name that find_ref() did not find.
Error no_such_ref(const Store& store, RefKind kind, std::string_view name, std::string hint);

/// The branch that a write to `name` goes to, where empty means the current one. It exists, or is
/// the current branch and has no version yet.
std::string branch_to_write(const Store& store, std::string_view name);

/// Changes of refs, each with its entry in the reflog. Requires the turn to write.
class RefEdits {
 public:
  explicit RefEdits(const Store& store) : store_(store) {}

  /// Version 0 removes the ref.
  void set(RefKind kind, std::string_view name, VersionNumber version, std::string_view action);
  void set_head(const Head& head, VersionNumber version);

  CatalogBatch finish();

 private:
  const Store& store_;
  CatalogBatch writes_;
  std::vector<RefMove> moves_;
};

}  // namespace varve::storage
