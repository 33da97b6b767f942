#include <fmt/core.h>
#include "storage/util/text.h"
#include "tools/cli/change_rows.h"
#include "tools/cli/command.h"
#include "tools/cli/version_rows.h"

namespace varve::cli {
namespace {

/// Nothing for a version whose parent was dropped.
std::optional<Diff> change_of(Context& context, const Snapshot& snapshot) try {
  return diff(snapshot);
} catch (const Error& error) {
  if (error.kind() != ErrorKind::not_found) throw;
  context.say(fmt::format("note: its change is not known: {}", error.what()));
  return std::nullopt;
}

std::string counts_text(std::uint64_t total, const std::optional<Diff>& change,
                        DiffStat::Counts DiffStat::*kind) {
  using storage::grouped;
  if (!change) return grouped(total);
  const DiffStat::Counts counts = change->stat().*kind;
  return fmt::format("{} ({} added, {} removed, {} changed)", grouped(total), grouped(counts.added),
                     grouped(counts.removed), grouped(counts.changed));
}

void show(Context& context) {
  const Snapshot snapshot = context.open().snapshot(context.arguments().text("REV", "HEAD"));
  const Version& version = snapshot.version();
  const auto change = change_of(context, snapshot);
  if (context.is_table()) {
    context.print(fmt::format(
        "version      {}\nparents      {}\ntime         {}\nauthor       {}\nmessage      {}\n"
        "fingerprint  {}\nvertices     {}\nedges        {}\n\n",
        version.id.to_string(), version.parents.empty() ? "none" : parents_text(context, version),
        version.time.to_string(), storage::printable(version.author),
        storage::printable(version.message), version.fingerprint.to_string(),
        counts_text(version.vertex_count, change, &DiffStat::vertices),
        counts_text(version.edge_count, change, &DiffStat::edges)));
    if (change) print_changes(context, *change);
    return;
  }
  auto columns = version_columns();
  columns.insert(columns.end(),
                 {"author", "fingerprint", "vertices_added", "vertices_removed", "vertices_changed",
                  "edges_added", "edges_removed", "edges_changed"});
  auto row = version_row(context, version);
  row.insert(row.end(), {version.author, version.fingerprint.to_string()});
  if (change) {
    for (const auto& counts : {change->stat().vertices, change->stat().edges})
      row.insert(row.end(), {counts.added, counts.removed, counts.changed});
  }
  row.resize(columns.size());
  const auto table = context.table(std::move(columns));
  table->add(row);
  table->finish();
}

}  // namespace

Command show_command() {
  return {"show",
          "Show one version and its change",
          {{"REV", "", "The version (default: HEAD)"}},
          {"varve show", "varve show HEAD~3 --format jsonl"},
          show};
}

}  // namespace varve::cli
