/** With shared memory on either side, `set` and `copy` take ten times as long. */
export function copyInto(target: Buffer, offset: number, bytes: Uint8Array): void {
  if (bytes.length > 0) target.fill(bytes, offset, offset + bytes.length);
}
