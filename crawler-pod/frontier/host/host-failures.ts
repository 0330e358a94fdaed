import { HostPart } from "./host-part.ts";

const GIVEN_UP_BEFORE_PROBE = 2;

export interface FailureFields {
  /** URIs in a row that used up their retries. */
  givenUp?: number;
}

/** Tells when a host's failures are too many to be those of single URIs. */
export class HostFailures extends HostPart<FailureFields> {
  /** Says whether it is time to find out if the server is alive. The count then starts again. */
  countGivenUp(): boolean {
    const givenUp = (this.fields.givenUp ?? 0) + 1;
    const probeDue = givenUp >= GIVEN_UP_BEFORE_PROBE;
    this.fields.givenUp = probeDue ? undefined : givenUp;
    this.save();
    return probeDue;
  }

  reset(): void {
    if (this.fields.givenUp === undefined) return;
    this.fields.givenUp = undefined;
    this.save();
  }
}
