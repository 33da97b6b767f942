add_library(varve_worker STATIC run_worker.cpp)
add_library(varve::worker ALIAS varve_worker)
target_include_directories(varve_worker PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(varve_worker PUBLIC varve::varve PRIVATE varve_commands varve_mpi fmt::fmt)

add_executable(varve_worker_cli main.cpp)
set_target_properties(varve_worker_cli PROPERTIES OUTPUT_NAME varve-worker)
target_link_libraries(varve_worker_cli PRIVATE varve::worker)
