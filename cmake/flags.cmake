set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)

# A library's calls to itself are then as direct as a program's.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
add_compile_options(-fno-semantic-interposition)
string(APPEND CMAKE_SHARED_LINKER_FLAGS " -Wl,-Bsymbolic-functions")
add_link_options(LINKER:--as-needed)

# A parent project that names no build type still gets a fast database.
add_compile_options($<$<CONFIG:>:-O2>)
add_compile_options(-Wall -Wextra $<$<BOOL:${VARVE_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options(-Wno-restrict)  # It fires on "text" + std::string (GCC bug 105329).
endif()
if(VARVE_SANITIZE)
  add_compile_options(-fsanitize=${VARVE_SANITIZE} -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${VARVE_SANITIZE})
  if(VARVE_SANITIZE MATCHES address)
    # These double the time to compile, and AddressSanitizer finds a bad pointer once it is used.
    add_compile_options(-fno-sanitize=null,vptr,pointer-overflow,object-size
      $<$<CXX_COMPILER_ID:GNU>:--param=asan-instrumentation-with-call-threshold=0>)
  endif()
else()
  string(APPEND CMAKE_SHARED_LINKER_FLAGS " -Wl,--no-undefined")
endif()
