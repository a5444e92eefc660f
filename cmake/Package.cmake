# The Debian package: cmake --build build --target package

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The babelspec authors" CACHE STRING "The Maintainer field of the Debian package")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "babelspec certifies Babel routers against RFC 8966 and RFC 9616, analyses
captures and runs labs. It comes with a reference router, as the daemon
babelref and as a C++ library. The package starts no service.")
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "iproute2, iputils-ping")
# The daemons are only suggested: apt installs what is recommended, and their packages start services.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "babeld, bird2, frr, libabsl-dev, tshark | wireshark")

set(CPACK_SOURCE_GENERATOR TGZ)
set(CPACK_SOURCE_IGNORE_FILES "/[.]git/" "^${PROJECT_SOURCE_DIR}/(build[^/]*|out|[.]cache)/")
set(CPACK_VERBATIM_VARIABLES ON)
include(CPack)
