pkg_check_modules(CAPTURE_FILES REQUIRED IMPORTED_TARGET libpcap liblz4 liblzma libzstd zlib)
find_package(BZip2 REQUIRED)

babelspec_library(babelspec_capture_file
  SOURCES decompress.cpp input.cpp merger.cpp pcap_file.cpp pcapng_file.cpp reader.cpp
  LINK babelspec_capture
  PRIVATE BZip2::BZip2 PkgConfig::CAPTURE_FILES)
