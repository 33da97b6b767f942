#include "tools/cli/connecting.h"

#include <cerrno>

#include <fstream>

#include <fmt/format.h>

#include "storage/files/file.h"
#include "storage/util/text.h"
#include "tools/cli/interrupts.h"

#include "storage/util/process.h"

namespace varve::cli {

std::vector<Parameter> with_connect_parameters(std::vector<Parameter> first) {
  first.insert(
      first.end(),
      {{"--token-file", "FILE", "The host's token (default: $VARVE_TOKEN)"},
       {"--tls-ca", "FILE", "Trust these certificates (default: $VARVE_TLS_CA, else the system's)"},
       {"--tls-name", "NAME", "The name in the host's certificate (default: that of the address)"},
       {"--insecure", "", "Allow a host beyond loopback without TLS"},
       {"--timeout", "SPAN", "The longest wait for one answer (default: 10m)"}});
  return first;
}

std::string token_of(const Arguments& arguments) {
  constexpr std::size_t kMaxTokenBytes = 4096;
  if (!arguments.has("--token-file")) return storage::environment_text("VARVE_TOKEN");
  const std::string path = arguments.text("--token-file");
  std::ifstream file(path);
  if (!file) throw storage::io_error("open", path, errno);
  std::string text(kMaxTokenBytes + 1, '\0');
  text.resize(static_cast<std::size_t>(file.read(text.data(), std::ssize(text)).gcount()));
  if (!storage::trimmed(text).empty() && text.size() <= kMaxTokenBytes)
    return std::string(storage::trimmed(text));
  throw Error(ErrorKind::bad_input,
              storage::in_quotes(path) + " is empty, or longer than 4,096 bytes",
              "make a token with 'openssl rand -hex 32'");
}

ConnectOptions connection_of(const Arguments& arguments) {
  ConnectOptions options{token_of(arguments),
                         arguments.text("--tls-ca", storage::environment_text("VARVE_TLS_CA")),
                         arguments.text("--tls-name"), arguments.has("--insecure")};
  options.timeout = arguments.duration("--timeout").value_or(options.timeout);
  return options;
}

ConnectOptions connect_options_of(Context& context) {
  ConnectOptions options = connection_of(context.arguments());
  options.progress = context.progress();
  defer_interrupts();
  return options;
}

void report_transfer(Context& context, const char* verb, const Transfer& transfer) {
  const auto place = [](const std::optional<VersionId>& id) {
    return id ? short_id(*id) : "(none)";
  };
  for (const auto& [kind, name, before, after, refusal] : transfer.refs) {
    const char* noun = kind == RefUpdate::Kind::tag ? "tag " : "";
    context.say(refusal.empty()
                    ? fmt::format("{}{}: {} -> {}", noun, name, place(before), place(after))
                    : fmt::format("note: {}{} did not move to {}, since {}", noun, name,
                                  place(after), refusal));
  }
  context.say(fmt::format("{} {} in {}.", verb, storage::counted(transfer.versions, "version"),
                          storage::counted(transfer.bytes, "byte")));
  if (context.arguments().has("--timings")) context.say(fmt::format("bytes: {}", transfer.bytes));
}

}  // namespace varve::cli
