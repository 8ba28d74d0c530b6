find_package(yaml-cpp REQUIRED)

fgsim_module(yaml
  USES diagnostics model support sync
  # The target gained its namespace in yaml-cpp 0.8.
  LIBRARIES $<IF:$<TARGET_EXISTS:yaml-cpp::yaml-cpp>,yaml-cpp::yaml-cpp,yaml-cpp>)
