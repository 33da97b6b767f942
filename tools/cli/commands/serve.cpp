#include <iostream>
#include <thread>

#include <fmt/format.h>

#include "tools/cli/connecting.h"
#include "tools/cli/interrupts.h"
#include "tools/cli/partition_flags.h"
#include "varve/replication.h"

namespace varve::cli {
namespace {

void run_serve(Context& context) {
  const Arguments& arguments = context.arguments();
  ServeOptions options{.allow_push = arguments.has("--allow-push"),
                       .token = token_of(arguments),
                       .tls_cert = arguments.text("--tls-cert"),
                       .tls_key = arguments.text("--tls-key"),
                       .insecure = arguments.has("--insecure")};
  options.listen = arguments.text("--listen", options.listen);
  options.max_connections = static_cast<unsigned>(
      arguments.count("--max-connections", 1, 10'000).value_or(options.max_connections));
  options.idle_timeout = arguments.duration("--idle-timeout").value_or(options.idle_timeout);
  options.log = log_line;
  options.heat = heat_of(arguments);
  defer_interrupts();
  const Server server(context.open(), std::move(options));
  context.say("listening on " + server.address());
  while (pending_interrupt() == 0) std::this_thread::sleep_for(std::chrono::milliseconds(50));
}

}  // namespace

Command serve_command() {
  return {"serve",
          "Let other hosts clone and pull this database",
          {{"--listen", "HOST:PORT", "Port 0 picks one (default: 127.0.0.1:7447)"},
           {"--allow-push", "", "Let clients push too"},
           {"--token-file", "FILE", "What clients must know (default: $VARVE_TOKEN)"},
           {"--tls-cert", "FILE", "This host's certificate and its chain, as PEM"},
           {"--tls-key", "FILE", "Its key"},
           {"--insecure", "", "Listen beyond loopback without a token or TLS"},
           {"--max-connections", "N", "Turn away clients past these (default: 128)"},
           {"--idle-timeout", "SPAN", "Drop a client that asks nothing for so long (default: 60s)"},
           {"--heat", "FILE", "What hot-cold cuts go by, from 'varve heat'"}},
          {"varve serve",
           "varve serve --listen 0.0.0.0:7447 --token-file token --tls-cert host.pem --tls-key "
           "host.key"},
          run_serve};
}

}  // namespace varve::cli
