#include "src/export/graph_table.h"
#include "src/python/native/bindings.h"
#include "varve/export.h"

namespace varve::python {
namespace {

class RowsWriter final : public io::TableWriter {
 public:
  RowsWriter(arrow::Table& table, Call& call) : table_(table), call_(call) {}

  void add(std::span<const Value> row) override {
    table_.add(row);
    call_.count_row();
  }
  void finish() override {}

 private:
  arrow::Table& table_;
  Call& call_;
};

Rows elements_of(const Snapshot& snapshot, const nb::kwargs& arguments) {
  Call call(arguments);
  const auto tabulate = call.flag("vertices") ? io::tabulate_vertices : io::tabulate_edges;
  return collect(call, [&](arrow::Table& table) {
    const auto open = [&](std::vector<std::string> names) {
      table = arrow::Table(std::move(names));
      return std::make_unique<RowsWriter>(table, call);
    };
    tabulate(snapshot, open, {.format = io::TableFormat::jsonl});
  });
}

nb::list neighbors_of(const Snapshot& snapshot, nb::handle key, const nb::kwargs& arguments) {
  return to_list(snapshot.neighbors(
      key_from(key), Call(arguments).choice<Direction>("direction", {"out", "in", "both"})));
}

void visit_all(const Snapshot& snapshot, const nb::callable& on_vertex,
               const nb::callable& on_edge) {
  snapshot.for_each_vertex([&](const Vertex& vertex) { on_vertex(to_python(vertex)); });
  snapshot.for_each_edge([&](const Edge& edge) { on_edge(to_python(edge)); });
}

template <class T>
nb::bytes bytes_from(const std::vector<T>& items) {
  return nb::bytes(items.data(), items.size() * sizeof(T));
}

double weight_of(const Edge& edge, const std::string& property) {
  const auto found = edge.properties.find(property);
  if (found == edge.properties.end()) return 1;
  if (found->second.is_number()) return found->second.number();
  throw Error(ErrorKind::bad_input,
              "the edge from " + edge.id.source.to_string() + " to " + edge.id.target.to_string() +
                  " has a weight that is no number: " + found->second.to_string(),
              "name another property, or give weight=None");
}

/// The keys, and the rows, columns and weights of the entries.
nb::tuple matrix_of(const Snapshot& snapshot, const nb::kwargs& arguments) {
  Call call(arguments);
  const std::string property = call.text("weight");
  std::vector<Key> keys;
  std::vector<std::int64_t> sources;
  std::vector<std::int64_t> targets;
  std::vector<double> weights;
  const auto add = [&](std::int64_t from, std::int64_t to, double weight) {
    sources.push_back(from);
    targets.push_back(to);
    weights.push_back(weight);
  };
  call.run([&] {
    const bool directed = snapshot.directed();
    snapshot.for_each_vertex([&](const Vertex& vertex) { keys.push_back(vertex.key); });
    std::int64_t from = 0;
    snapshot.for_each_edge([&](const Edge& edge) {
      while (keys[static_cast<std::size_t>(from)] != edge.id.source) ++from;
      const std::int64_t to = std::ranges::lower_bound(keys, edge.id.target) - keys.begin();
      add(from, to, weight_of(edge, property));
      if (!directed && from != to) add(to, from, weights.back());
      call.count_row();
    });
  });
  return nb::make_tuple(to_list(keys), bytes_from(sources), bytes_from(targets),
                        bytes_from(weights));
}

void export_to(const Snapshot& snapshot, nb::handle path, const nb::kwargs& arguments) {
  Call call(arguments);
  const ExportOptions options{.vertices = call.flag("vertices"), .progress = call.progress()};
  const std::filesystem::path file = path_from(path);
  call.run([&] { export_graph(snapshot, file, options); });
}

}  // namespace

void bind_snapshots(nb::module_& module) {
  nb::class_<Snapshot>(module, "Snapshot")
      .def("version", [](const Snapshot& snapshot) { return to_python(snapshot.version()); })
      .def("directed", &Snapshot::directed)
      .def("vertex", [](const Snapshot& snapshot,
                        nb::handle key) { return to_python(snapshot.vertex(key_from(key))); })
      .def("edge", [](const Snapshot& snapshot,
                      nb::handle id) { return to_python(snapshot.edge(edge_id_from(id))); })
      .def("neighbors", neighbors_of)
      .def("elements", elements_of)
      .def("visit", visit_all)
      .def("matrix", matrix_of)
      .def("export", export_to);
  module.def("snapshot", [](const Database& database, nb::handle revision) {
    return database.snapshot(text_from(revision));
  });
}

}  // namespace varve::python
