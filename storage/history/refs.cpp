#include "storage/history/refs.h"

#include <fmt/core.h>

#include "storage/files/file.h"
#include "storage/history/revisions.h"

namespace varve::storage {
namespace {

constexpr std::size_t kMaxNameBytes = 255;

/// A name must not be mistaken for revision syntax or for a flag.
bool is_valid_name(std::string_view name) {
  return !name.empty() && name.size() <= kMaxNameBytes && name != "HEAD" &&
         printable(name) == name && name.find_first_of(" ~^:,@{}") == std::string_view::npos &&
         name.find("..") == std::string_view::npos && !name.starts_with('-') &&
         !name.starts_with('.') && !name.ends_with('.');
}

}  // namespace

Head read_head(const Store& store) {
  Head head;
  store.catalog().read([&](const Catalog::Reader& reader) {
    head = Head::decode(reader.get(Table::meta, Head::kKey, "HEAD"));
  });
  return head;
}

std::optional<VersionNumber> find_branch(const Store& store, std::string_view name) {
  if (name.size() > kMaxNameBytes) return std::nullopt;
  const auto number = store.catalog().find(Table::meta, branch_key(name));
  return number ? std::optional(decode_number(*number)) : std::nullopt;
}

std::map<std::string, VersionNumber> list_branches(const Store& store) {
  std::map<std::string, VersionNumber> branches;
  const std::string prefix = branch_key("");
  store.catalog().read([&](const Catalog::Reader& reader) {
    reader.scan(Table::meta, prefix, [&](std::string_view key, std::string_view value) {
      branches.emplace(key.substr(prefix.size()), decode_number(value));
    });
  });
  return branches;
}

std::string branch_to_write(const Store& store, std::string_view name) {
  if (!name.empty() && find_branch(store, name)) return std::string(name);
  Head head = read_head(store);
  if (!head.branch.empty() && (name.empty() || name == head.branch)) return std::move(head.branch);
  if (name.empty()) {
    throw Error(ErrorKind::conflict, "HEAD is not on a branch, and writes need one",
                "use 'varve checkout -b NAME', or name a branch with --branch");
  }
  std::vector<std::string> names;
  for (const auto& branch : list_branches(store)) names.push_back(branch.first);
  throw Error(ErrorKind::not_found, "there is no branch " + in_quotes(name),
              suggest(name, names, "make it with 'varve checkout -b NAME'"));
}

void create_branch(const Store& store, std::string_view name, VersionNumber start, bool switch_to) {
  if (!is_valid_name(name)) {
    throw Error(
        ErrorKind::invalid_argument, in_quotes(name) + " cannot name a branch",
        "use up to 255 bytes without spaces, '..' or ~^:,@{}, that neither start with - or . "
        "nor end with .");
  }
  const File lock = File::lock(store.lock_path());
  if (find_branch(store, name)) {
    throw Error(ErrorKind::already_exists,
                fmt::format("there is a branch {} already", in_quotes(name)),
                "choose another name");
  }
  CatalogBatch batch;
  if (start != 0) batch.put(Table::meta, branch_key(name), encode_number(start));
  if (switch_to) batch.put(Table::meta, Head::kKey, Head{std::string(name)}.encode());
  store.catalog().write(batch);
}

void checkout(const Store& store, std::string_view revision) {
  const File lock = File::lock(store.lock_path());
  if (revision == "HEAD" || (!revision.empty() && revision == read_head(store).branch)) return;
  const Head head = find_branch(store, revision)
                        ? Head{std::string(revision)}
                        : Head{{}, resolve_revision(store, revision).number};
  CatalogBatch batch;
  batch.put(Table::meta, Head::kKey, head.encode());
  store.catalog().write(batch);
}

}  // namespace varve::storage
