add_library(fgsim_families_layer MODULE families_layer.cpp)
fgsim_compile_options(fgsim_families_layer)
target_include_directories(fgsim_families_layer SYSTEM PRIVATE ${FGSIM_VULKAN_HEADERS})
file(GENERATE OUTPUT layer/families.json CONTENT [[{
  "file_format_version": "1.1.2",
  "layer": {
    "name": "VK_LAYER_FGSIM_families", "type": "GLOBAL", "api_version": "1.3.0", "implementation_version": "1",
    "description": "Three queue families on one queue",
    "library_path": "$<TARGET_FILE:fgsim_families_layer>",
    "functions": {"vkNegotiateLoaderLayerInterfaceVersion": "negotiate"}
  }
}]])

# Some loaders stack layers in the order that they find them, so the validation layer's folder comes first.
find_path(FGSIM_VALIDATION_LAYER VkLayer_khronos_validation.json HINTS $ENV{VULKAN_SDK}
          PATH_SUFFIXES share/vulkan/explicit_layer.d REQUIRED)
set(three_families VK_LAYER_PATH=${FGSIM_VALIDATION_LAYER}:${CMAKE_CURRENT_BINARY_DIR}/layer
                   VK_INSTANCE_LAYERS=VK_LAYER_KHRONOS_validation:VK_LAYER_FGSIM_families)

add_library(fgsim_survey STATIC survey.cpp)
fgsim_compile_options(fgsim_survey)
target_link_libraries(fgsim_survey PUBLIC fgsim_test_helpers fgsim_vulkan PRIVATE fgsim_reference fmt::fmt)

add_executable(fgsim_fault_table fault_table.cpp)
fgsim_compile_options(fgsim_fault_table)
target_link_libraries(fgsim_fault_table PRIVATE fgsim_survey fmt::fmt)

add_custom_target(fault_table COMMAND ${CMAKE_COMMAND} -E env ${three_families} $<TARGET_FILE:fgsim_fault_table>
                  DEPENDS fgsim_fault_table fgsim_families_layer USES_TERMINAL)

fgsim_test(replay SOURCES masked_replay_test.cpp replay_test.cpp LIBRARIES fgsim_survey fmt::fmt)
fgsim_add_test(replay_on_three_families COMMAND replay_test)
set_tests_properties(replay_on_three_families PROPERTIES ENVIRONMENT "${three_families}")
