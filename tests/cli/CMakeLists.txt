file(GLOB scripts CONFIGURE_DEPENDS test_*.py)
foreach(script IN LISTS scripts)
  cmake_path(GET script STEM stem)
  string(REGEX REPLACE "^test_" "cli_" name ${stem})
  fgsim_python_test(${name} ${stem})
endforeach()
# Together they take as long under the sanitizers as all the other tests.
set_tests_properties(cli_budgets cli_docs cli_families cli_searches PROPERTIES LABELS long)
