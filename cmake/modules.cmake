function(fgsim_compile_options target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${FGSIM_UNITY} UNITY_BUILD_BATCH_SIZE 0)
  if(MSVC)
    target_compile_options(${target} PRIVATE /W4 /utf-8 /bigobj $<$<BOOL:${FGSIM_WERROR}>:/WX>)
  else()
    # Designated initializers leave members at their defaults on purpose. Fused multiply-add would make results differ
    # between machines.
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
                           -Wno-missing-field-initializers -ffp-contract=off $<$<BOOL:${FGSIM_WERROR}>:-Werror>)
  endif()
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # GCC 12 misfires on "text" + std::string.
    target_compile_options(${target} PRIVATE -Wno-restrict)
  endif()
endfunction()

# fgsim_module(NAME [USES module...] [MAY_USE optional-module...] [LIBRARIES target...] [OPTIMIZE level])
# Builds all of src/NAME as the library fgsim_NAME. The build fails if it includes a header of a module that USES does not list.
# OPTIMIZE is the -O level of a release build, by default 2. Level 3 is slow to compile, and is for the modules where the
# benchmarks gain from it. Level 1 is for modules that take little of a run's time.
function(fgsim_module name)
  cmake_parse_arguments(ARG "" "OPTIMIZE" "USES;MAY_USE;LIBRARIES" ${ARGN})
  set(stamp ${CMAKE_CURRENT_BINARY_DIR}/includes.checked)
  set(checker ${PROJECT_SOURCE_DIR}/cmake/check_includes.cmake)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/*.cpp ${CMAKE_CURRENT_SOURCE_DIR}/*.hpp)
  string(JOIN "," allowed ${name} ${ARG_USES} ${ARG_MAY_USE})
  add_custom_command(
    OUTPUT ${stamp}
    COMMAND ${CMAKE_COMMAND} -DFOLDER=${CMAKE_CURRENT_SOURCE_DIR} -DALLOWED=${allowed} -P ${checker}
    COMMAND ${CMAKE_COMMAND} -E touch ${stamp}
    DEPENDS ${files} ${checker}
    COMMENT "Checking what ${name} includes"
    VERBATIM)

  add_library(fgsim_${name} STATIC ${files} ${stamp})
  fgsim_compile_options(fgsim_${name})
  if(PROJECT_IS_TOP_LEVEL AND NOT MSVC)
    target_compile_options(fgsim_${name} PRIVATE $<$<CONFIG:Release>:-O$<IF:$<BOOL:${ARG_OPTIMIZE}>,${ARG_OPTIMIZE},2>>)
  endif()
  target_include_directories(fgsim_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                           PRIVATE ${PROJECT_SOURCE_DIR}/src)
  list(TRANSFORM ARG_USES PREPEND fgsim_)
  list(TRANSFORM ARG_MAY_USE REPLACE "^(.+)$" "$<TARGET_NAME_IF_EXISTS:fgsim_\\1>")
  # Only Boost's headers are used, so users of the installed library need no Boost.
  target_link_libraries(fgsim_${name} PUBLIC ${ARG_USES} ${ARG_MAY_USE}
                                      PRIVATE fmt::fmt $<BUILD_INTERFACE:Boost::headers> ${ARG_LIBRARIES})
endfunction()
