fgsim_module(model USES support)
