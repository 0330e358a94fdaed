import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { scratch } from "./scratch.ts";

/** A CA of the test's own. `issue` gives a key and a certificate for a host name. */
export function newAuthority() {
  const cwd = scratch();
  const openssl = (flags) => execFileSync("openssl", flags.split(" "), { cwd, stdio: "pipe" });
  const read = (name) => readFileSync(join(cwd, name), "utf8");
  openssl("req -x509 -newkey rsa:2048 -nodes -subj /CN=authority -keyout ca.key -out ca");
  const issue = (host, { days = 1, selfSigned = false, bits = 2048 } = {}) => {
    openssl(
      `req -newkey rsa:${bits} -nodes -subj /CN=${host} -addext subjectAltName=DNS:${host} -keyout key -out request`,
    );
    openssl(
      `x509 -req -in request -copy_extensions copy -days ${days} ${selfSigned ? "-key key" : "-CA ca -CAkey ca.key"} -out cert`,
    );
    return { key: read("key"), cert: read("cert") };
  };
  return { ca: read("ca"), issue };
}
