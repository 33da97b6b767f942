find_package(simdjson REQUIRED)

varve_add_library(varve_deploy deploy)
target_link_libraries(varve_deploy
  PUBLIC varve::distributed
  PRIVATE varve_placement simdjson::simdjson ${CMAKE_DL_LIBS})
add_dependencies(varve_deploy varve_solver)
