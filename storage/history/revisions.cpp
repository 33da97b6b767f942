#include "storage/history/revisions.h"

#include <fmt/core.h>

#include <charconv>

#include "storage/history/lines.h"
#include "storage/history/refs.h"

namespace varve::storage {
namespace {

constexpr auto kNowhere = std::string_view::npos;
constexpr std::size_t kShortestPrefix = 4;

Error bad_syntax(std::string_view text) {
  return {
      ErrorKind::invalid_argument, in_quotes(text) + " is not a revision",
      "write a branch, an id, HEAD~3, HEAD^2 or main@{2004-06-01}; a range is A::B, A..B or A,B"};
}

Error past_the_cut(const Store& store, const VersionRecord& floor, const std::string& what) {
  return {ErrorKind::not_found,
          fmt::format("{} reaches past the cut where gc dropped the history before {}", what,
                      store.cut().value_or(floor.version.time).to_string()),
          fmt::format("the history here starts at {} ({}); 'varve tag' lists what else was kept",
                      short_id(floor.version.id), floor.version.time.to_string())};
}

/// As find(), but blind to what stands inside @{...}.
std::size_t find_outside_braces(std::string_view text, std::string_view wanted) {
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text.substr(at).starts_with(wanted)) return at;
    if (text[at] == '{') at = std::min(text.find('}', at), text.size());
  }
  return kNowhere;
}

bool may_be_id(std::string_view hex) {
  return hex.size() >= kShortestPrefix && hex.size() <= 2 * sizeof(VersionId) &&
         hex.find_first_not_of("0123456789abcdef") == kNowhere;
}

std::optional<VersionNumber> find_by_prefix(const Store& store, std::string_view typed) {
  const std::string hex = lower_case(typed);
  if (!may_be_id(hex)) return std::nullopt;
  std::string bytes;
  for (std::size_t i = 0; i + 1 < hex.size(); i += 2) {
    bytes += static_cast<char>(std::stoi(hex.substr(i, 2), nullptr, 16));
  }
  std::map<std::string, VersionNumber> matches;
  for (const auto& [id, number] : store.versions_starting(bytes)) {
    if (id.to_string().starts_with(hex)) matches.emplace(id.to_string(), number);
  }
  if (matches.size() > 1) {
    throw Error(
        ErrorKind::not_found,
        fmt::format("{} versions have an id that starts with {}", matches.size(), in_quotes(typed)),
        fmt::format("give more digits, as in {} or {}", matches.begin()->first.substr(0, 12),
                    matches.rbegin()->first.substr(0, 12)));
  }
  return matches.empty() ? std::nullopt : std::optional(matches.begin()->second);
}

VersionNumber resolve_name(const Store& store, std::string_view name) {
  for (const RefKind kind : kRefKinds) {
    if (const auto version = find_ref(store, kind, name)) return *version;
  }
  if (name == "HEAD" || name == read_head(store).branch) {
    if (const VersionNumber head = head_version(store); head != 0) return head;
    throw Error(ErrorKind::not_found, in_quotes(name) + " has no version yet",
                "add one with 'varve import FILE'");
  }
  if (const auto version = find_by_prefix(store, name)) return *version;
  std::vector<std::string> names = {"HEAD"};
  for (const RefKind kind : kRefKinds) {
    for (const auto& ref : list_refs(store, kind)) names.push_back(ref.first);
  }
  std::string message = "unknown revision " + in_quotes(name);
  if (const auto cut = store.cut(); cut && may_be_id(lower_case(name)))
    message += "; gc dropped the history before " + cut->to_string();
  throw Error(ErrorKind::not_found, message,
              Timestamp::parse(name)
                  ? fmt::format("for the version at a time, write 'HEAD@{{{}}}'", name)
                  : suggest(name, names, "'varve log' lists the versions"));
}

std::uint64_t take_count(std::string_view& rest) {
  std::uint64_t count = 1;
  const auto [end, failure] = std::from_chars(rest.begin(), rest.end(), count);
  rest = {end, rest.end()};
  return failure == std::errc::result_out_of_range ? UINT64_MAX : count;
}

VersionRecord go_back(const Store& store, const VersionRecord& from, std::uint64_t count,
                      std::string_view revision) {
  const VersionRecord floor = store.version(from.floor);
  if (count <= from.depth - floor.depth) return ancestor_at_depth(store, from, from.depth - count);
  if (floor.follows_cut()) throw past_the_cut(store, floor, in_quotes(revision));
  throw Error(ErrorKind::not_found, in_quotes(revision) + " goes back past the first version",
              fmt::format("that line has {} before it", counted(from.depth - 1, "version")));
}

VersionRecord go_to_parent(const Store& store, const VersionRecord& from, std::uint64_t which,
                           std::string_view revision) {
  if (which == 0) return from;
  if (which <= from.parents.size()) {
    if (from.parents[which - 1] == 0) throw past_the_cut(store, from, in_quotes(revision));
    return store.version(from.parents[which - 1]);
  }
  throw Error(ErrorKind::not_found, in_quotes(revision) + " names a parent that the version lacks",
              "^2 is the second parent of a merge; ~2 goes back two versions");
}

VersionRecord go_to_time(const Store& store, const VersionRecord& from, std::string_view text,
                         std::string_view revision) {
  const auto time = Timestamp::parse(text);
  if (!time) {
    throw Error(ErrorKind::invalid_argument,
                fmt::format("{} in {} is not a time", in_quotes(text), in_quotes(revision)),
                "write it as 2004-06-01 or 2004-06-01T12:00:00Z; for a count, write HEAD~3");
  }
  VersionRecord found =
      search_line(store, from, [&](const VersionRecord& at) { return at.version.time > *time; });
  if (found.number >= from.floor) return found;
  const VersionRecord floor = store.version(from.floor);
  if (floor.follows_cut()) throw past_the_cut(store, floor, in_quotes(revision));
  throw Error(ErrorKind::not_found, in_quotes(revision) + " is before the first version",
              "the history starts at " + floor.version.time.to_string());
}

void append_part(const Store& store, std::string_view part, std::vector<VersionNumber>& versions) {
  const std::size_t closed = find_outside_braces(part, "::");
  const std::size_t split = std::min(closed, find_outside_braces(part, ".."));
  if (split == kNowhere) return versions.push_back(resolve_revision(store, part).number);

  const std::string_view left = part.substr(0, split);
  const std::string_view right = split + 2 == part.size() ? "HEAD" : part.substr(split + 2);
  if ((left.empty() && split != closed) || right.starts_with('.')) throw bad_syntax(part);
  const VersionRecord tip = resolve_revision(store, right);
  const VersionRecord start =
      left.empty() ? store.version(tip.floor) : resolve_revision(store, left);
  if (ancestor_at_depth(store, tip, start.depth).number != start.number) {
    throw Error(ErrorKind::not_found,
                fmt::format("{} is not on the line of first parents of {}", in_quotes(left),
                            in_quotes(right)),
                "put the older version first, or list the two as A,B");
  }
  if (start.number < tip.floor)
    throw past_the_cut(store, store.version(tip.floor), in_quotes(part));
  const auto line = line_between(store, split == closed ? start.base : start.number, tip.number);
  versions.insert(versions.end(), line.begin(), line.end());
}

}  // namespace

VersionRecord first_parent(const Store& store, const VersionRecord& version) {
  if (!version.follows_cut()) return store.version(version.base);
  throw past_the_cut(store, version, "the change of " + short_id(version.version.id));
}

bool is_range(std::string_view text) {
  return std::min({find_outside_braces(text, "::"), find_outside_braces(text, ".."),
                   find_outside_braces(text, ",")}) != kNowhere;
}

VersionRecord resolve_revision(const Store& store, std::string_view revision) {
  if (is_range(revision)) {
    throw Error(ErrorKind::invalid_argument, in_quotes(revision) + " is a range",
                "name one version here");
  }
  const std::string_view name = revision.substr(0, revision.find_first_of("~^@"));
  if (name.empty() && !revision.starts_with('@')) throw bad_syntax(revision);
  VersionRecord version = store.version(resolve_name(store, name.empty() ? "HEAD" : name));
  for (std::string_view rest = revision.substr(name.size()); !rest.empty();) {
    const char mark = rest.front();
    rest.remove_prefix(1);
    if (mark == '~') {
      version = go_back(store, version, take_count(rest), revision);
    } else if (mark == '^') {
      version = go_to_parent(store, version, take_count(rest), revision);
    } else if (const auto end = rest.find('}');
               mark == '@' && rest.starts_with('{') && end != kNowhere) {
      version = go_to_time(store, version, rest.substr(1, end - 1), revision);
      rest.remove_prefix(end + 1);
    } else {
      throw bad_syntax(revision);
    }
  }
  return version;
}

std::vector<VersionNumber> resolve_range(const Store& store, std::string_view range) {
  std::vector<VersionNumber> versions;
  for (std::string_view rest = range;;) {
    const std::size_t comma = find_outside_braces(rest, ",");
    if (comma == 0 || rest.empty()) throw bad_syntax(range);
    append_part(store, rest.substr(0, comma), versions);
    if (comma == kNowhere) return versions;
    rest.remove_prefix(comma + 1);
  }
}

}  // namespace varve::storage
