# Gives a target the sources in the calling folder and below it, but for those that are named,
# and for folders with targets of their own.
function(varve_add_sources target)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
  file(GLOB others RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */CMakeLists.txt)
  foreach(other IN LISTS others)
    cmake_path(GET other PARENT_PATH folder)
    list(FILTER sources EXCLUDE REGEX "^${folder}/")
  endforeach()
  list(REMOVE_ITEM sources ${ARGN} "")
  foreach(source IN LISTS sources)
    string(REGEX MATCH "^[a-z_]+/" folder ${source})
    if(VARVE_FOR_LINT)
      set(folder "")
    endif()
    string(MAKE_C_IDENTIFIER "in_${folder}" group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  target_sources(${target} PRIVATE ${sources})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${VARVE_UNITY} UNITY_BUILD_MODE GROUP)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(${target} PRIVATE fmt::fmt)
endfunction()

# Objects that become a part of the library that links them.
function(varve_add_layer target)
  add_library(${target} OBJECT)
  varve_add_sources(${target})
endfunction()

# The shared library that users know as varve::<name>. Further arguments are sources to leave out.
function(varve_add_library target name)
  add_library(${target} SHARED)
  add_library(varve::${name} ALIAS ${target})
  varve_add_sources(${target} ${ARGN})
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name} INSTALL_RPATH $ORIGIN
    SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
  install(TARGETS ${target} EXPORT varve-targets
    LIBRARY COMPONENT runtime NAMELINK_COMPONENT development
    INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
endfunction()

function(varve_add_program target name main)
  add_executable(${target} ${main})
  file(RELATIVE_PATH libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} INSTALL_RPATH $ORIGIN/${libraries})
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  install(TARGETS ${target} RUNTIME COMPONENT runtime)
endfunction()
