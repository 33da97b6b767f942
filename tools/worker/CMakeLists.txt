varve_add_library(varve_worker worker main.cpp)
target_link_libraries(varve_worker PUBLIC varve::distributed PRIVATE varve_commands varve_mpi)

varve_add_program(varve_worker_cli varve-worker main.cpp)
target_link_libraries(varve_worker_cli PRIVATE varve::worker)
