fgsim_module(sync USES model support)
