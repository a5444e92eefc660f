/* C libraries and Go expect of a vDSO one segment that starts at its header, and a dynamic section that is
   not to be relocated. The names and versions are those of x86-64 and of aarch64. */

PHDRS {
  text PT_LOAD FLAGS(5) FILEHDR PHDRS;
  dynamic PT_DYNAMIC FLAGS(4);
}

SECTIONS {
  HIDDEN(shared_clock = . - 65536); /* vdso_offset */
  . = SIZEOF_HEADERS;
  .hash : { *(.hash) } :text
  .gnu.hash : { *(.gnu.hash) }
  .dynsym : { *(.dynsym) }
  .dynstr : { *(.dynstr) }
  .gnu.version : { *(.gnu.version) }
  .gnu.version_d : { *(.gnu.version_d) }
  .dynamic : { *(.dynamic) } :text :dynamic
  .rodata : { *(.rodata*) *(.got*) } :text
  .text : { *(.text*) }
  /DISCARD/ : { *(.note*) *(.eh_frame*) *(.comment) }
}

__vdso_clock_gettime = read_clock;
__vdso_gettimeofday = read_time_of_day;
__vdso_time = read_seconds;
__kernel_clock_gettime = read_clock;
__kernel_gettimeofday = read_time_of_day;

VERSION {
  LINUX_2.6 { global: __vdso_*; local: *; };
  LINUX_2.6.39 { global: __kernel_*; };
}
