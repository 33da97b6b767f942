varve_add_layer(varve_distributed)
add_library(varve::distributed ALIAS varve_distributed)
target_link_libraries(varve_distributed PUBLIC varve_engines varve_replication PRIVATE OpenSSL::Crypto)
add_subdirectory(mpi)
