#include "src/python/native/bindings.h"

namespace varve::python {
namespace {

void add_vertex(Transaction& transaction, nb::handle key, nb::handle labels,
                nb::handle properties) {
  Labels all;
  for (const nb::handle label : labels) all.insert(text_from(label));
  transaction.add_vertex(key_from(key), all, properties_from(properties));
}

void add_edge(Transaction& transaction, nb::handle id, nb::handle properties) {
  transaction.add_edge(edge_id_from(id), properties_from(properties));
}

nb::object commit(Transaction& transaction, const nb::kwargs& arguments) {
  Call call(arguments);
  const WriteOptions write = call.write_options();
  Version version;
  call.run([&] {
    version = std::move(transaction).commit(write.message, {write.author, write.time}).version();
  });
  return to_python(version);
}

}  // namespace

void bind_transactions(nb::module_& module) {
  nb::class_<Transaction>(module, "Transaction")
      .def("add_vertex", add_vertex)
      .def("add_edge", add_edge)
      .def("remove_vertex",
           [](Transaction& edits, nb::handle key) { return edits.remove_vertex(key_from(key)); })
      .def("remove_edge",
           [](Transaction& edits, nb::handle id) { return edits.remove_edge(edge_id_from(id)); })
      .def("remove_label",
           [](Transaction& edits, nb::handle key, nb::handle label) {
             return edits.remove_label(key_from(key), text_from(label));
           })
      .def("vertex", [](const Transaction& edits,
                        nb::handle key) { return to_python(edits.vertex(key_from(key))); })
      .def("edge", [](const Transaction& edits,
                      nb::handle id) { return to_python(edits.edge(edge_id_from(id))); })
      .def("commit", commit);
  module.def("begin", [](Database& database, const nb::kwargs& arguments) {
    return database.begin(Call(arguments).write_options().branch);
  });
}

}  // namespace varve::python
