find_package(Threads REQUIRED)

fgsim_module(advise USES analysis graph model pipeline support timing LIBRARIES Threads::Threads)
