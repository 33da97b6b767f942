varve_add_layer(varve_placement)
target_compile_definitions(varve_placement PRIVATE VARVE_SOLVER="$<TARGET_FILE_NAME:varve_solver>")
add_subdirectory(solver)
