// Requests to the routes in layouts/routes/.

export const UNREACHABLE = "The server cannot be reached.";

/** `status` is 0 when no answer came. */
export class ServerError extends Error {
  constructor(message, status) {
    super(message);
    this.status = status;
  }

  /** Whether the same request may succeed later. */
  get passing() {
    return ![400, 404, 409].includes(this.status);
  }
}

export function address(path, query = {}) {
  const pairs = Object.entries(query).flatMap(([name, values]) =>
    [values ?? []].flat().map((value) => [name, value]),
  );
  return `/_editor/${path}?${new URLSearchParams(pairs)}`;
}

/** The response and its body, which `read` names as "json", "arrayBuffer" or "blob". */
export async function request(url, read, options) {
  let response, body;
  try {
    response = await fetch(url, options);
    body = await (response.ok ? response[read]() : response.json().catch(() => ({})));
  } catch {
    throw new ServerError(UNREACHABLE, 0);
  }
  if (response.ok) return { response, body };
  throw new ServerError(body.message ?? `The server answered ${response.status}.`, response.status);
}

export const getJson = async (path, query) => (await request(address(path, query), "json")).body;

export const getBytes = async (path, query) =>
  (await request(address(path, query), "arrayBuffer")).body;

const POST_TIMEOUT = 20_000;

export async function post(path, content = {}, query = {}) {
  const body = JSON.stringify(content);
  const options = { method: "POST", body, signal: AbortSignal.timeout(POST_TIMEOUT) };
  return (await request(address(path, query), "json", options)).body;
}

/** For a `catch` around what is only drawn: the next view asks again, and the header tells. */
export function ignoreServerError(error) {
  if (!(error instanceof ServerError)) throw error;
}
