#include <fmt/format.h>

#include <algorithm>
#include "src/python/native/call.h"
#include "storage/util/parallel.h"
#include "storage/util/report_progress.h"
#include "storage/util/text.h"

namespace varve::python {

Call::Call(nb::dict arguments) : arguments_(std::move(arguments)), on_progress_(get("progress")) {}

nb::object Call::get(const char* name) const {
  PyObject* found = PyDict_GetItemString(arguments_.ptr(), name);
  return found != nullptr ? nb::borrow(found) : nb::none();
}

void Call::refuse(const char* name, const std::string& hint) const {
  throw Error(
      ErrorKind::invalid_argument,
      fmt::format("{} cannot be {}", name, storage::in_quotes(text_from(nb::str(get(name))))),
      hint);
}

bool Call::flag(const char* name) const {
  if (has(name) && !PyBool_Check(get(name).ptr())) refuse(name, "give True or False");
  return get(name).ptr() == Py_True;
}

std::string Call::text(const char* name, const std::string& otherwise) const {
  if (has(name) && !PyUnicode_Check(get(name).ptr())) refuse(name, "give text");
  return has(name) ? text_from(get(name)) : otherwise;
}

nb::list Call::items(const char* name) const { return nb::list(model("items_of")(get(name))); }

std::vector<std::string> Call::texts(const char* name) const {
  std::vector<std::string> all;
  for (const nb::handle item : items(name)) all.push_back(text_from(item));
  return all;
}

std::optional<std::uint64_t> Call::count(const char* name, std::uint64_t most) const {
  if (!has(name)) return std::nullopt;
  const Value number = value_from(get(name));
  if (number.type() != Value::Type::integer || number.integer() < 1 ||
      std::cmp_greater(number.integer(), most))
    refuse(name, fmt::format("give a whole number from 1 to {}", storage::grouped(most)));
  return number.integer();
}

std::optional<std::chrono::milliseconds> Call::seconds(const char* name) const {
  if (!has(name)) return std::nullopt;
  const Value number = value_from(get(name));
  if (!number.is_number() || !(number.number() >= 0.001 && number.number() < 1e9))
    refuse(name, "give seconds, from 0.001");
  return std::chrono::milliseconds(static_cast<std::int64_t>(number.number() * 1000));
}

WriteOptions Call::write_options() const {
  WriteOptions options{text("branch"), text("message"), text("author")};
  const Value date = value_from(get("date"));
  if (date.is_absent()) return options;
  options.time =
      date.type() == Value::Type::timestamp ? date.timestamp() : Timestamp::parse(date.to_string());
  if (!options.time) refuse("date", "give a datetime, or text such as 2004-04-16T09:30:00Z");
  return options;
}

std::size_t Call::position_among(const char* name, const std::vector<std::string>& words) const {
  if (!has(name)) return 0;
  const auto found = std::ranges::find(words, text(name));
  if (found != words.end() && !found->empty())
    return static_cast<std::size_t>(found - words.begin());
  refuse(name, fmt::format("choose one of {}",
                           fmt::join(std::span(words).subspan(words[0].empty() ? 1 : 0), ", ")));
}

bool Call::hear(const Progress& progress) {
  constexpr auto kPause = std::chrono::milliseconds(50);
  const auto now = Clock::now();
  const bool tells = !on_progress_.is_none() && now - last_told_ >= kPause;
  const bool checks = std::this_thread::get_id() == caller_ && now - last_checked_ >= kPause;
  if (raised_ || (!tells && !checks)) return !raised_;
  (tells ? last_told_ : last_checked_) = now;
  const nb::gil_scoped_acquire gil;
  try {
    if (tells) on_progress_(to_python(progress.stage), progress.done, progress.total);
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
  } catch (...) {
    raised_ = std::current_exception();
  }
  return !raised_;
}

ProgressCallback Call::progress() {
  return [this](const Progress& progress) { return hear(progress); };
}

void Call::count_row() {
  if (++rows_ % 4096 == 0) storage::report_progress(progress(), {"Collecting rows", rows_});
}

void Call::run(storage::FunctionRef<void()> work) {
  const auto threads = static_cast<unsigned>(count("threads", 1024).value_or(0));
  try {
    const nb::gil_scoped_release without_gil;
    storage::ThreadPool(threads).run(work);
  } catch (const Error&) {
    if (!raised_) throw;
  }
  if (raised_) std::rethrow_exception(raised_);
}

}  // namespace varve::python
