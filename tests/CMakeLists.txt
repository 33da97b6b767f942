find_package(GTest REQUIRED)

add_executable(varve_tests)
varve_add_sources(varve_tests)
# Optimising the tests themselves takes longer than it saves.
target_compile_options(varve_tests PRIVATE -O0)
target_link_libraries(varve_tests PRIVATE varve::varve GTest::gtest hwy::hwy)

include(GoogleTest)
gtest_discover_tests(varve_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES TIMEOUT 900)

# The example in the manual must build, and print what the manual says.
set(manual ${PROJECT_SOURCE_DIR}/docs/gas.md)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${manual})
file(READ ${manual} page)
string(REGEX MATCH "```cpp\n([^`]*)```[^`]*```text\n([^`]*)```" found "${page}")
set(printed "${CMAKE_MATCH_2}")
file(CONFIGURE OUTPUT gas_example.cpp CONTENT "@CMAKE_MATCH_1@" @ONLY)
add_executable(gas_example ${CMAKE_CURRENT_BINARY_DIR}/gas_example.cpp)
target_compile_options(gas_example PRIVATE -O0)
target_link_libraries(gas_example PRIVATE varve::varve)
add_dependencies(varve_tests gas_example)
add_test(NAME Manual.GasExample COMMAND sh -c "rm -rf roads.varve && \"$0\"" $<TARGET_FILE:gas_example>)
set_tests_properties(Manual.GasExample PROPERTIES PASS_REGULAR_EXPRESSION "^${printed}$")
