find_package(benchmark REQUIRED)
find_package(yaml-cpp REQUIRED)

add_executable(fgsim_bench quality.cpp speed.cpp verify_speed.cpp)
fgsim_compile_options(fgsim_bench)
target_link_libraries(fgsim_bench PRIVATE fgsim_report fgsim_test_helpers benchmark::benchmark_main $<IF:$<TARGET_EXISTS:yaml-cpp::yaml-cpp>,yaml-cpp::yaml-cpp,yaml-cpp>)

add_executable(fgsim_workload workload.cpp)
fgsim_compile_options(fgsim_workload)
target_link_libraries(fgsim_workload PRIVATE fgsim_test_helpers)
