include(GNUInstallDirs)
find_package(CLI11 REQUIRED)
find_package(Threads REQUIRED)

fgsim_module(cli OPTIMIZE 1
  USES advise capture diagnostics diff import io language model native pipeline report support trace tracker yaml
  MAY_USE vulkan
  LIBRARIES CLI11::CLI11 Threads::Threads)
target_compile_definitions(fgsim_cli PRIVATE FGSIM_VERSION="${PROJECT_VERSION}" $<$<BOOL:${FGSIM_VULKAN}>:FGSIM_VULKAN>)
# The program finds the installed layer relative to itself, so that the installed tree may be moved.
file(RELATIVE_PATH installed_layer ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/fgsim)
target_compile_definitions(fgsim_cli PRIVATE FGSIM_INSTALLED_LAYER="${installed_layer}" $<$<PLATFORM_ID:Windows>:NOMINMAX>)
fgsim_embed(fgsim_cli starter_files ${CMAKE_CURRENT_SOURCE_DIR}/starter.yaml ${PROJECT_SOURCE_DIR}/schemas/frame.schema.json)
if(NOT MSVC)
  # Optimizing CLI11 takes longer than compiling it, and gains nothing.
  set_source_files_properties(arguments.cpp PROPERTIES COMPILE_OPTIONS -O0)
endif()

get_target_property(sources fgsim_cli SOURCES)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
set_target_properties(fgsim_cli PROPERTIES SOURCES "${sources}")

add_executable(fgsim main.cpp)
fgsim_compile_options(fgsim)
target_include_directories(fgsim PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(fgsim PRIVATE fgsim_cli Boost::headers)
set_target_properties(fgsim PROPERTIES RUNTIME_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}>)
if(TARGET fgsim_layer)
  add_dependencies(fgsim fgsim_layer)
endif()
