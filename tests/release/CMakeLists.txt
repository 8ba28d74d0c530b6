fgsim_python_test(release test_release)
set_tests_properties(release PROPERTIES LABELS long)

# Programs written against a release's public headers. They are never edited, and must print the same with every later one.
function(release_program release name)
  string(JOIN "\n" expected ${ARGN})
  set(target release_${release}_${name})
  add_executable(${target} ${release}/programs/${name}.cpp)
  fgsim_compile_options(${target})
  target_link_libraries(${target} PRIVATE fgsim::fgsim)
  fgsim_add_test(${target} COMMAND ${target} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/${release})
  # CTest ignores the exit code of a test that has an expected output, so a second test checks the output.
  fgsim_add_test(${target}_output COMMAND ${target} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/${release})
  set_tests_properties(${target}_output PROPERTIES PASS_REGULAR_EXPRESSION "^${expected}")
endfunction()

release_program(0.1.0 visit_commands "2 passes, 1 barriers, 1 discards, 1 signals, 1 waits" "2 passes, [1-9]")
release_program(0.1.0 build_in_code
  "frame 300000 ns, 2 critical passes" "round trip accepted" "round trip accepted" "final-state on Out" "done")
