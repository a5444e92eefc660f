// Debian's archives of OpenSSL and libmnl call some functions by names that only glibc has.

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void* __memcpy_chk(void* to, const void* from, size_t size) { return memcpy(to, from, size); }
void* __memset_chk(void* to, int value, size_t size) { return memset(to, value, size); }
char* __strcat_chk(char* to, const char* from) { return strcat(to, from); }
long __isoc23_strtol(const char* text, char** end, int base) { return strtol(text, end, base); }
FILE* fopen64(const char* path, const char* mode) { return fopen(path, mode); }

// These serve sockets, files, logs and compression, and computing a MAC never comes to them.
void unreached(void) { abort(); }
__asm__(
    ".irp name, "
    "__fdelt_chk __fprintf_chk __fstat64_time64 __getsockopt64 __gettimeofday64 __ioctl_time64 "
    "__lstat64_time64 __nanosleep64 __pthread_cond_timedwait64 __recvmmsg64 __recvmsg64 __select64 "
    "__sendmmsg64 __sendmsg64 __setsockopt64 __stat64_time64 __syslog_chk __vfprintf_chk getcontext "
    "makecontext setcontext lseek64 mmap64 open64 readdir64 compress uncompress zError deflate "
    "deflateEnd deflateInit_ inflate inflateEnd inflateInit_ ZSTD_CStreamInSize ZSTD_DStreamInSize "
    "ZSTD_compress ZSTD_compressStream2 ZSTD_createCStream_advanced ZSTD_createDStream_advanced "
    "ZSTD_decompress ZSTD_decompressStream ZSTD_endStream ZSTD_flushStream ZSTD_freeCStream "
    "ZSTD_freeDStream ZSTD_getErrorName ZSTD_initCStream ZSTD_initDStream ZSTD_isError "
    "\n.weak \\name\n.set \\name, unreached\n.endr");
