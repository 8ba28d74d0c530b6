fgsim_module(analysis USES diagnostics graph model support sync)
