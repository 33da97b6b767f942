find_package(date REQUIRED)
find_package(EXPAT REQUIRED)
find_package(FastFloat REQUIRED)
find_package(LibArchive REQUIRED)
find_package(simdjson REQUIRED)
pkg_check_modules(isal REQUIRED IMPORTED_TARGET libisal)

varve_add_library(varve varve)
target_link_libraries(varve
  PRIVATE varve_storage varve_engines varve_query
  PRIVATE date::date-tz EXPAT::EXPAT FastFloat::fast_float LibArchive::LibArchive
          PkgConfig::isal simdjson::simdjson TBB::tbb)
include(report/page.cmake)
