set(environment
  FGSIM_BUILD=${PROJECT_BINARY_DIR}
  FGSIM_CONFIG=$<CONFIG>
  FGSIM_VERSION=${PROJECT_VERSION}
  FGSIM_VULKAN=$<BOOL:${FGSIM_VULKAN}>
  FGSIM_LIBDIR=${CMAKE_INSTALL_LIBDIR}
  FGSIM_CMAKE=${CMAKE_COMMAND}
  FGSIM_CPACK=${CMAKE_CPACK_COMMAND}
  # CMake reads these when it configures the consumer.
  CMAKE_GENERATOR=${CMAKE_GENERATOR}
  CMAKE_CXX_COMPILER_LAUNCHER=${CMAKE_CXX_COMPILER_LAUNCHER}
  CMAKE_TOOLCHAIN_FILE=${CMAKE_TOOLCHAIN_FILE}
  CXX=${CMAKE_CXX_COMPILER}
  CXXFLAGS=${CMAKE_CXX_FLAGS})

foreach(name install fetch_content)
  fgsim_python_test(package_${name} test_${name})
  set_tests_properties(package_${name} PROPERTIES LABELS package COST 60 ENVIRONMENT "${environment}")
endforeach()
