# The targets are also built with the ordinary tests, so that they keep compiling and are linted.
add_library(fgsim_fuzz_targets OBJECT scratch.cpp targets.cpp)
fgsim_compile_options(fgsim_fuzz_targets)
target_include_directories(fgsim_fuzz_targets PRIVATE ${PROJECT_SOURCE_DIR}/src ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(fgsim_fuzz_targets PUBLIC fgsim_import fgsim_pipeline)

# The linker redirects the library's calls of read_file to scratch.cpp. Linking fails if this mangled name is out of date.
set(read_file _ZN5fgsim9read_fileERKNSt7__cxx1112basic_stringIcSt11char_traitsIcESaIcEEE)
target_compile_definitions(fgsim_fuzz_targets PRIVATE FGSIM_READ_FILE="${read_file}")

if(FGSIM_FUZZ)
  add_executable(fgsim_fuzz)
  target_link_libraries(fgsim_fuzz PRIVATE fgsim_fuzz_targets)
  target_link_options(fgsim_fuzz PRIVATE -fsanitize=fuzzer LINKER:--wrap=${read_file})
endif()
