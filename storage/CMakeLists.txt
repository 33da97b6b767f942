varve_add_layer(varve_storage)
target_link_libraries(varve_storage PRIVATE
  Boost::headers hwy::hwy hwy::hwy_contrib OpenSSL::Crypto PkgConfig::lmdb PkgConfig::xxhash TBB::tbb)
if(VARVE_SANITIZE)
  target_compile_definitions(varve_storage PRIVATE XXH_NO_INLINE_HINTS=1)  # -Og cannot follow them.
endif()
