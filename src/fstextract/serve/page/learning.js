"use strict";
// Have the service learn a template from the scans in the list.

const MOST_TO_LEARN_FROM = 40; // files: more would only take longer

/** From all through the list, as many as one request may hold. */
function scansToLearnFrom() {
  const most = Math.min(MOST_TO_LEARN_FROM, choices.limits.pages, scans.length);
  const spread = Array.from({ length: most }, (_, index) => scans[Math.floor((index * scans.length) / most)]);
  let room = choices.limits.megabytes * 1e6 + FRAMING;
  return spread.filter((scan) => scan.size + FRAMING <= room && (room -= scan.size + FRAMING) >= 0);
}

/** A template with its `name`, its `blob`, and the service's `notes`. Throws Refusal. */
async function learnTemplate({ query }) {
  const chosen = scansToLearnFrom();
  $("learning").textContent = `Learning the form from ${counted(chosen.length, "file")}. This can take a minute or two…`;
  try {
    const parts = await Promise.all(chosen.map(async (scan) => ["file", await kept(scan.key), scan.name]));
    const { template, notes } = await (await ask("learn", { query, parts })).json();
    return { name: "template.zip", blob: new Blob([bytesOf(template)]), notes };
  } finally {
    $("learning").textContent = "";
  }
}
