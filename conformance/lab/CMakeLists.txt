# What netns-scripts/ needs beyond the shell.
babelspec_library(babelspec_netns SOURCES netns/delay_line.cpp netns/launcher.cpp LINK babelspec_testbed)
