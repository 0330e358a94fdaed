/**
 * An import of node:http reads every export, and `WebSocket` among them loads Node's own copy of undici, at 50 ms for
 * each process. Import its types from there, and its values from here.
 */
export const { Agent, createServer, get, request, STATUS_CODES } = process.getBuiltinModule("node:http");
