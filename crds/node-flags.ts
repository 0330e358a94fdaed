/**
 * For a process that crawls. With V8's own young generation of up to 64 MB, dead buffers pile up between collections
 * until they set off full ones: several a second, which cost a sixth of the processor time and 100 MB.
 */
export const CRAWLER_NODE_FLAGS = ["--max-semi-space-size=8", "--heap-growing-percent=40"];
