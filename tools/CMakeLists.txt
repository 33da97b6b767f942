find_package(CLI11 REQUIRED)
pkg_check_modules(libedit REQUIRED IMPORTED_TARGET libedit)

add_library(varve_commands STATIC)
varve_add_sources(varve_commands cli/main.cpp)
# CLI11 is slow to compile and to optimise, and this file seldom changes.
set_source_files_properties(cli/command_line.cpp PROPERTIES
  COMPILE_DEFINITIONS VARVE_VERSION="${PROJECT_VERSION}" COMPILE_OPTIONS -O1
  SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(varve_commands
  PUBLIC varve::deploy fmt::fmt
  PRIVATE CLI11::CLI11 PkgConfig::libedit)

if(VARVE_BUILD_COMMAND)
  varve_add_program(varve_cli varve cli/main.cpp)
  target_link_libraries(varve_cli PRIVATE varve_commands)
  add_subdirectory(manual)
endif()
if(VARVE_WITH_CSM)
  add_subdirectory(worker)
endif()
