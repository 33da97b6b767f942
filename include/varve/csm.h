// The main() of a worker for your own program. Link varve::worker, and see docs/csm.md.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <typeinfo>

#include "varve/detail/csm_engine.h"
#include "varve/detail/csm_gas.h"

namespace varve::csm {

/// Runs a csm::Program or a gas::Program as one rank of a job. It starts and ends MPI, reads the
/// flags of `varve run`, prints the result at rank 0, and returns the exit code.
template <class Program>
int worker_main(int argc, char** argv, const Program& program) {
  return detail::run_worker(argc, argv, detail::make_runner(program));
}

}  // namespace varve::csm
