#include <cerrno>
#include <deque>

#include "src/python/arrow/table.h"

namespace varve::arrow {
namespace {

using SharedTable = std::shared_ptr<const Table>;

/// What a Schema or an Array points into. Each has its own, since a consumer may keep a child
/// alone.
template <class T>
struct Parts {
  SharedTable table;
  std::deque<Owned<T>> owned = {};
  std::vector<T*> children = {};
  std::vector<const void*> buffers = {};

  static Parts& attach(T& out, SharedTable table) {
    out = {};
    out.private_data = new Parts{std::move(table)};
    out.release = [](T* released) {
      delete static_cast<Parts*>(released->private_data);
      released->release = nullptr;
    };
    return *static_cast<Parts*>(out.private_data);
  }

  T& add_child(T& parent) {
    children.push_back(&owned.emplace_back());
    parent.children = children.data();
    parent.n_children = std::ssize(children);
    return owned.back();
  }
};

Parts<Schema>& describe(const SharedTable& table, const Column::View& view, const char* name,
                        Schema& out) {
  auto& parts = Parts<Schema>::attach(out, table);
  out.format = view.format;
  out.name = name;
  out.flags = kNullable;
  if (view.items != nullptr) describe(table, view.items->view(), "item", parts.add_child(out));
  if (view.dictionary != nullptr)
    describe(table, view.dictionary->view(), "", *(out.dictionary = &parts.owned.emplace_back()));
  return parts;
}

Parts<Array>& share(const SharedTable& table, const Column::View& view, Array& out) {
  auto& parts = Parts<Array>::attach(out, table);
  parts.buffers = view.buffers;
  parts.buffers.reserve(1);  // The list itself must not be null.
  out.length = static_cast<std::int64_t>(view.size);
  out.null_count = static_cast<std::int64_t>(view.nulls);
  out.n_buffers = std::ssize(parts.buffers);
  out.buffers = parts.buffers.data();
  if (view.items != nullptr) share(table, view.items->view(), parts.add_child(out));
  if (view.dictionary != nullptr)
    share(table, view.dictionary->view(), *(out.dictionary = &parts.owned.emplace_back()));
  return parts;
}

struct Export {
  SharedTable table;
  bool is_done = false;

  static Export& of(Stream* stream) { return *static_cast<Export*>(stream->private_data); }
  Column::View rows() const { return {"+s", table->size(), 0, {nullptr}}; }
};

int get_schema(Stream* stream, Schema* out) try {
  const Export& source = Export::of(stream);
  const SharedTable& table = source.table;
  auto& parts = describe(table, source.rows(), "", *out);
  for (std::size_t i = 0; i < table->names.size(); ++i)
    describe(table, table->columns[i].view(), table->names[i].c_str(), parts.add_child(*out));
  return 0;
} catch (const std::bad_alloc&) {
  return ENOMEM;
}

int get_next(Stream* stream, Array* out) try {
  Export& source = Export::of(stream);
  *out = {};
  if (std::exchange(source.is_done, true)) return 0;
  auto& parts = share(source.table, source.rows(), *out);
  for (const Column& column : source.table->columns)
    share(source.table, column.view(), parts.add_child(*out));
  return 0;
} catch (const std::bad_alloc&) {
  return ENOMEM;
}

}  // namespace

Table::Table(std::vector<std::string> column_names, bool by_version)
    : names(std::move(column_names)) {
  for (std::size_t i = 0; i < names.size(); ++i) columns.emplace_back(by_version && i == 0);
}

void Table::add(std::span<const Value> row) {
  for (std::size_t i = 0; i < row.size(); ++i) columns[i].add(row[i]);
}

void Table::finish() {
  for (Column& column : columns) column.finish();
}

void export_table(std::shared_ptr<const Table> table, Stream& out) {
  out = {get_schema, get_next, [](Stream*) { return "out of memory"; },
         [](Stream* stream) {
           delete &Export::of(stream);
           stream->release = nullptr;
         },
         new Export{std::move(table)}};
}

}  // namespace varve::arrow
