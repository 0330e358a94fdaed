// Heritrix sends a login form's fields as they are. Trawl must know which two belong in a Secret.
import { InputError } from "../../../crds/values/input-error.ts";

type Field = [name: string, value: string];

/** These match a word of a field's name. */
const PASSWORD =
  /^(\w*pass(word|wort|wd|phrase|code)?|\w*pwd|pw|mdp|\w*passe|kodeord|adgangskode|kennwort|wachtwoord|contrasena|clave|heslo|haslo|salasana|losenord|senha)$/;
const SECRET = /^(pin|secret|otp|code|answer|key)$/;
const USERNAME =
  /^((user|login|bruger|benutzer|account|member)(name|navn|id|login)|user|usr|uid|e?mail|account|benutzer|identifiant|usuario)$/;
const OTHER =
  /^(submit|button|btn|knap|commit|op|auto|autologin|remember|rememberme|action|token|csrf|nonce|redirect|return|next|url|lang|language|locale|utf8|form|type)$/;

const FLAG = /^(on|off|yes|no|true|false|0|1|)$/i;
const LABEL = /\s|^(log[io]n|signin|submit|send|enter|ok|go|anmelden|einloggen|connexion|entrar|accedi|inloggen)$/i;

function wordsOf(name: string): string[] {
  const spaced = name
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .replace(/([a-z])([A-Z])/g, "$1 $2");
  return spaced
    .toLowerCase()
    .split(/[^a-z\d]+/)
    .filter(Boolean);
}

/** By its last word or its last two, since `user[password]` is a password and `user_type` is no user. */
function endsLike(pattern: RegExp, [name]: Field): boolean {
  const words = wordsOf(name);
  return pattern.test(words.at(-1) ?? "") || pattern.test(words.slice(-2).join(""));
}

function usernameAmong(fields: Field[]): Field[] {
  const named = fields.filter((field) => endsLike(USERNAME, field));
  if (named.length > 0) return named;
  return fields.filter(
    ([name, value]) => !wordsOf(name).some((word) => OTHER.test(word)) && !FLAG.test(value) && !LABEL.test(value),
  );
}

/** Throws an InputError unless there is exactly one of each, and the rest, which go into the profile, hold no secret. */
export function loginFields(fields: Field[]): { usernameField: string; passwordField: string } {
  const [password, secondPassword] = fields.filter((field) => endsLike(PASSWORD, field) && !FLAG.test(field[1]));
  const others = fields.filter((field) => field !== password);
  const [username, secondUsername] = usernameAmong(others);
  const names = fields.map(([name]) => name).join(", ");
  if (!password || !username || secondPassword || secondUsername)
    throw new InputError(
      `which of its fields (${names}) are the username and the password cannot be told. Add it to credentials`,
    );
  if (others.some((field) => field !== username && (field[1] === password[1] || endsLike(SECRET, field))))
    throw new InputError(
      `its fields (${names}) have a second secret, which would be in the profile. Add it to credentials`,
    );
  return { usernameField: username[0], passwordField: password[0] };
}
