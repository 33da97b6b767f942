#include "storage/graph/record.h"

#include <algorithm>

#include "storage/util/bytes.h"

namespace varve::storage {
namespace {

constexpr std::string_view kPlainIdentity("\0\0", 2);

enum DigestSeed : std::uint64_t { kLabelSeed = 1, kKeySeed = 2, kPropertySeed = 3 };

Value read_scalar(ByteReader& in, Value::Type type) {
  switch (type) {
    case Value::Type::boolean: return in.number() != 0;
    case Value::Type::integer: return in.signed_number();
    case Value::Type::real: return in.raw<double>();
    case Value::Type::text: return in.text();
    case Value::Type::timestamp:
      return Timestamp{in.signed_number(), static_cast<std::int32_t>(in.number())};
    default: throw damaged("a value has an unknown type");
  }
}

void skip_value(ByteReader& in) {
  ByteReader ahead = in;
  if (static_cast<Value::Type>(ahead.number()) != Value::Type::text)
    return static_cast<void>(read_value(in));
  ahead.text();
  in = ahead;
}

Record with_properties(const Properties& properties, Names& names) {
  Record record;
  for (const auto& [name, value] : properties) record.set(names.intern_name(name), value);
  return record;
}

Properties spelled_properties(Record& record, const Names& names) {
  Properties properties;
  for (auto& [name, value] : record.properties) {
    properties.emplace(names.name(name), std::move(value));
  }
  return properties;
}

}  // namespace

void write_value(ByteWriter& out, const Value& value) {
  out.number(static_cast<std::uint64_t>(value.type()));
  switch (value.type()) {
    case Value::Type::absent: break;
    case Value::Type::boolean: out.number(value.boolean()); break;
    case Value::Type::integer: out.signed_number(value.integer()); break;
    case Value::Type::real: out.raw(value.real()); break;
    case Value::Type::text: out.text(value.text()); break;
    case Value::Type::timestamp:
      out.signed_number(value.timestamp().seconds);
      out.number(static_cast<std::uint64_t>(value.timestamp().nanoseconds));
      break;
    case Value::Type::list:
      out.number(value.list().size());
      for (const Value& item : value.list()) write_value(out, item);
      break;
  }
}

Value read_value(ByteReader& in) {
  const auto type = static_cast<Value::Type>(in.number());
  if (type != Value::Type::list) return read_scalar(in, type);
  Value::List items;
  for (auto left = in.number(); left > 0; --left) {
    items.push_back(read_scalar(in, static_cast<Value::Type>(in.number())));
  }
  return items;
}

void write_key(ByteWriter& out, KeyView key) {
  key.is_integer() ? out.text({}).signed_number(key.integer()) : out.text(key.text());
}

KeyView read_key(ByteReader& in) {
  const std::string_view text = in.text();
  return text.empty() ? KeyView(in.signed_number()) : KeyView::parse(text);
}

void Record::add_label(Symbol label) {
  const auto place = std::ranges::lower_bound(labels, label);
  if (place == labels.end() || *place != label) labels.insert(place, label);
}

Value Record::get(Symbol name) const {
  const auto place =
      std::ranges::lower_bound(properties, name, {}, &std::pair<Symbol, Value>::first);
  return place != properties.end() && place->first == name ? place->second : Value();
}

void Record::set(Symbol name, Value value) {
  auto place = std::ranges::lower_bound(properties, name, {}, &std::pair<Symbol, Value>::first);
  if (place != properties.end() && place->first == name) place = properties.erase(place);
  if (!value.is_absent()) properties.emplace(place, name, std::move(value));
}

void Record::merge(const Record& other) {
  for (const Symbol label : other.labels) add_label(label);
  for (const auto& [name, value] : other.properties) set(name, value);
}

std::string Record::encode() const {
  if (labels.empty() && key.empty() && properties.empty()) return {};
  ByteWriter out;
  out.number(labels.size());
  for (const Symbol label : labels) out.number(label);
  out.text(key);
  for (const auto& [name, value] : properties) write_value(out.number(name), value);
  return out.take();
}

Record Record::decode(std::string_view bytes) {
  Record record;
  if (bytes.empty()) return record;
  ByteReader in(bytes);
  for (auto left = in.number(); left > 0; --left) record.labels.push_back(in.number32());
  record.key = in.text();
  while (!in.done()) {
    const Symbol name = in.number32();
    record.properties.emplace_back(name, read_value(in));
  }
  return record;
}

std::string_view edge_identity(std::string_view record) {
  if (record.empty()) return kPlainIdentity;
  ByteReader in(record);
  for (auto left = in.number(); left > 0; --left) in.number();
  in.text();
  return record.substr(0, record.size() - in.rest().size());
}

bool has_label(std::string_view record, Symbol label) {
  ByteReader in(record);
  for (auto left = record.empty() ? 0 : in.number(); left > 0; --left) {
    if (in.number() == label) return true;
  }
  return false;
}

Value find_property(std::string_view record, Symbol name) {
  if (record.empty()) return {};
  for (ByteReader in(record.substr(edge_identity(record).size())); !in.done();) {
    const Symbol found = in.number32();
    if (found == name) return read_value(in);
    if (found > name) break;
    skip_value(in);
  }
  return {};
}

std::string encode_vertex(const Labels& labels, const Properties& properties, Names& names) {
  Record record = with_properties(properties, names);
  for (const std::string& label : labels) record.add_label(names.intern_name(label));
  return record.encode();
}

std::string encode_edge(const EdgeId& id, const Properties& properties, Names& names) {
  Record record = with_properties(properties, names);
  if (!id.type.empty()) record.add_label(names.intern_name(id.type));
  record.key = id.key;
  return record.encode();
}

Vertex decode_vertex(KeyView key, std::string_view record, const Names& names) {
  Record decoded = Record::decode(record);
  Vertex vertex{key.to_key(), {}, spelled_properties(decoded, names)};
  for (const Symbol label : decoded.labels) vertex.labels.emplace(names.name(label));
  return vertex;
}

Edge decode_edge(KeyView source, KeyView target, std::string_view record, const Names& names) {
  Record decoded = Record::decode(record);
  Edge edge{{source.to_key(), target.to_key(), {}, std::move(decoded.key)},
            spelled_properties(decoded, names)};
  if (!decoded.labels.empty()) edge.id.type = names.name(decoded.labels.front());
  return edge;
}

SpelledRecord SpelledRecord::of(std::string_view record, const Names& names) {
  Record decoded = Record::decode(record);
  SpelledRecord spelled{{}, std::move(decoded.key), spelled_properties(decoded, names)};
  for (const Symbol label : decoded.labels) spelled.labels.emplace(names.name(label));
  return spelled;
}

std::string SpelledRecord::encode() const {
  if (labels.empty() && key.empty() && properties.empty()) return {};
  ByteWriter out;
  out.number(labels.size());
  for (const std::string& label : labels) out.text(label);
  out.text(key);
  for (const auto& [name, value] : properties) write_value(out.text(name), value);
  return out.take();
}

SpelledRecord SpelledRecord::decode(std::string_view bytes) {
  SpelledRecord record;
  if (bytes.empty()) return record;
  ByteReader in(bytes);
  for (auto left = in.number(); left > 0; --left) record.labels.emplace(in.text());
  record.key = in.text();
  while (!in.done()) {
    const std::string_view name = in.text();
    record.properties.emplace(name, read_value(in));
  }
  return record;
}

Hash128 record_digest(std::string_view record, const Names& names) {
  const Record decoded = Record::decode(record);
  Hash128 sum = decoded.key.empty() ? 0 : hash128(decoded.key, kKeySeed);
  for (const Symbol label : decoded.labels) sum += hash128(names.name(label), kLabelSeed);
  for (const auto& [name, value] : decoded.properties) {
    ByteWriter spelled;
    write_value(spelled.text(names.name(name)), value);
    sum += hash128(spelled.bytes(), kPropertySeed);
  }
  return sum;
}

}  // namespace varve::storage
