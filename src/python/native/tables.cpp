#include "src/python/native/bindings.h"

namespace varve::python {
namespace {

nb::capsule stream_of(const Rows& rows) {
  using Stream = arrow::Owned<arrow::Stream>;
  auto stream = std::make_unique<Stream>();
  arrow::export_table(rows.table, *stream);
  return {stream.release(), arrow::kStreamCapsule,
          [](void* held) noexcept { delete static_cast<Stream*>(held); }};
}

nb::list cells_of(const Rows& rows, std::size_t column, std::size_t first, std::size_t last) {
  const arrow::Column& cells = rows.table->columns.at(column);
  nb::list list;
  for (std::size_t row = first; row < std::min(last, cells.size()); ++row)
    list.append(to_python(cells.at(row)));
  return list;
}

}  // namespace

Rows collect(Call& call, storage::FunctionRef<void(arrow::Table&)> fill) {
  const auto table = std::make_shared<arrow::Table>();
  call.run([&] {
    fill(*table);
    table->finish();
  });
  return {table};
}

void bind_tables(nb::module_& module) {
  nb::class_<Rows>(module, "Rows")
      .def("names", [](const Rows& rows) { return to_list(rows.table->names); })
      .def("size", [](const Rows& rows) { return rows.table->size(); })
      .def("cells", cells_of)
      .def("stream", stream_of);
}

}  // namespace varve::python
