// Links a function of each optional component.

#include <varve/csm.h>
#include <varve/distributed.h>
#include <varve/replication.h>

int main(int argc, char** argv) try {
  if (argc > 2) return varve::detail::run_worker(argc, argv, nullptr);
  if (argc > 1) varve::run_distributed(argv[1], varve::Wcc(), "HEAD", {});
  varve::clone("no-such.varve", "copy.varve");
  return 1;
} catch (const varve::Error& error) {
  return error.kind() == varve::ErrorKind::not_found ? 0 : 1;
}
