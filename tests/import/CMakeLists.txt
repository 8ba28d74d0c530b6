fgsim_test(import SOURCES raptor_test.cpp LIBRARIES fgsim_import)

set(check ${FGSIM_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/check_raptor.py $<TARGET_FILE:fgsim>)
fgsim_add_test(raptor_sample COMMAND ${check} ${CMAKE_CURRENT_SOURCE_DIR}/raptor-sample.json)
fgsim_add_test(raptor_data COMMAND ${check})
