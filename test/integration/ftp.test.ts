import { once } from "node:events";
import { createServer } from "node:net";
import { createInterface } from "node:readline";
import { expect, onTestFinished, test } from "vitest";
import { freePort } from "../support/free-port.ts";
import { crawl, localJob } from "../support/local-crawl.ts";
import { startWeb } from "../support/test-web.ts";

// Servers that misbehave. test/system has one that does not.

async function listen(address, onSocket) {
  const port = await freePort(address);
  const server = createServer((socket) => onSocket(socket.on("error", () => undefined))).listen(port, address);
  await once(server, "listening");
  onTestFinished(() => void server.close());
  return port;
}

async function startFtp(replies) {
  const commands = [];
  const port = await listen("127.0.0.1", (socket) => {
    socket.write("220 Hello\r\n");
    createInterface(socket)
      .on("error", () => undefined)
      .on("line", (line) => {
        commands.push(line);
        socket.write(`${{ USER: "230 In", TYPE: "200 Yes", ...replies }[line.split(" ")[0]] ?? "550 No"}\r\n`);
      });
  });
  return { commands, url: (path) => `ftp://a.test:${port}/${path}` };
}

test("a server cannot send the data connection to another address, nor a URL add a command", async () => {
  let lured = 0;
  const port = await listen("127.0.0.2", (socket) => (lured++, socket.end()));
  const ftp = await startFtp({ PASV: `227 Go (127,0,0,2,${port >> 8},${port & 255})`, RETR: "150 Coming" });
  const { line, stderr } = await localJob(await startWeb({}), [ftp.url("file"), ftp.url("x%0D%0ADELE%20y")], {
    retry: { max: 0 },
  }).fail();
  expect([lured, line(ftp.url("file")).status, line(ftp.url("x%0D%0ADELE%20y")).status]).toEqual([0, -3, -7]);
  expect(stderr).toContain(`ECONNREFUSED 127.0.0.1:${port}'. It will be tried again`);
  expect(ftp.commands).toContain("PASV");
  expect(ftp.commands.join()).not.toContain("DELE");
});

test("an endless file is cut at the timeout and kept, and a silent server is given up", async () => {
  const port = await listen("127.0.0.1", (socket) => {
    const timer = setInterval(() => socket.write("x"), 20);
    socket.on("close", () => clearInterval(timer));
  });
  const ftp = await startFtp({ EPSV: `229 Go (|||${port}|)`, RETR: "150 Coming" });
  const silent = `ftp://b.test:${await listen("127.0.0.1", () => undefined)}/`;
  const { line, record } = await crawl(await startWeb({}), [ftp.url("file"), silent], {
    retry: { max: 0 },
    fetch: { timeout: "2s" },
  });
  expect([line(ftp.url("file")).notes, line(silent).status]).toEqual(["timeTrunc", -2]);
  expect(String(record(ftp.url("file")).content)).toMatch(/^x+$/);
});
