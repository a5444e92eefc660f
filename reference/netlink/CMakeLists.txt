pkg_check_modules(mnl REQUIRED IMPORTED_TARGET libmnl)

babelspec_library(babelspec_netlink SOURCES netlink.cpp LINK babel_wire babelspec_support PRIVATE PkgConfig::mnl)
