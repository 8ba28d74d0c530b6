fgsim_module(support)
