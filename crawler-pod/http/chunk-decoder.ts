const LF = 10;
const MAX_LINE = 16 << 10;

/**
 * Takes the framing off a chunked body that arrives in any pieces. Lines may end in a bare LF. Where the framing
 * makes no sense, the rest is taken as plain content, since some servers say "chunked" and are not.
 */
export class ChunkDecoder {
  /** A line has ended in a bare LF. */
  isSloppy = false;
  private state: "size" | "data" | "trailers" | "done" | "plain" = "size";
  private line = "";
  private remaining = 0;

  get done(): boolean {
    return this.state === "done";
  }

  get gaveUp(): boolean {
    return this.state === "plain";
  }

  /** Passes on the content in `bytes`, and says how many of them belong to the body. */
  push(bytes: Buffer, onContent: (content: Buffer) => void): number {
    let position = 0;
    while (position < bytes.length && this.state !== "done") {
      if (this.state === "plain" || this.state === "data") {
        const content = bytes.subarray(position, this.state === "data" ? position + this.remaining : undefined);
        onContent(content);
        position += content.length;
        if (this.state === "data") {
          this.remaining -= content.length;
          if (this.remaining === 0) this.state = "size";
        }
        continue;
      }
      const end = Math.min(bytes.indexOf(LF, position) + 1 || bytes.length, position + MAX_LINE - this.line.length);
      this.line += bytes.toString("latin1", position, end);
      position = end;
      if (this.line.endsWith("\n") || this.line.length === MAX_LINE) this.readLine(onContent);
    }
    return position;
  }

  private readLine(onContent: (content: Buffer) => void): void {
    const { line } = this;
    this.line = "";
    this.isSloppy ||= !line.endsWith("\r\n");
    if (line === "\r\n" || line === "\n") {
      if (this.state === "trailers") this.state = "done";
    } else if (this.state === "size") {
      const size = /^0*([\da-f]{1,12})[ \t]*(?:;[^\n]*|\r)?\n$/i.exec(line)?.[1];
      this.remaining = Number.parseInt(size ?? "", 16);
      this.state = size === undefined ? "plain" : this.remaining > 0 ? "data" : "trailers";
      if (this.state === "plain") onContent(Buffer.from(line, "latin1"));
    }
  }
}
