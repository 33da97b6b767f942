find_package(GTest REQUIRED)

add_executable(varve_tests)
varve_add_sources(varve_tests)
# Optimising the tests themselves takes longer than it saves.
target_compile_options(varve_tests PRIVATE -O0)
target_link_libraries(varve_tests PRIVATE varve::varve GTest::gtest)

include(GoogleTest)
gtest_discover_tests(varve_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES TIMEOUT 900)
