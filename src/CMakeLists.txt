find_package(date REQUIRED)
find_package(EXPAT REQUIRED)
find_package(FastFloat REQUIRED)
find_package(LibArchive REQUIRED)
find_package(simdjson REQUIRED)
find_package(ZLIB REQUIRED)

varve_add_layer(varve)
add_library(varve::varve ALIAS varve)
target_link_libraries(varve
  PUBLIC varve_query
  PRIVATE date::date-tz EXPAT::EXPAT FastFloat::fast_float LibArchive::LibArchive
          simdjson::simdjson TBB::tbb ZLIB::ZLIB)
