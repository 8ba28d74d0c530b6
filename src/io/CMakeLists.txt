fgsim_module(io USES diagnostics language model support sync yaml)
file(GLOB profiles CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/profiles/*.yaml)
fgsim_embed(fgsim_io builtin_profiles ${profiles})
