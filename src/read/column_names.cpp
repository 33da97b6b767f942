#include "src/read/column_names.h"

#include <algorithm>
#include <map>

#include "src/read/written_date.h"
#include "storage/util/text.h"

namespace varve::importing {

namespace {

using NamePair = std::array<std::string_view, 2>;

/// For a source and its target, the most usual first.
constexpr auto kUsualEnds = std::to_array<NamePair>({{"src", "dst"},
                                                     {"source", "target"},
                                                     {"from", "to"},
                                                     {"srcid", "dstid"},
                                                     {"sourceid", "targetid"},
                                                     {"fromid", "toid"},
                                                     {"fromnodeid", "tonodeid"},
                                                     {"node1", "node2"},
                                                     {"src", "dest"},
                                                     {"source", "dest"},
                                                     {"source", "destination"},
                                                     {"sender", "receiver"},
                                                     {"sender", "recipient"},
                                                     {"sourcenode", "targetnode"},
                                                     {"fromnode", "tonode"},
                                                     {"startid", "endid"}});

std::vector<std::string> plain_names(std::span<const std::string> names) {
  std::vector<std::string> plain;
  for (const std::string& name : names) {
    std::erase_if(plain.emplace_back(storage::lower_case(MarkedName(name).name)),
                  [](char c) { return c == '_' || c == ' ' || c == '#' || c == '%'; });
  }
  return plain;
}

Layout::Column position_of(std::string_view name, const std::vector<std::string>& names) {
  const auto found = std::ranges::find(names, name);
  return found != names.end() ? Layout::Column(found - names.begin()) : std::nullopt;
}

}  // namespace

Layout::Column find_usual(std::span<const std::string> names, Usual role) {
  const auto plain = plain_names(names);
  if (role == Usual::labels) return position_of("labels", plain);
  if (role == Usual::vertex_key) {
    for (const std::string_view name : {"key", "id", "vertex", "node", "nodeid"}) {
      if (const auto found = position_of(name, plain)) return found;
    }
    return std::nullopt;
  }
  // A name counts for more beside its partner: in "from,to,source" the last is no end.
  const std::size_t side = role == Usual::source ? 0 : 1;
  Layout::Column alone;
  for (const NamePair& pair : kUsualEnds) {
    const auto found = position_of(pair.at(side), plain);
    if (found && position_of(pair.at(1 - side), plain)) return found;
    if (!alone) alone = found;
  }
  return alone;
}

bool has_usual_names(std::span<const std::string> names, FileKind kind) {
  if (std::ranges::any_of(names, [](const std::string& name) {
        return MarkedName(name).role != MarkedName::Role::none;
      }))
    return true;
  if (kind == FileKind::edges)
    return find_usual(names, Usual::source) && find_usual(names, Usual::target);
  // "1,node" is a row, and "id,2024" a header.
  if (std::ranges::any_of(names, is_number)) return find_usual(names, Usual::vertex_key) == 0;
  return find_usual(names, Usual::vertex_key) || find_usual(names, Usual::labels);
}

MarkedName::MarkedName(const std::string& cell) : name(cell) {
  static const std::map<std::string, Role> kRoles = {
      {"~id", Role::id},         {"~from", Role::start}, {"~to", Role::end},
      {"~label", Role::labels},  {":id", Role::id},      {":start_id", Role::start},
      {":end_id", Role::end},    {":type", Role::type},  {":label", Role::labels},
      {":ignore", Role::ignored}};
  const std::size_t colon = cell.starts_with('~') ? 0 : cell.rfind(':');
  if (colon == std::string::npos) return;
  const std::size_t bracket = cell.ends_with(')') ? cell.find('(', colon) : std::string::npos;
  const std::string mark = cell.substr(colon, bracket - colon);
  const auto known = kRoles.find(storage::lower_case(mark));
  // After a name only Neo4j's capitals count, since "rdf:type" and "user:id" are plain names.
  if (known != kRoles.end() &&
      (colon == 0 || std::ranges::none_of(mark, [](char c) { return c >= 'a' && c <= 'z'; }))) {
    role = known->second;
    if (bracket != std::string::npos)
      id_space = cell.substr(bracket + 1, cell.size() - bracket - 2);
  } else if (colon > 0) {
    type = io::DeclaredType::named(cell.substr(colon + 1));
  }
  if (role != Role::none || type) name.resize(colon);
}

bool is_number(std::string_view cell) {
  std::string plain(cell);
  std::ranges::replace(plain, ',', '.');
  return storage::all_digits(cell) || io::parse_real(plain);
}

bool is_number_or_time(std::string_view cell) {
  return is_number(cell) || Timestamp::parse(cell) || WrittenDate::parse(cell);
}

}  // namespace varve::importing
