
{
  const status = make("div", {className: "unseen", role: "status"});
  document.body.append(status);
  let offered; // for the copy event to take

  const toClipboard = async text => {
    try {
      await navigator.clipboard.writeText(text);
      return true;
    } catch { // as on a site served without https
      offered = text;
      const done = document.execCommand("copy");
      offered = undefined;
      return done;
    }
  };
  for (const control of all("[data-copy]")) {
    control.onclick = async () => {
      const done = await toClipboard(control.dataset.copy);
      control.dataset.done = done ? "✓" : "✗";
      status.textContent = done ? "Copied" : "The browser refused to copy";
      setTimeout(() => {
        delete control.dataset.done;
        status.textContent = "";
      }, 1500);
    };
  }

  // A browser gives MathML a token a line, so each formula that a selection
  // touches is replaced by its text. One name or number is left as it is.
  const selectedText = () => {
    const selection = getSelection();
    if (selection.isCollapsed) return undefined;
    const range = selection.getRangeAt(0), common = range.commonAncestorContainer;
    const element = common instanceof Element ? common : common.parentElement;
    if (element.matches("mi, mn")) return range.toString();
    if (element.closest(".formula")) return element.closest(".formula").dataset.text;
    const copy = make("div", {className: "unseen"});
    copy.append(range.cloneContents());
    if (!copy.querySelector(".formula, .folded")) return undefined;
    for (const formula of all(".formula", copy)) formula.replaceWith(formula.textContent && formula.dataset.text);
    for (const extra of all(".copy, .unfold, .controls, svg, script", copy)) extra.remove();
    for (const block of all(".stacked", copy)) block.classList.remove("stacked");
    document.body.append(copy);
    const text = copy.innerText;
    copy.remove();
    return text.trim();
  };
  document.oncopy = event => {
    const text = offered ?? selectedText();
    if (text === undefined) return;
    event.clipboardData.setData("text/plain", text);
    event.preventDefault();
  };
}
