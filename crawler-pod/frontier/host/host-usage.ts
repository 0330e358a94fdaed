import { HostPart } from "./host-part.ts";

/** What counts towards a quota. */
export interface Usage {
  documents: number;
  bytes: number;
}

export interface UsageFields {
  usage?: Usage;
}

export const NO_USAGE: Readonly<Usage> = { documents: 0, bytes: 0 };

export function withDownload({ documents, bytes }: Usage, length: number): Usage {
  return { documents: documents + 1, bytes: bytes + length };
}

export class HostUsage extends HostPart<UsageFields> {
  get total(): Readonly<Usage> {
    return this.fields.usage ?? NO_USAGE;
  }

  addDownload(length: number): void {
    this.fields.usage = withDownload(this.total, length);
    this.save();
  }
}
