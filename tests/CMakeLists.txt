find_package(GTest REQUIRED)

add_executable(varve_tests)
varve_add_sources(varve_tests)
# Optimising the tests themselves takes longer than it saves.
target_compile_options(varve_tests PRIVATE -O0)
target_compile_definitions(varve_tests PRIVATE VARVE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(varve_tests PRIVATE varve::deploy GTest::gtest hwy::hwy TBB::tbb)

include(GoogleTest)
gtest_discover_tests(varve_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES TIMEOUT 900)

# A page's example must build, and print what the page says.
function(varve_test_example name file)
  set(manual ${PROJECT_SOURCE_DIR}/${file})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${manual})
  file(READ ${manual} page)
  string(REGEX MATCH "```cpp\n([^`]*)```[^`]*```text\n([^`]*)```" found "${page}")
  set(printed "${CMAKE_MATCH_2}")
  file(CONFIGURE OUTPUT ${name}_example.cpp CONTENT "@CMAKE_MATCH_1@" @ONLY)
  add_executable(${name}_example ${CMAKE_CURRENT_BINARY_DIR}/${name}_example.cpp)
  target_compile_options(${name}_example PRIVATE -O0)
  target_link_libraries(${name}_example PRIVATE varve::varve)
  add_dependencies(varve_tests ${name}_example)
  add_test(NAME Manual.${name}
    COMMAND sh -c "rm -rf ${name} && mkdir ${name} && cd ${name} && \"$0\"" $<TARGET_FILE:${name}_example>)
  set_tests_properties(Manual.${name} PROPERTIES PASS_REGULAR_EXPRESSION "^${printed}$")
endfunction()

varve_test_example(readme README.md)
varve_test_example(gas docs/gas.md)
varve_test_example(igas docs/igas.md)

# These are built against the packages. Here they are only checked with the rest.
add_library(varve_package_checks OBJECT EXCLUDE_FROM_ALL packages/components.cpp packages/main_job.cpp)
target_link_libraries(varve_package_checks PRIVATE varve::varve)

if(VARVE_SANITIZE MATCHES fuzzer)
  add_executable(varve_fuzz fuzz/parsers.cpp support/scratch.cpp)
  target_include_directories(varve_fuzz PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(varve_fuzz PRIVATE varve::varve GTest::gtest -fsanitize=fuzzer)
endif()

# The example of docs/csm.md is a worker, which the command's tests run.
file(READ ${PROJECT_SOURCE_DIR}/docs/csm.md page)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/docs/csm.md)
string(REGEX MATCH "```cpp\n([^`]*)```" found "${page}")
file(CONFIGURE OUTPUT csm_example.cpp CONTENT "@CMAKE_MATCH_1@" @ONLY)
add_executable(csm_example ${CMAKE_CURRENT_BINARY_DIR}/csm_example.cpp)
target_compile_options(csm_example PRIVATE -O0)
target_link_libraries(csm_example PRIVATE varve::worker)
