find_package(pegtl REQUIRED)
pkg_check_modules(re2 REQUIRED IMPORTED_TARGET re2)

varve_add_layer(varve_query)
target_link_libraries(varve_query PRIVATE PkgConfig::re2 taocpp::pegtl TBB::tbb)
# At -O3 it takes much longer to compile, and is no faster.
target_compile_options(varve_query PRIVATE $<$<CONFIG:Release>:-O2>)
