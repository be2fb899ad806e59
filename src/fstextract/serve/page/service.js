"use strict";
// Ask the service, and say what it answers in the page's own words.

const TOKEN_STORE = "fstextract-token";
const ON_SCREEN = [
  [/--pattern\b/g, "The pattern"], [/--ask\b/g, "The question"], [/--template\b/g, "The template"], [/--region\b/g, "the country"],
  [/\/\S*\/([^/\s]+\.(toml|png))/g, "$1"],
  [/,? or [^.,]*\s--[a-z][^.]*/g, ""], [/(?<=\.) [^.]*--[a-z][^.]*\./g, ""], // advice for whoever starts the service
];
const FRAMING = 300; // bytes of multipart round a file
let token = "";

const inWords = (message) => ON_SCREEN.reduce((text, [flag, words]) => text.replace(flag, words), message);
const bytesOf = (base64) => Uint8Array.from(atob(base64), (symbol) => symbol.charCodeAt(0));

/** `status` is 0 if there was no answer. */
class Refusal extends Error {
  constructor(status, message) {
    super(inWords(message));
    this.status = status;
  }
}

/** Posts `parts`, each a part's name, a blob and a file name, or else gets. It waits while the queue is full. Throws Refusal. */
async function ask(route, { query = [], parts, signal } = {}) {
  const body = parts && new FormData(), bytes = String.fromCharCode(...new TextEncoder().encode(token));
  for (const part of parts ?? []) body.append(...part);
  const request = { method: body ? "POST" : "GET", body, signal, headers: token ? { Authorization: `Bearer ${bytes}` } : {} };
  const response = await fetch(`page/${route}?${new URLSearchParams(query)}`, request).catch(() => {
    signal?.throwIfAborted();
    throw new Refusal(0, "The service can't be reached. Check that it is still running.");
  });
  if (response.ok) return response;
  if (response.status === 503 && response.headers.has("Retry-After")) {
    await new Promise((resolve) => setTimeout(resolve, 1000 * response.headers.get("Retry-After")));
    return ask(route, { query, parts, signal });
  }
  if (response.status === 401) askForToken();
  const { error } = await response.json().catch(() => ({}));
  throw new Refusal(response.status, response.status === 401 ? "The service asks for its token." : error ?? `The service answered ${response.status}.`);
}

function showScreen(name) {
  for (const id of ["gate", "setup", "review"]) $(id).hidden = id !== name;
}

function askForToken() {
  $("token-fault").textContent = token ? "That is not its token. Check it for a slip, such as a curly quote." : "";
  showScreen("gate");
  $("token").select();
}

function warn(message) {
  Object.assign($("alert"), { textContent: message, hidden: false });
}
