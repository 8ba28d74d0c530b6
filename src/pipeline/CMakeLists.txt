fgsim_module(pipeline USES analysis compile diagnostics graph io model rhi support timing)
