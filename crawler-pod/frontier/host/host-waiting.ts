import { HostPart } from "./host-part.ts";

export interface WaitingFields {
  inLine?: true;
}

/** Whether a host is among those that wait to become active. */
export class HostWaiting extends HostPart<WaitingFields> {
  get isWaiting(): boolean {
    return this.fields.inLine ?? false;
  }

  set(isWaiting: boolean): void {
    this.fields.inLine = isWaiting || undefined;
    this.save();
  }
}
