import { generateKeyPairSync, hash, randomBytes, sign, X509Certificate } from "node:crypto";

export interface Certificate {
  key: string;
  cert: string;
  /** What Chromium's --ignore-certificate-errors-spki-list takes: the public key's SHA-256, in base64. */
  fingerprint: string;
}

const DAY_MS = 86_400_000;
const Tag = { Integer: 2, Bits: 3, Oid: 6, Utf8: 12, UtcTime: 23, Sequence: 0x30, Set: 0x31, Version: 0xa0 };

/** A DER value of under 64 KiB. */
function der(tag: number, ...parts: Buffer[]): Buffer {
  const content = Buffer.concat(parts);
  const { length } = content;
  const size = length < 0x80 ? [length] : length < 0x100 ? [0x81, length] : [0x82, length >> 8, length & 0xff];
  return Buffer.concat([Buffer.from([tag, ...size]), content]);
}

const ECDSA_WITH_SHA256 = der(Tag.Sequence, der(Tag.Oid, Buffer.from("2a8648ce3d040302", "hex")));
const COMMON_NAME = der(Tag.Oid, Buffer.from("550403", "hex"));
const NAME = der(Tag.Sequence, der(Tag.Set, der(Tag.Sequence, COMMON_NAME, der(Tag.Utf8, Buffer.from("Trawl")))));

function utcTime(time: number): Buffer {
  return der(Tag.UtcTime, Buffer.from(`${new Date(time).toISOString().replace(/\D/g, "").slice(2, 14)}Z`));
}

/**
 * A self-signed certificate (RFC 5280, section 4.1) with a new key, which is never written to a disk. It serves for
 * every host, since the browser is told to accept its key. Node can read certificates, but not make them.
 */
export function newCertificate(now = Date.now()): Certificate {
  const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const spki = publicKey.export({ type: "spki", format: "der" });
  const signed = der(
    Tag.Sequence,
    der(Tag.Version, der(Tag.Integer, Buffer.from([2]))),
    der(Tag.Integer, Buffer.from([1]), randomBytes(15)),
    ECDSA_WITH_SHA256,
    NAME,
    der(Tag.Sequence, utcTime(now - DAY_MS), utcTime(now + 30 * DAY_MS)),
    NAME,
    spki,
  );
  const signature = der(Tag.Bits, Buffer.from([0]), sign("sha256", signed, privateKey));
  return {
    key: privateKey.export({ type: "pkcs8", format: "pem" }).toString(),
    cert: new X509Certificate(der(Tag.Sequence, signed, ECDSA_WITH_SHA256, signature)).toString(),
    fingerprint: hash("sha256", spki, "base64"),
  };
}
