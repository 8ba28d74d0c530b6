fgsim_module(analysis USES diagnostics model support)
