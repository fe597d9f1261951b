// Saves the workspace in the browser, for sfuc/ui/frame/browser_storage.py. sessionStorage holds this
// tab's work, and localStorage the work that any tab saved last.
const KEY = "sfuc.workspace";
const UNSAVED_EVENTS = "sfuc.events"; // events.js keeps them, to send them again after a reload
const RETRY_MS = 3000;

function read(storage) {
  try {
    return window[storage].getItem(KEY);
  } catch {
    return null; // storage is switched off
  }
}

function write(storage, text) {
  try {
    window[storage].setItem(KEY, text);
    return true;
  } catch {
    // Remove the older work, which the user would mistake for the current case after a reload.
    if (read(storage) !== null) window[storage].removeItem(KEY);
    return false;
  }
}

function forgetSavedEvents(lastApplied) {
  try {
    const events = JSON.parse(sessionStorage.getItem(UNSAVED_EVENTS)) ?? [];
    sessionStorage.setItem(UNSAVED_EVENTS, JSON.stringify(events.filter(({ id }) => id > lastApplied)));
  } catch {
    // storage is switched off
  }
}

export default function ({ data, parentElement, setTriggerValue }) {
  const holder = parentElement.querySelector("p");
  clearInterval(holder.retry);
  if (data.ask) {
    const answer = () => {
      const tab = read("sessionStorage");
      setTriggerValue("found", { tab, last: tab === null ? read("localStorage") : null });
    };
    answer();
    holder.retry = setInterval(answer, RETRY_MS); // an answer is lost if the connection drops
    return () => clearInterval(holder.retry);
  }
  forgetSavedEvents(data.lastEvent);
  if (data.save && data.save !== read("sessionStorage")) {
    if (data.offerToNewTabs) write("localStorage", data.save);
    if (!write("sessionStorage", data.save) && !data.refused) setTriggerValue("refused", true);
  }
}
