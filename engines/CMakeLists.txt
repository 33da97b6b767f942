varve_add_layer(varve_engines)
target_link_libraries(varve_engines PRIVATE hwy::hwy)
# It includes itself, once for each kind of processor.
set_source_files_properties(kairos/lanes/lane_pass.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
