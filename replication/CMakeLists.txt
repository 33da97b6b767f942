pkg_check_modules(capnp REQUIRED IMPORTED_TARGET GLOBAL capnp-rpc kj-tls)
find_package(OpenSSL REQUIRED COMPONENTS Crypto SSL)

# The schema is compiled here and not in the build, so that a folder that is only configured can be linted.
set(generated ${PROJECT_BINARY_DIR}/generated)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS varve.capnp)
file(MAKE_DIRECTORY ${generated}/next)
execute_process(
  COMMAND capnp compile -oc++:${generated}/next --src-prefix=${PROJECT_SOURCE_DIR}
          ${CMAKE_CURRENT_SOURCE_DIR}/varve.capnp
  COMMAND_ERROR_IS_FATAL ANY)
foreach(file replication/varve.capnp.h replication/varve.capnp.c++)
  configure_file(${generated}/next/${file} ${generated}/${file} COPYONLY)
endforeach()

add_library(varve_schema STATIC ${generated}/replication/varve.capnp.c++)
target_compile_options(varve_schema PRIVATE -w -O1)
target_include_directories(varve_schema SYSTEM PUBLIC ${generated})
if(CMAKE_CXX_COMPILER_ID MATCHES Clang OR VARVE_FOR_LINT)
  target_compile_options(varve_schema PUBLIC "SHELL:-include ${CMAKE_CURRENT_SOURCE_DIR}/capnp_for_clang.h")
endif()
target_link_libraries(varve_schema PUBLIC PkgConfig::capnp)

varve_add_library(varve_replication replication)
target_link_libraries(varve_replication
  PUBLIC varve::varve
  PRIVATE varve_schema OpenSSL::SSL)
