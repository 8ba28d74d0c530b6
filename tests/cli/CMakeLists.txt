# The system's Python comes first, as it is the one that sees the system's jsonschema and yaml packages.
find_program(FGSIM_PYTHON NAMES python3 python HINTS /usr/bin REQUIRED)

file(GLOB scripts CONFIGURE_DEPENDS test_*.py)
foreach(script IN LISTS scripts)
  cmake_path(GET script STEM stem)
  string(REGEX REPLACE "^test_" "cli_" name ${stem})
  add_test(NAME ${name} COMMAND ${CMAKE_COMMAND} -E env FGSIM=$<TARGET_FILE:fgsim> ${FGSIM_PYTHON} -B -m unittest ${stem}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES SKIP_REGULAR_EXPRESSION "OK \\(skipped=")
endforeach()
# Together they take as long under the sanitizers as all the other tests.
set_tests_properties(cli_budgets cli_docs cli_families cli_searches PROPERTIES LABELS long)
