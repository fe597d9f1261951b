// Keeps the workspace in the browser: for this tab, and as the last one used in any tab.
const KEY = "sfuc.workspace";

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
    // Better nothing than an old case that would pass for the current one after a reload.
    if (read(storage) !== null) window[storage].removeItem(KEY);
    return false;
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
    holder.retry = setInterval(answer, 3000); // an answer is lost if the connection drops
    return () => clearInterval(holder.retry);
  }
  if (data.save && data.save !== read("sessionStorage")) {
    write("localStorage", data.save);
    if (!write("sessionStorage", data.save) && !data.refused) setTriggerValue("refused", true);
  }
}
