#include "src/read/folders.h"

#include <algorithm>

#include <fmt/format.h>

#include "src/io/exchange_names.h"
#include "src/io/json_value.h"
#include "src/io/row_scanner.h"
#include "src/io/text_decoder.h"
#include "src/read/column_names.h"
#include "storage/model/validation.h"
#include "storage/util/text.h"

namespace varve::importing {
namespace {

namespace fs = std::filesystem;

constexpr const char* kHeadersFile = "headers.txt";

std::string read_small_file(const fs::path& path) {
  io::InputFile file(path);
  io::TextDecoder decoder(file);
  const std::string_view text = decoder.peek(storage::kMaxTextBytes + 1);
  if (text.size() > storage::kMaxTextBytes)
    throw Error(ErrorKind::limit, file.name() + " is larger than 64 MiB",
                "check that it is the right folder");
  return std::string(text);
}

KnownColumn known_column(simdjson::dom::element entry) {
  using Role = KnownColumn::Role;
  static const std::map<std::string_view, Role> kRoles = {
      {"source", Role::source},    {"key", Role::source},  {"target", Role::target},
      {"type", Role::type},        {"labels", Role::type}, {"edge key", Role::edge_key},
      {"property", Role::property}};
  KnownColumn column{std::string(entry["column"].get_string().value())};
  const auto role = kRoles.find(entry["is"].get_string().value());
  if (role == kRoles.end()) throw simdjson::simdjson_error(simdjson::INCORRECT_TYPE);
  column.role = role->second;
  if (std::string_view type; entry["type"].get(type) == simdjson::SUCCESS) {
    column.type = io::DeclaredType::named(type);
    if (!column.type) throw simdjson::simdjson_error(simdjson::INCORRECT_TYPE);
  }
  if (column.role != Role::property) return column;
  column.name = entry["name"].get_string().value();
  storage::check_property_name(column.name);
  return column;
}

std::vector<FileJob> exported_jobs(const fs::path& folder) {
  const fs::path path = folder / io::kFolderManifest;
  try {
    simdjson::dom::parser parser;
    const simdjson::dom::element manifest = parser.parse(read_small_file(path));
    if (manifest["format"].get_int64().value() != 1)
      throw Error(ErrorKind::unsupported, io::input_name(path) + " is of a later format",
                  "import it with a later release");
    std::vector<FileJob> jobs = {{folder / io::kFolderEdges, FileKind::edges},
                                 {folder / io::kFolderVertices, FileKind::vertices}};
    for (FileJob& job : jobs) {
      job.raw = manifest["raw"].get_bool().value();
      job.directed = manifest["directed"].get_bool().value();
      for (const auto entry :
           manifest[job.kind == FileKind::edges ? "edges" : "vertices"].get_array())
        job.known.push_back(known_column(entry));
    }

    return jobs;
  } catch (const simdjson::simdjson_error& error) {
    throw Error(
        ErrorKind::bad_input,
        fmt::format("{} does not describe an export: {}", io::input_name(path), error.what()),
        "export the folder again, or import its files by name");
  }
}

/// As in "person_0_0.csv" for "person".
bool is_part_of(std::string_view name, const std::string& table) {
  if (!name.starts_with(table) || !name.ends_with(".csv") || name.size() < table.size() + 4)
    return false;
  return name.substr(table.size(), name.size() - table.size() - 4)
             .find_first_not_of("_0123456789") == std::string_view::npos;
}

/// A line names a table, and gives its header in Neo4j's words. The name of a table of edges holds
/// their type, as in "person_knows_person".
void add_table(const fs::path& folder, std::string_view line, std::vector<FileJob>& jobs) {
  const std::size_t gap = std::min(line.find(' '), line.size());
  const fs::path table = folder / line.substr(0, gap);
  const auto fail = [&](const char* what) {
    throw Error(ErrorKind::bad_input,
                fmt::format("{}: {} {}", io::input_name(folder / kHeadersFile),
                            storage::in_quotes(line), what),
                "write each line as in: dynamic/person id:ID(Person)|name:STRING");
  };
  if (line.starts_with('/') || line.substr(0, gap).find("..") != std::string_view::npos)
    fail("names a table outside the folder");
  FileJob job{{}, FileKind::edges};
  for (const std::string_view name : storage::split(storage::trimmed(line.substr(gap)), '|')) {
    const MarkedName marked(job.column_names.emplace_back(name));
    if (marked.role != MarkedName::Role::id) continue;
    job.kind = FileKind::vertices;
    job.label = marked.id_space;
  }
  const std::string name = table.filename().string();
  if (const auto words = storage::split(name, '_'); job.kind == FileKind::edges)
    job.label = words.size() == 3 ? words[1] : name;
  if (!storage::is_utf8(line)) fail("is not UTF-8");

  std::vector<fs::path> parts;
  std::error_code unreadable;
  for (const auto& entry : fs::directory_iterator(table.parent_path(), unreadable)) {
    if (is_part_of(entry.path().filename().string(), name)) parts.push_back(entry.path());
  }
  if (parts.empty()) fail("names a table that has no file");
  std::ranges::sort(parts);
  for (const fs::path& part : parts) jobs.emplace_back(job).path = part;
}

}  // namespace

std::vector<FileJob> jobs_in_folder(const fs::path& folder) {
  std::error_code unreadable;
  if (fs::exists(folder / io::kFolderManifest, unreadable)) return exported_jobs(folder);
  if (!fs::exists(folder / kHeadersFile, unreadable)) {
    throw Error(
        ErrorKind::bad_input,
        io::input_name(folder) +
            " is a folder, with neither an export's graph.json nor LDBC's headers.txt",
        fmt::format("name its files, as in: varve import {}; add --replace if each is a snapshot",
                    io::input_name(folder / "*.csv")));
  }
  std::vector<FileJob> jobs;
  const std::string text = read_small_file(folder / kHeadersFile);
  for (io::LineScanner lines(text); lines.next();) {
    if (!storage::trimmed(lines.line()).empty())
      add_table(folder, storage::trimmed(lines.line()), jobs);
  }
  return jobs;
}

}  // namespace varve::importing
