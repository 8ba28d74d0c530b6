add_library(fgsim_reference STATIC command_checks.cpp data_flow.cpp graph.cpp hazards.cpp reference.cpp state_machine.cpp)
fgsim_compile_options(fgsim_reference)
target_link_libraries(fgsim_reference PUBLIC fgsim_test_helpers)

fgsim_test(reference SOURCES mutation_test.cpp edge_cases_test.cpp LIBRARIES fgsim_reference)
