import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";

const run = (command, ...args) => execFileSync(command, args, { stdio: "pipe" });

/** ext4's own way to fake a power cut: every later write fails, and neither data nor journal is flushed. */
const SHUT_DOWN = `
import fcntl, os, struct, sys
EXT4_IOC_SHUTDOWN, NO_LOG_FLUSH = 0x8004587D, 2
fcntl.ioctl(os.open(sys.argv[1], os.O_RDONLY), EXT4_IOC_SHUTDOWN, struct.pack("I", NO_LOG_FLUSH))
`;

/** A real ext4 file system of the test's own, on a loop device. Needs root. */
export function ext4Volume(size) {
  const dir = mkdtempSync(join(tmpdir(), "trawl-volume-"));
  const [image, path] = [join(dir, "image"), join(dir, "mount")];
  mkdirSync(path);
  run("truncate", "-s", size, image);
  run("mkfs.ext4", "-q", "-m", "0", image);
  const mount = () => run("mount", "-o", "loop", image, path);
  mount();
  let isMounted = true;
  onTestFinished(() => {
    if (isMounted) run("umount", "--lazy", path);
    rmSync(dir, { recursive: true });
  });
  return {
    path,
    cutPower: () => run("python3", "-c", SHUT_DOWN, path),
    /** Throws while a process still has a file open. */
    reboot() {
      if (isMounted) run("umount", path);
      isMounted = false;
      // Another test's mount namespace may have a copy, and the dead file system would come back. This drops all copies.
      rmdirSync(path);
      mkdirSync(path);
      if (run("losetup", "--associated", image).length > 0) throw new Error("the image is still in use");
      mount();
      isMounted = true;
      return true;
    },
  };
}
