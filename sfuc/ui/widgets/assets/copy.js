// A button that puts `data.text` on the clipboard.
export default function ({ data, parentElement }) {
  const button = parentElement.querySelector("button");
  button.textContent = data.label;
  button.onclick = () => {
    // Unlike navigator.clipboard, this also works on a class's server that has no HTTPS.
    const fill = (event) => {
      event.clipboardData.setData("text/plain", data.text);
      event.preventDefault();
    };
    document.addEventListener("copy", fill, { once: true });
    button.textContent = document.execCommand("copy") ? "Copied" : "The browser refused";
    document.removeEventListener("copy", fill);
    setTimeout(() => (button.textContent = data.label), 2000);
  };
}
