// A button that puts `data.text` on the clipboard.
export default function ({ data, parentElement }) {
  const button = parentElement.querySelector("button");
  button.textContent = data.label;
  button.onclick = () => {
    // Unlike navigator.clipboard, this also works on a classroom server without HTTPS.
    const setClipboard = (event) => {
      event.clipboardData.setData("text/plain", data.text);
      event.preventDefault();
    };
    document.addEventListener("copy", setClipboard, { once: true });
    button.textContent = document.execCommand("copy") ? "Copied" : "Could not copy";
    document.removeEventListener("copy", setClipboard);
    setTimeout(() => (button.textContent = data.label), 2000);
  };
}
