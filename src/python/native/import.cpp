#include "src/import/importer.h"
#include "src/python/frames/frame_reader.h"
#include "src/python/native/bindings.h"
#include "src/read/file_reader.h"
#include "src/read/findings.h"
#include "src/read/options.h"

namespace varve::python {
namespace {

using importing::FileKind;

/// A file, or else a table.
struct Input {
  FileKind kind;
  std::filesystem::path path = {};
  arrow::Stream* stream = nullptr;
};

/// The capsules must outlive the inputs.
void add_inputs(const Call& call, FileKind kind, nb::list& capsules, std::vector<Input>& inputs) {
  const char* name = kind == FileKind::edges ? "edges" : "vertices";
  for (const nb::handle each : model("inputs_of")(call.get(name))) {
    Input& input = inputs.emplace_back(Input{kind});
    if (!nb::hasattr(each, "__arrow_c_stream__")) {
      input.path = path_from(each);
      continue;
    }
    const nb::object capsule = each.attr("__arrow_c_stream__")();
    capsules.append(capsule);
    input.stream =
        static_cast<arrow::Stream*>(PyCapsule_GetPointer(capsule.ptr(), arrow::kStreamCapsule));
    if (input.stream == nullptr) throw nb::python_error();
    if (input.stream->release == nullptr)
      throw Error(ErrorKind::bad_input, "the table's rows have been read already",
                  "make the table anew");
  }
}

std::string column_named(const Call& call, const char* name) {
  return call.has(name) && !PyUnicode_Check(call.get(name).ptr())
             ? std::to_string(*call.count(name))
             : call.text(name);
}

std::optional<char> character(const Call& call, const char* name) {
  const std::string text = call.text(name);
  if (call.has(name) && text.size() != 1)
    throw Error(ErrorKind::invalid_argument, std::string(name) + " is not one ASCII character",
                "give one, such as ','");
  return text.empty() ? std::nullopt : std::optional(text[0]);
}

ImportOptions import_options(Call& call) {
  ImportOptions options;
  options.source_column = column_named(call, "src");
  options.target_column = column_named(call, "dst");
  options.type_column = column_named(call, "type");
  options.edge_key_column = column_named(call, "edge_key");
  options.op_column = column_named(call, "op");
  options.time_column = column_named(call, "time");
  options.vertex_key_column = column_named(call, "key");
  options.column_names = call.texts("columns");
  options.vertex_column_names = call.texts("vertex_columns");
  options.format = call.choice<ImportFormat>(
      "input_format",
      {"", "delimited", "jsonl", "graphml", "matrix-market", "dimacs", "adjacency", "networkx"});
  options.encoding = call.text("encoding");
  for (const auto& [name, type] : properties_from(call.get("types")))
    options.types[name] = type.to_string();
  options.decimal_mark = character(call, "decimal");
  options.separator = character(call, "separator");
  if (call.has("directed")) options.directed = call.flag("directed");
  if (call.has("header")) options.header = call.flag("header");
  options.raw = call.flag("raw");
  options.skip_bad = call.flag("skip_bad");
  options.every = call.text("every");
  options.window = call.text("window");
  options.time_zone = call.text("tz");
  options.time_unit = call.choice<TimeUnit>("time_unit", {"", "s", "ms", "us", "ns"});
  options.time_format = call.text("time_format");
  options.fold_late = call.choice<bool>("late", {"refuse", "fold"});
  options.replace = call.flag("replace");
  options.repeats = call.choice<Repeats>("repeats", {"", "last", "sum", "count", "keep"});
  options.write = call.write_options();
  options.progress = call.progress();
  return options;
}

nb::object import_data(Database& database, const nb::kwargs& arguments) {
  Call call(arguments);
  detail::ImportData data;
  data.options = import_options(call);
  nb::list capsules;
  std::vector<Input> inputs;
  add_inputs(call, FileKind::edges, capsules, inputs);
  add_inputs(call, FileKind::vertices, capsules, inputs);
  for (const Input& input : inputs)
    (input.kind == FileKind::edges ? data.options.files : data.options.vertex_files)
        .push_back(input.path);
  ImportSummary done;
  call.run([&] {
    importing::check_options(data.options);
    for (const auto& [kind, path, stream] : inputs)
      stream != nullptr ? read_frame(*stream, kind, data) : importing::read_file(path, kind, data);
    importing::finish_reading(data);
    done = importing::write_import(*detail::folder_of(database), data);
  });
  return model("ImportSummary")(done.rows, done.versions, done.vertices, done.edges, done.repeats,
                                done.parallel_edges, done.already_taken, done.late,
                                done.absent_removals, done.unused_vertices, to_list(done.skipped),
                                to_list(done.notes));
}

}  // namespace

void bind_import(nb::module_& module) { module.def("import_data", import_data); }

}  // namespace varve::python
