import type { HostKeys } from "../../storage/keys.ts";
import type { Store } from "../../storage/store.ts";
import { type AddressFields, HostAddresses } from "./host-addresses.ts";
import { type CountFields, HostCounters } from "./host-counters.ts";
import { type FailureFields, HostFailures } from "./host-failures.ts";
import { HostLogins, type LoginFields } from "./host-logins.ts";
import { HostPace, type PaceFields } from "./host-pace.ts";
import { HostParking, type ParkingFields } from "./host-parking.ts";
import { emptyLanes, HostQueue, type QueueFields } from "./host-queue.ts";
import { HostReplies, type ReplyFields } from "./host-replies.ts";
import { HostRest, type RestFields } from "./host-rest.ts";
import { HostUsage, type UsageFields } from "./host-usage.ts";
import { HostWaiting, type WaitingFields } from "./host-waiting.ts";

/** All that is stored about a host, under one key. */
export type HostRecord = QueueFields &
  RestFields &
  AddressFields &
  FailureFields &
  ParkingFields &
  PaceFields &
  ReplyFields &
  LoginFields &
  UsageFields &
  CountFields &
  WaitingFields;

/** A host's state. The record itself is not handed out: each of its fields is changed through one of these parts. */
export class Host {
  readonly name: string;
  readonly queue: HostQueue;
  readonly rest: HostRest;
  readonly addresses: HostAddresses;
  readonly failures: HostFailures;
  readonly parking: HostParking;
  readonly pace: HostPace;
  readonly replies: HostReplies;
  readonly logins: HostLogins;
  readonly usage: HostUsage;
  readonly counters: HostCounters;
  readonly waiting: HostWaiting;

  constructor(store: Store, keys: HostKeys, name: string, patchOnly = (): boolean => false) {
    const key = keys.host(name);
    const record = store.get<HostRecord>(key) ?? { lanes: emptyLanes(), notBefore: 0 };
    const save = (): void => store.put(key, record);
    const isParked = (): boolean => record.parked !== undefined;
    this.name = name;
    this.queue = new HostQueue(record, save, { store, keys, host: name, patchOnly, isParked });
    this.rest = new HostRest(record, save);
    this.addresses = new HostAddresses(record, save);
    this.failures = new HostFailures(record, save);
    this.parking = new HostParking(record, save);
    this.pace = new HostPace(record, save);
    this.replies = new HostReplies(record, save);
    this.logins = new HostLogins(record, save);
    this.usage = new HostUsage(record, save);
    this.counters = new HostCounters(record, save);
    this.waiting = new HostWaiting(record, save);
  }
}
