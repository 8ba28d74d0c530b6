fgsim_module(api OPTIMIZE 1 USES diagnostics io model pipeline support sync)
add_library(fgsim::fgsim ALIAS fgsim_api)
