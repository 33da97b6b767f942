#include "src/python/native/bindings.h"

namespace varve::python {
namespace {

void raise_in_python(const std::exception_ptr& thrown, void* /*payload*/) try {
  std::rethrow_exception(thrown);
} catch (const Error& error) {
  constexpr std::array kKinds = {
      "invalid_argument", "bad_input", "not_found", "already_exists", "conflict", "corrupt",
      "unsupported",      "limit",     "io",        "cancelled",      "network",  "denied"};
  const nb::object raised =
      nb::module_::import_("varvedb._errors")
          .attr("error_of")(kKinds.at(static_cast<std::size_t>(error.kind())),
                            to_python(std::string_view(error.what())), to_python(error.hint()));
  PyErr_SetObject(raised.type().ptr(), raised.ptr());
}

void bind(nb::module_& module) {
  nb::set_leak_warnings(false);  // A notebook may well hold a database until it exits.
  nb::register_exception_translator(raise_in_python);
  module.attr("version") = VARVE_VERSION;
  nb::class_<Database>(module, "Database").def("directed", &Database::directed);
  module.def("create", [](nb::handle path, bool directed) {
    return Database::create(path_from(path), {directed});
  });
  module.def("open", [](nb::handle path) { return Database::open(path_from(path)); });
  for (const auto part : {bind_tables, bind_snapshots, bind_transactions, bind_history,
                          bind_merging, bind_import, bind_analytics})
    part(module);
}

}  // namespace
}  // namespace varve::python

NB_MODULE(_native, module) { varve::python::bind(module); }
