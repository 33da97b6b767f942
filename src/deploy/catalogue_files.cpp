#include <fmt/format.h>
#include <simdjson.h>
#include <map>
#include <set>

#include "src/deploy/catalogue_files.h"
#include "src/deploy/cells.h"
#include "storage/util/text.h"

namespace varve::deploying {
namespace {

using namespace placement;
using storage::in_quotes;

Money money_cell(const Properties& cells, Spellings names) {
  const Money money = std::llround(number_cell(cells, names, 100'000) * 1e6);
  if (money > 0) return money;
  throw Error(ErrorKind::bad_input, fmt::format("the {} is 0", *names.begin()),
              "give the price of an hour");
}

/// It becomes an argument of the user's commands, so it must not pass for a flag.
std::string name_cell(std::string name) {
  if (!name.starts_with('-') && storage::printable(name) == name) return name;
  throw Error(ErrorKind::bad_input, in_quotes(name) + " cannot name a type or a zone",
              "start it with a letter, and leave out control characters");
}

std::vector<MachineType> read_machines(const PlanOptions& options,
                                       std::vector<std::string>& notes) {
  constexpr std::size_t kMostTypes = 10'000;
  const io::RowFile file(options.machines);
  std::vector<MachineType> types;
  std::size_t without_rate = 0;
  read_rows(file, "memory_gib", [&](const Properties& cells) {
    MachineType type{
        name_cell(required_cell(cells, {"type"})),
        static_cast<std::uint64_t>(std::ldexp(number_cell(cells, {"memory_gib"}, 1e6), 30)),
        money_cell(cells, {"on_demand_price"}), options.interruption_rate.value_or(0)};
    if (type.memory_bytes == 0)
      throw Error(ErrorKind::bad_input, "the memory_gib is 0",
                  "give the memory that a run may use");
    if (std::ranges::count(types, type.name, &MachineType::name) > 0)
      throw Error(ErrorKind::bad_input, in_quotes(type.name) + " is listed twice",
                  "keep one of the two");
    if (types.size() == kMostTypes)
      throw Error(ErrorKind::limit, "there are over 10,000 types",
                  "list only those that you would rent");
    const bool has_rate = !text_cell(cells, {"interruption_rate"}).empty();
    if (has_rate) type.interruption_rate = number_cell(cells, {"interruption_rate"}, 10'000);
    without_rate += !has_rate && !options.interruption_rate;
    types.push_back(std::move(type));
  });
  if (types.empty())
    throw Error(ErrorKind::bad_input, file.name() + " lists no machine",
                "give it the columns type, memory_gib and on_demand_price");
  if (without_rate > 0 && options.market == Market::fixed)
    notes.push_back(
        fmt::format("{} without an interruption rate, and taken never to be interrupted; add the "
                    "column interruption_rate, or --interruption-rate",
                    storage::counted(without_rate, "type is", "types are")));
  std::ranges::stable_sort(types, {}, &MachineType::memory_bytes);
  return types;
}

class PriceReader {
 public:
  explicit PriceReader(const PlanOptions& options) : options_(options) {}

  void read(const std::filesystem::path& path) {
    std::error_code failure;
    if (!std::filesystem::is_directory(path, failure)) return read_file(path);
    for (const auto& entry : std::filesystem::directory_iterator(path, failure)) {
      if (entry.is_regular_file(failure) && !entry.path().filename().string().starts_with('.'))
        read_file(entry.path());
    }
  }

  void add_pools(const MachineType& type, std::vector<Pool>& pools) {
    if (!changes_.contains(type.name)) {
      throw Error(
          ErrorKind::bad_input,
          fmt::format("there is no price of {} for {}{}", in_quotes(type.name),
                      in_quotes(options_.product), options_.zones.empty() ? "" : " in those zones"),
          others_[type.name].empty()
              ? "add its prices, or take it out of the machines file"
              : fmt::format("choose with --product and --zone; it has prices for {}",
                            fmt::join(others_[type.name], ", ")));
    }
    for (auto& [zone, changes] : changes_[type.name]) {
      Pool& pool = pools.emplace_back(Pool{type, zone, {}});
      for (const auto& [time, price] : changes) pool.changes.push_back({time, price});
    }
  }

 private:
  void read_file(const std::filesystem::path& path) {
    const io::RowFile file(path);
    if (file.is_json()) return read_json(file);
    bool has_rows = false;
    read_rows(file, "price", [&](const Properties& cells) {
      add(cells);
      has_rows = true;
    });
    if (!has_rows)
      throw Error(ErrorKind::bad_input,
                  file.name() + " is neither JSON nor CSV with rows of prices",
                  "take away what stands before the JSON, or leave the file out");
  }

  void read_json(const io::RowFile& file) {
    const simdjson::padded_string text(file.text());
    simdjson::dom::parser parser;
    std::uint64_t entry = 0;
    try {
      simdjson::dom::document_stream pages = parser.parse_many(text, text.size() + 64);
      for (simdjson::dom::element page : pages) {
        if (simdjson::dom::element list; page["SpotPriceHistory"].get(list) == simdjson::SUCCESS)
          page = list;
        if (!page.is_array()) {
          add(page, entry);
          continue;
        }
        for (const simdjson::dom::element each : page.get_array()) add(each, entry);
      }
      if (pages.truncated_bytes() > 0) throw simdjson::simdjson_error(simdjson::TAPE_ERROR);
    } catch (const simdjson::simdjson_error& error) {
      throw Error(ErrorKind::bad_input,
                  fmt::format("{}: the JSON is malformed or cut short, after {}: {}", file.name(),
                              storage::counted(entry, "entry", "entries"), error.what()),
                  "save the output of 'aws ec2 describe-spot-price-history' as it comes");
    } catch (const Error& error) {
      throw Error(error.kind(), fmt::format("{}, entry {}: {}", file.name(), entry, error.what()),
                  error.hint());
    }
  }

  void add(simdjson::dom::element entry, std::uint64_t& count) {
    ++count;
    Properties cells;
    for (const auto [name, value] : entry.get_object()) {
      if (!value.is_null())
        cells[storage::lower_case(name)] =
            value.is_string() ? std::string(value.get_string().value()) : simdjson::minify(value);
    }
    add(cells);
  }

  static Time time_cell(const Properties& cells) {
    const std::string text = required_cell(cells, {"timestamp", "time"});
    if (const auto seconds = storage::canonical_integer(text); seconds && text.size() == 10)
      return *seconds;
    if (const auto time = Timestamp::parse(text)) return time->seconds;
    throw Error(ErrorKind::bad_input, in_quotes(text) + " is not a time",
                "write it as in 2020-07-31T11:24:57Z, or as Unix seconds");
  }

  void add(const Properties& cells) {
    const std::string type = required_cell(cells, {"instancetype", "type"});
    const std::string zone = name_cell(text_cell(cells, {"availabilityzone", "zone"}));
    std::string product = text_cell(cells, {"productdescription", "product"});
    const Time time = time_cell(cells);
    const Money price = money_cell(cells, {"spotprice", "price"});
    const bool is_product = product.empty() || product == options_.product ||
                            product == options_.product + " (Amazon VPC)";
    if (!is_product || (!options_.zones.empty() && std::ranges::count(options_.zones, zone) == 0)) {
      if (others_[type].size() < 12)
        others_[type].insert(fmt::format("{} in {}", in_quotes(product), in_quotes(zone)));
      return;
    }
    // Of two prices for one second the higher counts, whatever the order of the rows.
    Money& known = changes_[type][zone][time];
    known = std::max(known, price);
  }

  const PlanOptions& options_;
  std::map<std::string, std::map<std::string, std::map<Time, Money>>> changes_;
  std::map<std::string, std::set<std::string>> others_;
};

}  // namespace

Catalogue read_catalogue(const PlanOptions& options, std::vector<std::string>& notes) {
  Catalogue catalogue{read_machines(options, notes), {}};
  PriceReader prices(options);
  for (const auto& path : options.prices) prices.read(path);
  for (const MachineType& type : catalogue.types) prices.add_pools(type, catalogue.pools);
  return catalogue;
}

}  // namespace varve::deploying
