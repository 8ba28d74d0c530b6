# Instruments every target of the project. The fuzzers need the sanitizers too, to see most faults.
if(MSVC)
  message(FATAL_ERROR "FGSIM_SANITIZE and FGSIM_FUZZ need GCC or Clang")
endif()
set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
add_compile_options(${sanitizers} -g1)
add_link_options(${sanitizers})
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  # An instrumented program starts sooner if it need not be relocated.
  string(APPEND CMAKE_EXE_LINKER_FLAGS " -no-pie")
endif()
# An index past a container's size but within its capacity is invisible to ASan.
add_compile_definitions(_GLIBCXX_ASSERTIONS)

if(FGSIM_FUZZ)
  if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang")
    message(FATAL_ERROR "FGSIM_FUZZ needs Clang, for libFuzzer")
  endif()
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

# A sanitizer exits with 1 unless told otherwise, and fgsim's 1 means that the frame has errors. This is compiled in, as
# some tests clear the environment.
set(sanitizer_options ${PROJECT_BINARY_DIR}/sanitizer_options.cpp)
file(CONFIGURE OUTPUT ${sanitizer_options} CONTENT [[
extern "C" const char* __asan_default_options() { return "exitcode=99:handle_abort=1"; }
extern "C" const char* __ubsan_default_options() { return "exitcode=99:print_stacktrace=1"; }
]])
cmake_language(DEFER CALL target_sources fgsim PRIVATE ${sanitizer_options})
