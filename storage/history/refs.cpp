#include "storage/history/refs.h"

#include <fmt/core.h>

namespace varve::storage {

bool is_valid_ref_name(std::string_view name) {
  constexpr std::size_t kMaxNameBytes = 255;
  const bool is_id = name.size() == 2 * sizeof(VersionId) &&
                     name.find_first_not_of("0123456789abcdefABCDEF") == std::string_view::npos;
  return !name.empty() && name.size() <= kMaxNameBytes && name != "HEAD" && !is_id &&
         printable(name) == name && name.find_first_of(" ~^:,@{}") == std::string_view::npos &&
         name.find("..") == std::string_view::npos && !name.starts_with('-') &&
         !name.starts_with('.') && !name.ends_with('.');
}

std::string ref_kind_name(RefKind kind) {
  return std::array{"branch", "tag", "remote"}.at(static_cast<std::size_t>(kind));
}

std::string ref_key(RefKind kind, std::string_view name) {
  return ref_kind_name(kind) + '/' + std::string(name);
}

Head read_head(const Store& store) {
  return Head::decode(store.catalog().get(Table::meta, Head::kKey, "HEAD"));
}

VersionNumber head_version(const Store& store) {
  VersionNumber version = 0;
  store.catalog().read([&](const Catalog::Reader& reader) {
    const Head head = Head::decode(reader.get(Table::meta, Head::kKey, "HEAD"));
    const auto branch = reader.find(Table::meta, ref_key(RefKind::branch, head.branch));
    version = branch ? decode_number(*branch) : head.detached;
  });
  return version;
}

std::optional<VersionNumber> find_ref(const Store& store, RefKind kind, std::string_view name) {
  const std::string key = ref_key(kind, name);
  if (key.size() > Catalog::kMaxKeyBytes) return std::nullopt;
  const auto number = store.catalog().find(Table::meta, key);
  return number ? std::optional(decode_number(*number)) : std::nullopt;
}

std::map<std::string, VersionNumber> list_refs(const Store& store, RefKind kind) {
  std::map<std::string, VersionNumber> refs;
  const std::string prefix = ref_key(kind, "");
  store.catalog().read([&](const Catalog::Reader& reader) {
    reader.scan(Table::meta, prefix, [&](std::string_view key, std::string_view value) {
      refs.emplace(key.substr(prefix.size()), decode_number(value));
    });
  });
  return refs;
}

std::vector<VersionNumber> all_ref_tips(const Store& store) {
  std::vector tips = {head_version(store)};
  for (const RefKind kind : kRefKinds) {
    for (const auto& ref : list_refs(store, kind)) tips.push_back(ref.second);
  }
  return tips;
}

Error no_such_ref(const Store& store, RefKind kind, std::string_view name, std::string hint) {
  std::vector<std::string> names;
  for (const auto& ref : list_refs(store, kind)) names.push_back(ref.first);
  return {ErrorKind::not_found,
          fmt::format("there is no {} {}", ref_kind_name(kind), in_quotes(name)),
          suggest(name, names, std::move(hint))};
}

std::string branch_to_write(const Store& store, std::string_view name) {
  if (!name.empty() && find_ref(store, RefKind::branch, name)) return std::string(name);
  Head head = read_head(store);
  if (!head.branch.empty() && (name.empty() || name == head.branch)) return std::move(head.branch);
  if (name.empty()) {
    throw Error(ErrorKind::conflict, "HEAD is not on a branch, and writes need one",
                "use 'varve checkout -b NAME', or name a branch with --branch");
  }
  throw no_such_ref(store, RefKind::branch, name, "make it with 'varve branch NAME'");
}

void RefEdits::set(RefKind kind, std::string_view name, VersionNumber version,
                   std::string_view action) {
  moves_.push_back({Timestamp::now(), std::string(name), std::string(action),
                    find_ref(store_, kind, name).value_or(0), version});
  if (version == 0) {
    writes_.erase(Table::meta, ref_key(kind, name));
  } else {
    writes_.put(Table::meta, ref_key(kind, name), encode_number(version));
  }
}

void RefEdits::set_head(const Head& head, VersionNumber version) {
  if (version != 0)
    moves_.push_back({Timestamp::now(), Head::kKey, "checkout", head_version(store_), version});
  writes_.put(Table::meta, Head::kKey, head.encode());
}

CatalogBatch RefEdits::finish() {
  append_to_reflog(store_, moves_, writes_);
  return std::move(writes_);
}

}  // namespace varve::storage
