fgsim_module(compile USES analysis diagnostics graph model support)
