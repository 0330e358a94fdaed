/**
 * For a process that crawls. With V8's own young generation of up to 64 MB, dead buffers pile up between collections
 * until they set off full ones: several a second, which cost a sixth of the processor time and 100 MB. Each of V8's
 * four helper threads would keep the memory that it has once compiled in.
 */
export const CRAWLER_NODE_FLAGS = ["--max-semi-space-size=4", "--heap-growing-percent=25", "--v8-pool-size=1"];

/** Fixes glibc's threshold at its default. Otherwise glibc raises it, and stops returning large freed blocks. */
export const CRAWLER_ENV = { MALLOC_MMAP_THRESHOLD_: "131072" };
