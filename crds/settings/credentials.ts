import { z } from "zod";
import { objectName } from "../values/object-name.ts";
import { matching, wait } from "../values/units.ts";

const SERVER = /^((https?|ftp):\/\/)?([A-Za-z0-9_.-]+|\[[0-9A-Fa-f:]+\])(:[0-9]{1,5})?\/?$/;

const path = matching(/^\/([!-.0-[\]-~][!-~]*)?$/, "must be a path on the server, such as /login", 2000);
const field = z.string().min(1).max(256);

const form = z.strictObject({
  action: path.describe("The path that the form is sent to."),
  method: z.enum(["POST", "GET"]).prefault("POST").describe("How it is sent."),
  page: path
    .optional()
    .describe("The path of the page with the form. It is fetched first, for its cookies and hidden fields."),
  usernameField: field.prefault("username").describe("The field for the Secret's username."),
  passwordField: field.prefault("password").describe("The field for the Secret's password."),
  fields: z.record(z.string(), z.string()).prefault({}).describe("Other fields, such as the submit button."),
  successText: field
    .optional()
    .describe(
      "Text in the reply's headers or body that shows success. Unset, the reply must not lead back to a login form.",
    ),
  refresh: wait.prefault(0).describe("Logs in again this often. 0 is never."),
});

export const credential = z
  .strictObject({
    server: matching(SERVER, "must be a server such as example.org, example.org:8080 or https://example.org", 300)
      .refine((server) => URL.canParse(`http://${server.replace(/^\w+:\/\//, "")}`), "must be a valid host and port")
      .describe("The one host and port that gets the password. With a scheme, only over that; FTP needs ftp://."),
    secretName: objectName.describe("A Secret with the keys username and password."),
    realm: z.string().max(512).optional().describe("For Basic and Digest, the realm that this is for. Unset is any."),
    form: form
      .optional()
      .describe("Logs in by a form before the server's first page. Unset, answers Basic and Digest."),
  })
  .refine(({ realm, form }) => realm === undefined || !form, "must not have both realm and form")
  .refine(
    ({ server, realm, form }) => !server.startsWith("ftp:") || (!form && realm === undefined),
    "FTP has no realm or form",
  );

export type Credential = z.output<typeof credential>;
export type LoginForm = z.output<typeof form>;
