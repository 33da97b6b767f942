#include "src/read/column_names.h"

#include <algorithm>
#include <map>

#include "src/read/written_date.h"
#include "storage/util/text.h"

namespace varve::importing {

Layout::Column find_usual(std::span<const std::string> names, Usual role) {
  static const std::array<std::vector<std::string_view>, 4> kUsual = {{
      {"src", "source", "from", "srcid", "sourceid", "fromid", "fromnodeid", "node1", "sender",
       "sourcenode", "fromnode", "startid"},
      {"dst", "target", "to", "dstid", "targetid", "toid", "tonodeid", "node2", "dest",
       "destination", "receiver", "recipient", "targetnode", "tonode", "endid"},
      {"key", "id", "vertex", "node", "nodeid"},
      {"labels"},
  }};
  std::vector<std::string> plain;
  for (const std::string& name : names) {
    std::erase_if(plain.emplace_back(storage::lower_case(MarkedName(name).name)),
                  [](char c) { return c == '_' || c == ' ' || c == '#' || c == '%'; });
  }
  for (const std::string_view wanted : kUsual.at(static_cast<std::size_t>(role))) {
    if (const auto found = std::ranges::find(plain, wanted); found != plain.end())
      return found - plain.begin();
  }
  return std::nullopt;
}

bool has_usual_names(std::span<const std::string> names, FileKind kind) {
  if (std::ranges::any_of(names, [](const std::string& name) {
        return MarkedName(name).role != MarkedName::Role::none;
      }))
    return true;
  if (kind == FileKind::edges)
    return find_usual(names, Usual::source) && find_usual(names, Usual::target);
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
