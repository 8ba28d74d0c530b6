# fgsim_embed(TARGET FUNCTION file...)
# Compiles the files into TARGET. Declare this to reach them, as pairs of a file's stem and its contents:
#   namespace fgsim { std::span<const std::pair<std::string_view, std::string_view>> FUNCTION(); }
function(fgsim_embed target function)
  set(output ${CMAKE_CURRENT_BINARY_DIR}/${function}.cpp)
  set(generator ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/embed_generate.cmake)
  add_custom_command(
    OUTPUT ${output}
    COMMAND ${CMAKE_COMMAND} -DOUTPUT=${output} -DFUNCTION=${function} "-DFILES=${ARGN}" -P ${generator}
    DEPENDS ${ARGN} ${generator}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    COMMENT "Embedding ${function}"
    VERBATIM)
  target_sources(${target} PRIVATE ${output})
  set_source_files_properties(${output} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endfunction()
