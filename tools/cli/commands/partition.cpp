#include <numeric>

#include <fmt/format.h>

#include "storage/util/text.h"
#include "tools/cli/connecting.h"
#include "tools/cli/partition_flags.h"
#include "varve/partition.h"

namespace varve::cli {
namespace {

std::vector<std::uint32_t> part_numbers(const Arguments& arguments, std::uint32_t parts) {
  std::vector<std::uint32_t> numbers(arguments.has("--part") ? 0 : parts);
  std::iota(numbers.begin(), numbers.end(), 0);
  for (const std::string& text : arguments.all("--part")) {
    const std::int64_t number = storage::canonical_integer(text).value_or(-1);
    if (number < 0 || number >= parts)
      throw usage_error("there is no part " + storage::in_quotes(text),
                        fmt::format("give a number from 0 to {}", parts - 1));
    numbers.push_back(static_cast<std::uint32_t>(number));
  }
  std::ranges::sort(numbers);
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
  return numbers;
}

PartitionSizes fetch_sizes(Context& context, const std::string& revision,
                           std::span<const std::uint32_t> numbers,
                           const PartitionOptions& options) {
  const Arguments& arguments = context.arguments();
  const auto [partitions, bytes] =
      fetch_partitions(arguments.text("--from"), revision, numbers,
                       arguments.required("--cache", "name a folder for the parts"), options,
                       connect_options_of(context));
  PartitionSizes sizes{std::vector<PartitionSizes::Part>(options.parts)};
  for (const Partition& partition : partitions) sizes.parts[partition.number()] = partition.size();
  context.say(fmt::format("Fetched {} of {}, with the anchor {}, in {}.",
                          storage::counted(numbers.size(), "part"),
                          short_id(partitions.front().version()),
                          short_id(partitions.front().anchor()), storage::counted(bytes, "byte")));
  return sizes;
}

void run_partition(Context& context) {
  const Arguments& arguments = context.arguments();
  arguments.required("--parts", "say how many, as in --parts 8");
  if (arguments.has("--cache") && !arguments.has("--from"))
    throw usage_error("--cache is for --from", "add that, or leave it out");
  PartitionOptions options{
      .parts = static_cast<std::uint32_t>(*arguments.count("--parts", 1, 4096)),
      .anchor = arguments.text("--anchor")};
  options.method = partition_method_of(arguments, "--method").value_or(options.method);
  if (arguments.has("--heat") &&
      (arguments.has("--from") || options.method != PartitionMethod::hot_cold))
    throw usage_error("--heat is for a hot-cold cut that is made here",
                      "add --method hot-cold; a host takes it in 'varve serve'");
  options.hot_parts =
      static_cast<std::uint32_t>(arguments.count("--hot-parts", 1, 4095).value_or(0));
  options.heat = heat_of(arguments);
  const std::string revision = arguments.text("REV", "HEAD");
  const auto numbers = part_numbers(arguments, options.parts);
  const PartitionSizes sizes = arguments.has("--from")
                                   ? fetch_sizes(context, revision, numbers, options)
                                   : partition_sizes(context.open(), revision, options);
  const auto table = context.table({"part", "vertices", "edges", "masters"});
  for (const std::uint32_t number : numbers)
    table->add({number, sizes.parts[number].vertices, sizes.parts[number].edges,
                sizes.parts[number].masters});
  table->finish();
  if (numbers.size() == options.parts || !arguments.has("--from"))
    context.say(fmt::format("replication factor: {:.3f}\nbalance: {:.3f}",
                            sizes.replication_factor(), sizes.balance()));
}

}  // namespace

Command partition_command() {
  return {"partition",
          "Cut a version into parts, or fetch some of them from a host",
          with_connect_parameters(
              {{"REV", "", "The version (default: HEAD)"},
               {"--parts", "N", "How many, up to 4,096"},
               {"--method", "NAME", "grid, hybrid, ginger or hot-cold (default: ginger)"},
               {"--hot-parts", "N", "hot-cold: how many parts are hot (default: a fifth)"},
               {"--heat", "FILE", "hot-cold: from 'varve heat'; else degrees stand for messages"},
               {"--anchor", "REV",
                "The version that decides the cut (default: that of the cached parts, else REV)"},
               {"--part", "I", "Only this one, from 0", Parameter::Count::many},
               {"--from", "ADDRESS", "Fetch them from this replica; no database is needed here"},
               {"--cache", "FOLDER", "Where fetched parts are kept"}}),
          {"varve partition --parts 16 --method ginger",
           "varve partition main --parts 16 --part 3 --from varve://127.0.0.1:7447 --cache parts"},
          run_partition};
}

}  // namespace varve::cli
