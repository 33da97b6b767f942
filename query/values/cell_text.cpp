#include <algorithm>

#include <fmt/format.h>

#include "storage/model/value_text.h"
#include "storage/util/text.h"
#include "varve/query.h"

namespace varve {
namespace {

template <class Range, class Spell>
std::string joined(const Range& items, const char* between, const Spell& spell) {
  std::string text;
  const char* lead = "";
  for (const auto& item : items) text += std::exchange(lead, between) + spell(item);
  return text;
}

std::string quoted_with(char quote, std::string_view text) {
  std::string quoted(1, quote);
  for (const char c : text) {
    if (c == quote || (c == '\\' && quote != '`')) quoted += quote == '`' ? '`' : '\\';
    quoted += c;
  }
  return quoted + quote;
}

struct AsQuery {
  static std::string name(std::string_view text) {
    const auto is_plain = [](char c) {
      return c == '_' || std::isalnum(static_cast<unsigned char>(c)) != 0;
    };
    return !text.empty() && !storage::is_digit(text[0]) && std::ranges::all_of(text, is_plain)
               ? std::string(text)
               : quoted_with('`', text);
  }

  std::string inside(const std::string& labels, const Value& key,
                     const Properties& properties) const {
    Cell::Map members(properties.begin(), properties.end());
    if (!key.is_absent()) members["_key"] = key;
    return members.empty() ? labels : labels + (labels.empty() ? "" : " ") + (*this)(members);
  }

  std::string operator()(const Value& value) const {
    if (value.type() == Value::Type::list) return "[" + joined(value.list(), ", ", *this) + "]";
    if (value.type() == Value::Type::timestamp)
      return fmt::format("datetime('{}')", value.to_string());
    return value.is_absent()                   ? "null"
           : value.type() == Value::Type::text ? quoted_with('\'', value.text())
                                               : value.to_string();
  }
  std::string operator()(const Cell::List& items) const {
    return "[" + joined(items, ", ", std::mem_fn(&Cell::to_string)) + "]";
  }
  std::string operator()(const Cell::Map& members) const {
    return "{" +
           joined(members, ", ",
                  [](const auto& member) {
                    return name(member.first) + ": " + member.second.to_string();
                  }) +
           "}";
  }
  std::string operator()(const Vertex& vertex) const {
    return "(" +
           inside(joined(vertex.labels, "",
                         [](const std::string& label) { return ":" + name(label); }),
                  Value(vertex.key), vertex.properties) +
           ")";
  }
  std::string operator()(const Edge& edge) const {
    return "[" +
           inside(edge.id.type.empty() ? "" : ":" + name(edge.id.type),
                  edge.id.key.empty() ? Value() : Value(edge.id.key), edge.properties) +
           "]";
  }
  std::string operator()(const Path& path) const {
    std::string text;
    for (std::size_t i = 0; i < path.vertices.size(); ++i) {
      text += (*this)(path.vertices[i]);
      if (i >= path.edges.size()) continue;
      text += path.edges[i].id.source == path.vertices[i].key ? "-" + (*this)(path.edges[i]) + "->"
                                                              : "<-" + (*this)(path.edges[i]) + "-";
    }
    return text;
  }
};

struct AsJson {
  std::string operator()(const Value& value) const {
    std::string json;
    storage::append_json(json, value, false);
    return json;
  }
  std::string operator()(const Cell::List& items) const {
    return "[" + joined(items, ",", std::mem_fn(&Cell::to_json)) + "]";
  }
  template <class Member>
  std::string operator()(const std::map<std::string, Member, std::less<>>& members) const {
    return "{" +
           joined(members, ",",
                  [&](const auto& member) {
                    return (*this)(Value(member.first)) + ":" + Cell(member.second).to_json();
                  }) +
           "}";
  }
  std::string operator()(const Vertex& vertex) const {
    return fmt::format(R"({{"key":{},"labels":{},"properties":{}}})", (*this)(Value(vertex.key)),
                       (*this)(Value(Value::List(vertex.labels.begin(), vertex.labels.end()))),
                       (*this)(vertex.properties));
  }
  std::string operator()(const Edge& edge) const {
    return fmt::format(R"({{"src":{},"dst":{},"type":{},"key":{},"properties":{}}})",
                       (*this)(Value(edge.id.source)), (*this)(Value(edge.id.target)),
                       (*this)(Value(edge.id.type)), (*this)(Value(edge.id.key)),
                       (*this)(edge.properties));
  }
  std::string operator()(const Path& path) const {
    return fmt::format(R"({{"vertices":[{}],"edges":[{}]}})", joined(path.vertices, ",", *this),
                       joined(path.edges, ",", *this));
  }
};

}  // namespace

const Value& Cell::value() const {
  if (const auto* held = std::get_if<Value>(&data)) return *held;
  throw Error(ErrorKind::invalid_argument, "the cell holds no plain value", "look at its data");
}

std::string Cell::to_string() const { return std::visit(AsQuery(), data); }
std::string Cell::to_json() const { return std::visit(AsJson(), data); }

}  // namespace varve
