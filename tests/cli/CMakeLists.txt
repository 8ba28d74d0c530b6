file(GLOB scripts CONFIGURE_DEPENDS test_*.py)
foreach(script IN LISTS scripts)
  cmake_path(GET script STEM stem)
  string(REGEX REPLACE "^test_" "cli_" name ${stem})
  fgsim_python_test(${name} ${stem})
endforeach()
# CI does not repeat these under the sanitizers, where each run of the program takes a fifth of a second. It does repeat
# the tests of how input is read.
set_tests_properties(cli_broken cli_budgets cli_check cli_diff cli_docs cli_examples cli_explain cli_families cli_outputs
                     cli_searches cli_api_cases cli_advise cli_advise_search cli_explain_obstacles cli_overview
                     cli_trace PROPERTIES LABELS long)
# The slowest tests start first.
set_tests_properties(cli_capture cli_capture_programs cli_limits cli_page PROPERTIES COST 50)
