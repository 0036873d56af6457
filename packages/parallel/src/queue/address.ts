import { isIP } from "node:net";
import { InputError } from "@quantile-io/core";
import type { RedisOptions } from "ioredis";

export interface Address {
  /** The URL without its credentials: the only form that is ever shown. */
  readonly shown: string;
  /** All that the URL says. ioredis never sees the text, which it would read in its own way. */
  readonly options: RedisOptions;
}

const DEFAULT_PORT = 6379;
const TEXT_PARAMETERS = ["username", "password", "connectionName", "path"] as const;
const NUMBER_PARAMETERS = ["db", "port", "family", "protocol", "connectTimeout", "keepAlive"] as const;
const PARAMETERS: readonly string[] = ["tls", ...TEXT_PARAMETERS, ...NUMBER_PARAMETERS];

/** Reads a Redis URL. No message repeats any part of it, since a mistake can put the password anywhere. */
export function parseAddress(text: string, onWarning?: (message: string) => void): Address {
  const url = parseUrl(text);
  const query = new Map(url.searchParams);
  if ([...query.keys()].some((name) => !PARAMETERS.includes(name))) {
    onWarning?.(`the queue's address has a parameter that is ignored; qio reads ${PARAMETERS.join(", ")}`);
  }
  // The URL's own parts outrank its query.
  const own = {
    username: decode(url.username),
    password: decode(url.password),
    db: url.pathname.slice(1),
    port: url.port,
  };
  for (const [name, value] of Object.entries(own)) if (value) query.set(name, value);

  const host = url.hostname.replace(/^\[|\]$/g, "");
  const tls = tlsOptions(url.protocol, query.get("tls"), host);
  const options: RedisOptions = { host, port: DEFAULT_PORT, ...(tls && { tls }) };
  for (const name of TEXT_PARAMETERS) if (query.get(name)) options[name] = query.get(name);
  for (const name of NUMBER_PARAMETERS) {
    const value = query.get(name);
    if (!value) continue;
    if (!/^\d+$/.test(value)) throw new InputError(`"${name}" in the queue's address must be a whole number`);
    Object.assign(options, { [name]: Number(value) });
  }
  const port = query.get("port") ? `:${options.port}` : "";
  const db = options.db === undefined ? "" : `/${options.db}`;
  const socket = options.path === undefined ? "" : `?path=${options.path}`;
  return { shown: `${tls ? "rediss" : "redis"}://${url.hostname}${port}${db}${socket}`, options };
}

function parseUrl(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // An unescaped "/", "?" or "#" in a password would move part of it into the host or the path.
  const isPlain = url && /^(\/\d*)?$/.test(url.pathname) && !`${url.search}${url.hash}`.includes("@");
  if (isPlain && /^rediss?:$/.test(url.protocol) && url.hostname !== "") return url;
  throw new InputError(
    "the queue's address is no Redis URL; write redis://HOST:PORT, or redis://:PASSWORD@HOST:PORT with the password percent-encoded",
  );
}

function decode(credential: string): string {
  try {
    return decodeURIComponent(credential);
  } catch {
    throw new InputError('the user or password in the queue\'s address has a "%" that is not encoded; write it as %25');
  }
}

/** `rediss://` always has TLS, whatever the query says. */
function tlsOptions(protocol: string, parameter: string | undefined, host: string): RedisOptions["tls"] {
  if (protocol === "redis:" && /^(|false|0|no|off)$/i.test(parameter ?? "")) return undefined;
  return {
    // Hosted services route by this name. TLS does not allow an IP address in its place.
    ...(isIP(host) === 0 && { servername: host }),
    // One of ioredis's built-in sets of certificates.
    ...((parameter === "RedisCloudFixed" || parameter === "RedisCloudFlexible") && { profile: parameter }),
  };
}
