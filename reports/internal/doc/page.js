"use strict";
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

// Choosing a row lights up what it names in the drawing; choosing it again undoes that.
for (const row of all("[data-lights]")) {
  row.onclick = () => {
    const on = !row.classList.contains("chosen");
    const names = new Set(on ? row.dataset.lights.split(" ") : []);
    for (const other of all(".chosen")) other.classList.remove("chosen");
    row.classList.toggle("chosen", on);
    document.querySelector("aside").classList.toggle("lit", on);
    for (const node of all("[data-n]")) node.classList.toggle("on", names.has(node.dataset.n));
  };
  row.onkeydown = event => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    row.click();
  };
}

for (const button of all("[data-copy]")) {
  button.onclick = event => {
    event.stopPropagation();
    navigator.clipboard.writeText(button.dataset.copy);
  };
  button.onkeydown = event => event.stopPropagation();
}

for (const select of all(".choice select")) {
  select.onchange = () => all(":scope > div", select.closest(".choice")).forEach((div, i) => div.hidden = i !== select.selectedIndex);
}

// An index holds its rows outside the page and shows a screenful, so that its size costs little.
for (const table of all("table.index")) {
  const step = 100, mostChoices = 12;
  const isNumber = text => text !== "" && !isNaN(text);
  const collator = new Intl.Collator("en", {numeric: true});
  const rows = all("tbody tr", table).map(tr => {
    const cells = [...tr.cells].map(td => td.textContent);
    return {tr, cells, text: cells.join("\n").toLowerCase()};
  });
  table.querySelector(".rest")?.remove();

  const search = make("input", {type: "search", placeholder: "Search", ariaLabel: "Search"});
  const count = make("output"), more = make("button", {textContent: "Show more"});
  const above = make("div", {className: "controls"}), below = make("div", {className: "controls"});
  const filters = new Map(), numberColumns = [];
  const show = limit => {
    const words = search.value.toLowerCase().split(/\s+/);
    const chosen = [...filters].filter(([, select]) => select.selectedIndex > 0);
    const found = rows.filter(row => words.every(word => row.text.includes(word)) &&
      chosen.every(([column, select]) => row.cells[column] === select.value));
    table.tBodies[0].replaceChildren(...found.slice(0, limit).map(row => row.tr));
    for (const {tr} of found.slice(0, limit)) for (const column of numberColumns) tr.cells[column].className = "number";
    count.textContent = `${found.length} of ${rows.length}`;
    more.hidden = found.length <= limit;
  };

  all("th", table).forEach((th, column) => {
    const title = th.textContent;
    const values = [...new Set(rows.map(row => row.cells[column]))].filter(Boolean);
    const numeric = column > 1 && values.some(isNumber);
    if (numeric) {
      numberColumns.push(column);
      th.className = "number";
    } else if (column > 1 && values.length > 1 && values.length <= mostChoices) {
      const select = make("select", {ariaLabel: title, onchange: () => show(step)});
      select.append(new Option(`${title}: all`), ...values.sort(collator.compare).map(v => new Option(v, v)));
      filters.set(column, select);
    }
    // In either direction numbers come before words, and empty cells last.
    const rank = text => text === "" ? 2 : numeric && isNumber(text) ? 0 : 1;
    const sort = () => {
      const sign = th.ariaSort === "ascending" ? -1 : 1;
      for (const other of all("th", table)) other.ariaSort = null;
      th.ariaSort = sign > 0 ? "ascending" : "descending";
      rows.sort(({cells: {[column]: a}}, {cells: {[column]: b}}) =>
        rank(a) - rank(b) || sign * (rank(a) === 0 ? a - b : collator.compare(a, b)));
      show(step);
    };
    th.replaceChildren(make("button", {textContent: title, onclick: sort}));
  });

  search.oninput = () => show(step);
  more.onclick = () => show(table.tBodies[0].rows.length + 10 * step);
  above.append(search, ...filters.values(), count);
  below.append(more);
  table.parentNode.before(above);
  table.parentNode.after(below);
  addEventListener("beforeprint", () => show(rows.length));
  addEventListener("afterprint", () => show(step));
  show(step);
}

// Paper cannot be unfolded, so it gets all evidence; of the model, what the reader has opened.
addEventListener("beforeprint", () => {
  const folded = all("section:not(#model) details:not([open])");
  for (const details of folded) details.open = true;
  addEventListener("afterprint", () => folded.forEach(details => details.open = false), {once: true});
});
