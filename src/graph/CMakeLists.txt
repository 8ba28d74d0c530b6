fgsim_module(graph USES support)
