import { readFile } from "node:fs/promises";
import { endianness } from "node:os";

const LOOPBACK = endianness() === "LE" ? "0100007F" : "7F000001";

function endOf(port: number): string {
  return `${port === 0 ? "00000000" : LOOPBACK}:${port.toString(16).toUpperCase().padStart(4, "0")}`;
}

/**
 * The user whose TCP socket goes from one port of 127.0.0.1 to another, or listens if that is 0. Only Linux tells. An
 * IPv6 socket has the IPv4 address at the end of its own.
 */
export async function socketOwner(fromPort: number, toPort: number): Promise<number | undefined> {
  const line = new RegExp(`${endOf(fromPort)} [\\dA-F]*${endOf(toPort)} 0[1A](?: +\\S+){3} +(\\d+) `);
  // The kernel can pass over a socket in a table that changes while it is read.
  for (const table of ["tcp", "tcp6", "tcp", "tcp"]) {
    const owner = line.exec(await readFile(`/proc/net/${table}`, "latin1").catch(() => ""))?.[1];
    if (owner !== undefined) return Number(owner);
  }
  return undefined;
}
