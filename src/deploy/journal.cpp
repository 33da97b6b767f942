#include <fmt/format.h>
#include <random>

#include "engines/csm/job.h"
#include "src/deploy/journal.h"
#include "src/io/output_file.h"
#include "src/io/table_writer.h"
#include "storage/util/hash.h"
#include "storage/util/text.h"
#include "varve/detail/wire.h"

namespace varve::deploying {
namespace {

constexpr std::string_view kJournalMark = "varve deployment 1\n";

auto fields_of(Machine& m) {
  return std::tie(m.number, m.type, m.zone, m.is_spot, m.bid, m.price, m.risk, m.memory_bytes,
                  m.parts);
}

/// Hands each field to `pass`, which reads or writes it.
template <class Pass>
void pass_state(DeployState& state, const Pass& pass) {
  auto& rentals = state.fleet.rentals;
  std::vector<Held> held;
  held.reserve(state.held.size());
  for (const auto& [number, each] : state.held) held.push_back(each);
  std::array counts = {rentals.size(), held.size()};
  pass(std::tie(state.name, state.task, state.anchor, state.anchor_bulk, state.hot_parts,
                state.trail, state.trail_ordinal, state.last_done, state.fleet.part_bytes,
                state.fleet.next_number, counts));
  rentals.resize(counts[0]);
  held.resize(counts[1]);
  for (placement::Rental& rental : rentals)
    pass(std::tuple_cat(fields_of(rental.machine), std::tie(rental.since, rental.review_at)));
  for (Held& each : held) {
    pass(std::tuple_cat(fields_of(each.machine), std::tie(each.host)));
    state.held[each.machine.number] = each;
  }
}

void write_checked(const std::filesystem::path& path, std::string bytes) {
  detail::put(bytes, storage::hash64(bytes));
  io::OutputFile(path, [&](std::ostream& out) {
    io::write_out(out, std::string(kJournalMark) + bytes);
  }).publish();
}

std::string read_checked(const std::filesystem::path& path) {
  const auto file = storage::File::open_to_read(path);
  const std::string all = file.read_at(0, file.size());
  if (all.starts_with(kJournalMark) && all.size() >= kJournalMark.size() + 8) {
    std::string bytes = all.substr(kJournalMark.size(), all.size() - kJournalMark.size() - 8);
    std::string_view hash = std::string_view(all).substr(all.size() - 8);
    if (detail::take<std::uint64_t>(hash) == storage::hash64(bytes)) return bytes;
  }
  throw Error(
      ErrorKind::corrupt, storage::in_quotes(path.string()) + " is damaged, or of a later release",
      "give back the deployment's machines by hand, remove that file, and go on with --since");
}

storage::FileLock lock_folder(const std::filesystem::path& folder) {
  std::error_code failure;
  if (std::filesystem::create_directories(folder, failure); failure)
    throw storage::io_error("create", folder, failure.value());
  if (auto lock = storage::FileLock::try_exclusive(storage::File::open_to_write(folder / "lock")))
    return std::move(*lock);
  throw Error(ErrorKind::conflict,
              "another deployment is running in " + storage::in_quotes(folder.string()),
              "stop it, or name another folder");
}

std::string task_of(const DeployOptions& options) {
  const std::string settings = engines::settings_bytes(options.workload.algorithm);
  std::string task;
  detail::put(task, std::tuple(options.branch, settings, options.workload.edge_types,
                               options.start_host.empty()));
  return task;
}

}  // namespace

Journal::Journal(const DeployOptions& options)
    : folder_(options.folder), lock_(lock_folder(folder_)) {
  if (std::error_code unknown; !std::filesystem::exists(folder_ / "state", unknown)) {
    state.name = fmt::format("varve-{:08x}", std::random_device()());
    state.task = task_of(options);
    return;
  }
  const std::string bytes = read_checked(folder_ / "state");
  std::string_view in = bytes;
  pass_state(state, [&](auto fields) { detail::take_into(in, fields); });
  if (state.task != task_of(options))
    throw Error(ErrorKind::conflict,
                storage::in_quotes(folder_.string()) +
                    " is that of a deployment of another branch, algorithm or provider",
                "repeat that one, or name another folder");
}

void Journal::save() const {
  std::string bytes;
  DeployState copy = state;
  pass_state(copy, [&](const auto& fields) { detail::put(bytes, fields); });
  write_checked(folder_ / "state", std::move(bytes));
}

void Journal::save_heat(const Heat& heat) const {
  std::string bytes;
  for (const auto& [key, updates, messages] : heat)
    detail::put(bytes, std::tie(key, updates, messages));
  write_checked(folder_ / "heat", std::move(bytes));
}

Heat Journal::heat() const {
  const std::string bytes = read_checked(folder_ / "heat");
  Heat heat;
  for (std::string_view in = bytes; !in.empty();) {
    const auto [key, updates, messages] =
        detail::take<std::tuple<Key, std::uint64_t, std::uint64_t>>(in);
    heat.push_back({key, updates, messages});
  }
  return heat;
}

}  // namespace varve::deploying
