find_package(date REQUIRED)
find_package(FastFloat REQUIRED)
find_package(simdjson REQUIRED)
find_package(ZLIB REQUIRED)

varve_add_layer(varve)
add_library(varve::varve ALIAS varve)
target_link_libraries(varve
  PUBLIC varve_engines
  PRIVATE date::date-tz FastFloat::fast_float simdjson::simdjson TBB::tbb ZLIB::ZLIB)
