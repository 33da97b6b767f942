varve_add_layer(varve_engines)
target_link_libraries(varve_engines PRIVATE hwy::hwy)
# It includes itself, once for each kind of processor.
set_source_files_properties(kairos/lanes/lane_pass.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
if(VARVE_SANITIZE)
  # Instrumented, each kind takes a minute to compile.
  set_source_files_properties(kairos/lanes/lane_pass.cpp PROPERTIES COMPILE_DEFINITIONS HWY_COMPILE_ONLY_STATIC)
endif()
