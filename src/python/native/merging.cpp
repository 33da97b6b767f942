// Merges, here and with other copies of a database.

#include "src/io/change_files.h"
#include "src/io/table_writer.h"
#include "src/python/native/bindings.h"
#include "storage/util/process.h"
#include "varve/replication.h"

namespace varve::python {
namespace {

Conflict conflict_from(nb::handle given) {
  const Call fields(nb::borrow<nb::dict>(given.attr("__dict__")));
  Conflict conflict{
      fields.choice<Conflict::Kind>("kind", {io::kConflictWords.begin(), io::kConflictWords.end()}),
      key_from(fields.get("source"))};
  if (fields.has("target")) conflict.target = key_from(fields.get("target"));
  conflict.type = fields.text("type");
  conflict.key = fields.text("key");
  conflict.property = fields.text("property");
  conflict.ours = value_from(fields.get("ours"));
  conflict.theirs = value_from(fields.get("theirs"));
  conflict.value = value_from(fields.get("value"));
  conflict.take =
      fields.choice<Conflict::Take>("take", {io::kTakeWords.begin(), io::kTakeWords.end()});
  if (!fields.has("take") && fields.has("value")) conflict.take = Conflict::Take::value;
  return conflict;
}

MergeOptions merge_options(const Call& call) {
  MergeOptions options{.write = call.write_options(),
                       .otherwise = call.choice<Conflict::Take>("prefer", {"", "ours", "theirs"})};
  if (call.has("fast_forward")) options.fast_forward = call.flag("fast_forward");
  for (const nb::handle conflict : call.items("resolve"))
    options.resolutions.push_back(conflict_from(conflict));
  return options;
}

/// The head, and the conflicts if those stopped the merge.
nb::tuple outcome_of(const MergeResult& result) {
  nb::list conflicts;
  for (const Conflict& each : result.outcome == MergeResult::Outcome::conflicted
                                  ? result.conflicts
                                  : std::vector<Conflict>()) {
    const char* take = io::kTakeWords.at(static_cast<std::size_t>(each.take));
    conflicts.append(model("Conflict")(
        io::kConflictWords.at(static_cast<std::size_t>(each.kind)), to_python(each.source),
        to_python(each.target), to_python(each.type), to_python(each.key), to_python(each.property),
        to_python(each.base), to_python(each.ours), to_python(each.theirs),
        to_python(io::text_or_absent(take)), to_python(each.value)));
  }
  return nb::make_tuple(to_python(result.head), conflicts);
}

template <auto kMember>
nb::tuple merge_with(Database& database, const nb::kwargs& arguments) {
  Call call(arguments);
  const std::string revision = call.text("revision");
  const MergeOptions options = merge_options(call);
  MergeResult result;
  call.run([&] { result = (database.*kMember)(revision, options); });
  return outcome_of(result);
}

ConnectOptions connect_options(Call& call) {
  ConnectOptions options{.token = call.text("token", storage::environment_text("VARVE_TOKEN")),
                         .tls_ca = storage::environment_text("VARVE_TLS_CA"),
                         .tls_name = call.text("tls_name"),
                         .insecure = call.flag("insecure"),
                         .progress = call.progress()};
  if (call.has("tls_ca")) options.tls_ca = path_from(call.get("tls_ca"));
  options.timeout = call.seconds("timeout").value_or(options.timeout);
  return options;
}

void clone_to(nb::handle address, nb::handle path, const nb::kwargs& arguments) {
  Call call(arguments);
  const std::string from = path_from(address);
  const std::filesystem::path folder = path_from(path);
  const ConnectOptions options = connect_options(call);
  call.run([&] { clone(from, folder, options); });
}

nb::tuple pull_from(Database& database, nb::handle remote, const nb::kwargs& arguments) {
  Call call(arguments);
  const PullOptions options{path_from(remote), call.text("remote_branch"), merge_options(call),
                            connect_options(call)};
  MergeResult result;
  call.run([&] { result = pull(database, options).merge; });
  return outcome_of(result);
}

nb::tuple push_to(Database& database, nb::handle remote, const nb::kwargs& arguments) {
  Call call(arguments);
  const PushOptions options{.remote = path_from(remote),
                            .refs = call.texts("refs"),
                            .force = call.flag("force"),
                            .connect = connect_options(call)};
  Transfer sent;
  call.run([&] { sent = push(database, options); });
  return nb::make_tuple(sent.versions, sent.bytes);
}

}  // namespace

void bind_merging(nb::module_& module) {
  module.def("merge", merge_with<&Database::merge>)
      .def("cherry_pick", merge_with<&Database::cherry_pick>)
      .def("revert", merge_with<&Database::revert>);
  module.def("clone", clone_to).def("pull", pull_from).def("push", push_to);
}

}  // namespace varve::python
