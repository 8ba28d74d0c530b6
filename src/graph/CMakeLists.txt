fgsim_module(graph OPTIMIZE 3 USES support)
