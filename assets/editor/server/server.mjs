// Requests to the routes in layouts/routes/.
import { state } from "../model/state.mjs";

export const UNREACHABLE = "The server cannot be reached.";
const OUTDATED = "The recording was read again or deleted meanwhile.";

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
    if (response.status === 204) body = null;
    else body = await (response.ok ? response[read]() : response.json().catch(() => ({})));
  } catch {
    throw new ServerError(UNREACHABLE, 0);
  }
  if (response.status === 204) throw new ServerError(OUTDATED, 409);
  if (response.ok) return { response, body };
  throw new ServerError(body.message ?? `The server answered ${response.status}.`, response.status);
}

/** A question that is answered only as long as the signal shown is still its recording's. */
async function askOfShown(url, read, options) {
  const headers = state.signal ? { "Shown-Signal": `${state.recording} ${state.signal.id}` } : {};
  return (await request(url, read, { ...options, headers })).body;
}

export const getJson = (path, query) => askOfShown(address(path, query), "json");

export const getBytes = (path, query) => askOfShown(address(path, query), "arrayBuffer");

/** For a question too long for an address. */
export const postForBytes = (path, content, query) =>
  askOfShown(address(path, query), "arrayBuffer", { method: "POST", body: JSON.stringify(content) });

/** Whatever the page shows: this is how it learns of another signal. */
export const getNews = async (path, query) => (await request(address(path, query), "json")).body;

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
