# find_package(varve) gives varve::varve, and the targets of each component that was built:
#   replication  varve::replication
#   csm          varve::distributed, varve::worker and varve::deploy
include(${CMAKE_CURRENT_LIST_DIR}/varve-targets.cmake)

if(TARGET varve::replication)
  set(varve_replication_FOUND TRUE)
endif()
if(TARGET varve::worker)
  set(varve_csm_FOUND TRUE)
endif()

foreach(varve_component IN LISTS varve_FIND_COMPONENTS)
  if(varve_FIND_REQUIRED_${varve_component} AND NOT varve_${varve_component}_FOUND)
    set(varve_FOUND FALSE)
    set(varve_NOT_FOUND_MESSAGE "This build of Varve has no component '${varve_component}'.")
  endif()
endforeach()
unset(varve_component)
