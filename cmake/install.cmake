include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

list(TRANSFORM FGSIM_LIBRARY_MODULES PREPEND fgsim_ OUTPUT_VARIABLE libraries)
# fgsim::fgsim is the api module.
set_target_properties(fgsim_api PROPERTIES EXPORT_NAME fgsim)
install(TARGETS ${libraries} EXPORT fgsim-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/fgsim TYPE INCLUDE)
if(FGSIM_PROGRAM)
  install(TARGETS fgsim)
endif()
if(TARGET fgsim_layer)
  # The Vulkan loader does not search this folder. The program names it when it captures.
  install(TARGETS fgsim_layer LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/fgsim)
  install(FILES ${PROJECT_BINARY_DIR}/layer/VkLayer_fgsim_capture.json DESTINATION ${CMAKE_INSTALL_LIBDIR}/fgsim)
endif()

# Side by side as in the source tree, as they refer to each other by relative paths.
install(DIRECTORY docs examples graphs profiles reports schemas DESTINATION ${CMAKE_INSTALL_DATADIR}/fgsim
        PATTERN CMakeLists.txt EXCLUDE)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/fgsim)
set(generated ${PROJECT_BINARY_DIR}/install)
configure_package_config_file(cmake/fgsim-config.cmake.in ${generated}/fgsim-config.cmake
                              INSTALL_DESTINATION ${package_folder} PATH_VARS CMAKE_INSTALL_DATADIR)
write_basic_package_version_file(${generated}/fgsim-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${generated}/fgsim-config.cmake ${generated}/fgsim-config-version.cmake DESTINATION ${package_folder})
install(EXPORT fgsim-targets NAMESPACE fgsim:: DESTINATION ${package_folder})
