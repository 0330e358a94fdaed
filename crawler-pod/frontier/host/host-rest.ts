import { HostPart } from "./host-part.ts";

export interface RestFields {
  /** No request before this time. */
  notBefore: number;
  /** The same, and sooner, for a request that a render waits for. Unset while the host has any trouble. */
  wantedFrom?: number;
  /** Why it waits longer than politeness alone asks. */
  backOff?: string;
}

/** When a host may be asked again. */
export class HostRest extends HostPart<RestFields> {
  get notBefore(): number {
    return this.fields.notBefore;
  }

  get wantedFrom(): number {
    return this.fields.wantedFrom ?? this.notBefore;
  }

  get backOff(): string | undefined {
    return this.fields.backOff;
  }

  set({ notBefore, wantedFrom, backOff }: RestFields): void {
    this.fields.wantedFrom = wantedFrom;
    this.fields.notBefore = notBefore;
    this.fields.backOff = backOff;
    this.save();
  }

  /** Never shortens the rest. */
  extend(notBefore: number, backOff = this.backOff): void {
    this.set({ notBefore: Math.max(notBefore, this.notBefore), backOff });
  }

  /** Says why the host waits. The time stays. */
  setBackOff(cause: string): void {
    this.set({ notBefore: this.notBefore, backOff: cause });
  }

  /** The cause has passed. The time stays. */
  clearBackOff(): void {
    this.set({ notBefore: this.notBefore });
  }
}
