#include "src/io/change_rows.h"
#include "src/python/native/bindings.h"

namespace varve::python {
namespace {

Rows log_rows(const Database& database, const nb::kwargs& arguments) {
  Call call(arguments);
  const std::string range = call.text("range", "HEAD");
  const std::size_t limit = call.count("limit").value_or(SIZE_MAX);
  return collect(call, [&](arrow::Table& table) {
    table = arrow::Table({"version", "parents", "time", "vertices", "edges", "message", "author"});
    for (const Version& version : database.log(range, limit)) {
      Value::List parents;
      for (const VersionId& parent : version.parents) parents.emplace_back(parent.to_string());
      table.add(std::vector<Value>{version.id.to_string(), parents, version.time,
                                   version.vertex_count, version.edge_count, version.message,
                                   version.author});
    }
  });
}

Rows diff_rows(const Snapshot& from, const Snapshot& to, const nb::kwargs& arguments) {
  Call call(arguments);
  const bool only_counts = call.flag("stat");
  return collect(call, [&](arrow::Table& table) {
    const Diff changes = diff(from, to);
    table = arrow::Table(only_counts ? io::stat_columns() : io::change_columns());
    if (only_counts) {
      for (const auto& row : io::stat_rows(changes.stat())) table.add(row);
      return;
    }
    for (const Change& change : changes) {
      table.add(io::change_row(change));
      call.count_row();
    }
  });
}

Rows history_rows(const Database& database, nb::handle key, const nb::kwargs& arguments) {
  Call call(arguments);
  const Key vertex = key_from(key);
  HistoryOptions options{.revision = call.text("at", "HEAD"), .edges = call.flag("edges")};
  if (call.has("dst")) options.target = key_from(call.get("dst"));
  return collect(call, [&](arrow::Table& table) {
    table = arrow::Table(io::history_columns());
    const auto add = [&](const Version& version, const Change& change) {
      table.add(io::history_row(version.id.to_string(), version, change));
      call.count_row();
    };
    database.history(vertex, add, options);
  });
}

/// Each may wait for another writer. Returns the id that a deletion or a reset left.
nb::object move_ref(Database& database, const nb::kwargs& arguments) {
  Call call(arguments);
  const std::string action = call.text("action");
  const std::string name = call.text("name");
  const std::string revision = call.text("revision");
  std::optional<VersionId> left;
  call.run([&] {
    if (action == "create branch") database.create_branch(name, revision);
    if (action == "create tag") database.create_tag(name, revision);
    if (action == "delete branch") left = database.delete_branch(name);
    if (action == "delete tag") left = database.delete_tag(name);
    if (action == "checkout") database.checkout(revision);
    if (action == "reset") left = database.reset(revision, name);
  });
  return to_python(left ? Value(left->to_string()) : Value());
}

}  // namespace

void bind_history(nb::module_& module) {
  module.def("log", log_rows)
      .def("diff", diff_rows)
      .def("history", history_rows)
      .def("move_ref", move_ref);
  module.def("branches", [](const Database& database) { return to_dict(database.branches()); });
  module.def("tags", [](const Database& database) { return to_dict(database.tags()); });
  module.def("status", [](const Database& database) {
    const Status status = database.status();
    return model("Status")(to_python(status.branch), to_python(status.head), status.versions,
                           status.bytes, to_python(status.cut ? Value(*status.cut) : Value()));
  });
}

}  // namespace varve::python
