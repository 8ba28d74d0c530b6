fgsim_module(compile USES analysis model)
