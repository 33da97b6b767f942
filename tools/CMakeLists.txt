find_package(CLI11 REQUIRED)
pkg_check_modules(libedit REQUIRED IMPORTED_TARGET libedit)

add_library(varve_commands STATIC)
varve_add_sources(varve_commands cli/main.cpp)
# CLI11 is slow to compile and to optimise, and this file seldom changes.
set_source_files_properties(cli/command_line.cpp PROPERTIES
  COMPILE_DEFINITIONS VARVE_VERSION="${PROJECT_VERSION}" COMPILE_OPTIONS -O1)
target_link_libraries(varve_commands
  PUBLIC varve::varve varve::distributed
  PRIVATE CLI11::CLI11 PkgConfig::libedit)

add_executable(varve_cli cli/main.cpp)
set_target_properties(varve_cli PROPERTIES OUTPUT_NAME varve)
target_include_directories(varve_cli PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(varve_cli PRIVATE varve_commands fmt::fmt)

add_subdirectory(worker)
