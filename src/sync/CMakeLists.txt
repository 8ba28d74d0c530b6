fgsim_module(sync OPTIMIZE 1 USES model support)
