"use strict";
// The scans, their results and their pictures stay in this browser, so that a reload loses nothing.

const SHELF = "job", JOB_VERSION = 1;
const unstored = new Map(); // what the browser had no room for
let database = null;

const settled = (request) => new Promise((resolve, reject) => {
  request.onsuccess = request.oncomplete = () => resolve(request.result);
  request.onerror = request.onabort = () => reject(request.error);
});

async function openStorage() {
  try {
    const request = indexedDB.open("fstextract", JOB_VERSION);
    request.onupgradeneeded = () => request.result.createObjectStore(SHELF);
    database = await settled(request);
  } catch {
    database = null; // `keep` will say so
  }
}

/** All the pairs of key and value, or none. An undefined value is removed. */
async function keep(pairs) {
  try {
    const transaction = database.transaction(SHELF, "readwrite"), shelf = transaction.objectStore(SHELF);
    if (unstored.size) throw new Error("What is stored must stay whole as it was.");
    for (const [key, value] of pairs) void (value === undefined ? shelf.delete(key) : shelf.put(value, key));
    await settled(transaction);
  } catch {
    for (const pair of pairs) unstored.set(...pair);
    warn("This browser has no room to keep the job. Download your results before you close or reload the page.");
  }
}

const kept = async (key) => (unstored.has(key) || !database ? unstored.get(key) : settled(database.transaction(SHELF).objectStore(SHELF).get(key)));

async function clearStorage() {
  unstored.clear();
  if (database) await settled(database.transaction(SHELF, "readwrite").objectStore(SHELF).clear());
}
