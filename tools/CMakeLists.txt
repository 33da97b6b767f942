find_package(CLI11 REQUIRED)
pkg_check_modules(libedit REQUIRED IMPORTED_TARGET libedit)

add_executable(varve_cli)
varve_add_sources(varve_cli)
set_target_properties(varve_cli PROPERTIES OUTPUT_NAME varve)
# CLI11 is slow to compile and to optimise, and this file seldom changes.
set_source_files_properties(cli/command_line.cpp PROPERTIES
  COMPILE_DEFINITIONS VARVE_VERSION="${PROJECT_VERSION}" COMPILE_OPTIONS -O1)
target_link_libraries(varve_cli PRIVATE varve::varve varve::replication CLI11::CLI11 PkgConfig::libedit)
