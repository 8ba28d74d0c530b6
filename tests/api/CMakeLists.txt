fgsim_test(api SOURCES api_test.cpp exact_barriers_test.cpp LIBRARIES fgsim::fgsim)

fgsim_add_test(example_engine COMMAND fgsim_example_engine)
string(JOIN ".*" expected
  "no barrier between the dispatches\nengine.cpp:[0-9]+: error: [^\n]*'Particles'[^\n]*\\[hazard\\]"
  "rejected\n== with the barrier\naccepted\n"
  "the engine's plan: 1217.25 us\nthe compiled plan: 1217.25 us\n"
  "name: particles\n"
  "{barrier: Particles, from: storage, to: storage}"
  "{barrier: BackBuffer, from: color_target, to: present}")
set_tests_properties(example_engine PROPERTIES PASS_REGULAR_EXPRESSION "${expected}")
