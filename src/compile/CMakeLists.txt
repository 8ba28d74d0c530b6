fgsim_module(compile OPTIMIZE 3 USES analysis diagnostics graph model support sync)
