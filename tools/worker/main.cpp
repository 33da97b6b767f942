#include "varve/detail/csm_host.h"

int main(int argc, char** argv) { return varve::detail::run_worker(argc, argv, nullptr); }
