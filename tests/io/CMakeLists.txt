fgsim_test(io SOURCES fault_test.cpp format_test.cpp reader_test.cpp schema_test.cpp sync_reader_test.cpp writer_test.cpp
           LIBRARIES fgsim_io)

fgsim_add_test(schemas COMMAND ${FGSIM_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/validate_schemas.py ${PROJECT_SOURCE_DIR}
                               $<TARGET_FILE:fgsim>)
