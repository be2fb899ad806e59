"use strict";
// Go between the screens, and take up the job that this browser holds.

const tabs = new BroadcastChannel("fstextract");

function toSetup() {
  showScreen("setup");
  showScans();
  $("choose-files").focus();
}

function toResults() {
  showScreen("review");
  showReading();
  inFocus = null;
  refresh();
  (editing ? $("typed") : $("grid")).focus({ preventScroll: true });
}

const mayDiscard = (action) => !job?.pages || work.isSaved || confirm(`${action} drops results and corrections that you have not downloaded. Go on?`);

$("setup").onsubmit = async (event) => {
  event.preventDefault();
  await adding;
  const given = order();
  $("fault").textContent = scans.length ? given.fault ?? "" : "Add some scans first.";
  if ($("fault").textContent || $("setup").ariaBusy) return;
  if (!isCurrentOrder() && !mayDiscard("Reading again")) return;
  $("setup").ariaBusy = "true";
  $("clear").disabled = true; // or a job would begin with no scans
  try {
    if (!isCurrentOrder()) await beginJob(given);
    toResults();
    say([...(job.template?.notes ?? []), ...job.description.warnings].map(inWords).join(" "));
    startReading();
  } catch (error) {
    showFault(error);
  } finally {
    $("setup").ariaBusy = null;
    $("clear").disabled = false;
  }
};

$("to-setup").onclick = toSetup;
$("to-results").onclick = toResults;
$("clear").onclick = async () => {
  if (!mayDiscard("Clearing everything")) return;
  await Promise.all([stopReading(), adding]);
  forgetReview();
  await clearStorage();
  [job, scans, wanted, ownTemplate, DATA, queue] = [null, [], null, null, null, []];
  await goOn();
};

$("gate").onsubmit = (event) => {
  event.preventDefault();
  token = $("token").value.trim();
  sessionStorage.setItem(TOKEN_STORE, token);
  goOn();
};

async function goOn() {
  try {
    await loadChoices();
  } catch (error) {
    if (error.status === 401) return;
    warn(`${error.message} Then reload the page.`);
    if (!job) return;
    choices = await kept("choices"); // the results can still be checked
    showWanted();
  }
  if (!job) return toSetup();
  toResults();
  if (!(await kept("isPaused"))) startReading();
}

// Two tabs would read the same scans into one store, so the newer takes over.
tabs.onmessage = async () => {
  await stopReading();
  choices = null;
  showScreen(null);
  warn("This page has been opened in another tab. Go on there, or reload to bring it back here.");
};

addEventListener("beforeunload", (event) => {
  if (unstored.size && job?.pages && !work.isSaved) event.preventDefault();
});

(async () => {
  tabs.postMessage("opened");
  await openStorage();
  [job = null, scans = [], wanted, ownTemplate] = await Promise.all(["job", "scans", "wanted", "template"].map(kept));
  if (job) await openJob();
  token = sessionStorage.getItem(TOKEN_STORE) ?? "";
  await goOn();
})();
