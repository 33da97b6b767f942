find_package(benchmark REQUIRED)

add_executable(varve_bench)
varve_add_sources(varve_bench)
target_link_libraries(varve_bench PRIVATE varve::varve benchmark::benchmark)
