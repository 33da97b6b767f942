pkg_check_modules(cbc REQUIRED IMPORTED_TARGET cbc)

# It is loaded on demand, since CBC and its LAPACK would add 8 ms to the start of every command.
add_library(varve_solver MODULE)
varve_add_sources(varve_solver)
target_link_libraries(varve_solver PRIVATE PkgConfig::cbc)
set_target_properties(varve_solver PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
install(TARGETS varve_solver DESTINATION ${CMAKE_INSTALL_LIBDIR} COMPONENT runtime)
