# Puts the page's files together as C++ text, in two halves around its data.
find_path(VARVE_DYGRAPHS dygraph.min.js PATHS /usr/share/javascript/dygraphs NO_CMAKE_FIND_ROOT_PATH REQUIRED
  DOC "The folder of dygraphs 2.2, as in Debian's libjs-dygraphs")

function(varve_read_page variable)
  set(all "")
  foreach(file IN LISTS ARGN)
    cmake_path(ABSOLUTE_PATH file BASE_DIRECTORY ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/page)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
    file(READ ${file} text)
    string(REGEX REPLACE "/[/*]# sourceMappingURL=[^\n]*" "" text "${text}")
    string(APPEND all "${text}\n")
  endforeach()
  set(${variable} "${all}" PARENT_SCOPE)
endfunction()

block()
  varve_read_page(STYLES ${VARVE_DYGRAPHS}/dygraph.min.css report.css)
  varve_read_page(PLOTTING ${VARVE_DYGRAPHS}/dygraph.min.js)
  varve_read_page(SCRIPT elements.js history.js charts.js drawing.js panel.js branches.js main.js)
  varve_read_page(page report.html)
  set(DATA ")varve\";\nconst std::string_view varve::reporting::kPageEnd = R\"varve(")
  string(CONFIGURE "${page}" page @ONLY)
  file(CONFIGURE OUTPUT page.cpp @ONLY CONTENT [[
#include "src/report/page_text.h"
const std::string_view varve::reporting::kPageStart = R"varve(@page@)varve";
]])
endblock()
target_sources(varve PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/page.cpp)
