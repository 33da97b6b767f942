pkg_check_modules(mpi REQUIRED IMPORTED_TARGET GLOBAL ompi-c)

varve_add_layer(varve_mpi)
target_compile_definitions(varve_mpi PRIVATE OMPI_SKIP_MPICXX)
target_link_libraries(varve_mpi PRIVATE PkgConfig::mpi)
