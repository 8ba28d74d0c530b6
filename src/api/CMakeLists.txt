fgsim_module(api USES diagnostics io model pipeline support)
add_library(fgsim::fgsim ALIAS fgsim_api)
