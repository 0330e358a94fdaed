import { once } from "node:events";
import { connect, createServer as createHttp2Server } from "node:http2";
import { createServer } from "node:net";
import { expect, onTestFinished, test, vi } from "vitest";
import { whenSilent } from "./heartbeat.ts";

async function watch(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  const session = connect(`http://127.0.0.1:${server.address().port}`);
  onTestFinished(() => {
    session.destroy();
    server.close();
  });
  await once(session, "connect");
  const onSilent = vi.fn();
  whenSilent(session, onSilent, 20);
  return onSilent;
}

test("a peer that answers no ping is given up", async () => {
  const onSilent = await watch(createServer((socket) => socket.on("error", () => undefined).resume()));
  await expect.poll(() => onSilent.mock.calls.length).toBe(1);
});

test("one that answers is not", async () => {
  let pings = 0;
  const onSilent = await watch(createHttp2Server().on("session", (session) => session.on("ping", () => pings++)));
  await expect.poll(() => pings).toBeGreaterThan(8);
  expect(onSilent).not.toHaveBeenCalled();
});
