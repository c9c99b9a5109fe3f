
// An index holds its rows outside the page and shows a screenful, so that its size
// costs little. Its state is the query of the address, and is kept nowhere else:
// q is the search, sort a column's key, rows the number shown, and a key a filter.
for (const table of all("table.index")) {
  const step = 100, collator = new Intl.Collator("en", {numeric: true});
  const isNumber = text => text !== "" && !isNaN(text);
  const columns = all("th", table).map((th, at) => ({th, at, title: th.textContent, ...th.dataset}));
  const numeric = columns.filter(({kind}) => kind === "counts" || kind === "measures");
  const rows = all("tbody tr", table).map(tr => ({tr, cells: [...tr.cells].map(td => td.textContent), link: tr.querySelector("a")}));
  table.querySelector(".rest")?.remove();

  let known; // the words of all verdicts, found at the first search
  const prepareSearch = () => {
    known = new Set();
    const phrases = new Map();
    for (const row of rows) {
      const cellsOf = wanted => row.cells.filter((text, at) => (columns[at].kind === "names") === wanted);
      const verdicts = [...cellsOf(false), ...row.tr.dataset.also?.split(" ") ?? []].filter(text => isNaN(text));
      for (const verdict of verdicts) if (!phrases.has(verdict)) phrases.set(verdict, phrasesOf(verdict));
      row.names = fold([...cellsOf(true), row.tr.dataset.text ?? ""].join("\n"));
      row.phrases = new Set(verdicts.flatMap(verdict => phrases.get(verdict)));
    }
    for (const phrase of [...phrases.values()].flat()) known.add(phrase);
  };

  const state = new URLSearchParams(location.search);
  const change = (key, value) => {
    state.delete("rows");
    if (value) state.set(key, value);
    else state.delete(key);
    show();
  };

  // A filter is a cell's text, or "2-" for a count of at least 2.
  const leastOf = filter => /^\d+-$/.test(filter) ? parseInt(filter) : undefined;
  const passes = (text, filter) => leastOf(filter) === undefined ? text === filter : isNumber(text) && +text >= leastOf(filter);
  const filters = columns.filter(column => column.group).flatMap(column => {
    const texts = [...new Set(rows.map(row => row.cells[column.at]))];
    const counts = column.kind === "counts" ? ["0", "1", "1-", "2-"] : [];
    const values = [...counts, ...texts.filter(text => isNaN(text)).sort(collator.compare)].filter(value => texts.some(text => passes(text, value)));
    // A shared address may ask for what no model here has.
    const asked = state.get(column.key);
    if (asked && !values.includes(asked)) values.push(asked);
    if (!asked && (texts.length < 2 || values.length === 0)) return [];
    const select = make("select", {name: column.key, ariaLabel: column.title, title: column.th.title, onchange: () => change(column.key, select.value)});
    select.setAttribute("autocomplete", "off"); // or Back would restore it apart from the state
    const label = value => `${column.title}: ${leastOf(value) === undefined ? value : leastOf(value) + " or more"}`;
    select.append(new Option(column.title, ""), ...values.map(value => new Option(label(value), value)));
    return [{...column, select}];
  });

  // In either direction numbers come before words, and empty cells last.
  const sorted = (found, {at}, sign) => {
    const rank = text => text === "" ? 2 : isNumber(text) ? 0 : 1;
    return found.sort(({cells: {[at]: a}}, {cells: {[at]: b}}) => rank(a) - rank(b) || sign * (rank(a) === 0 ? a - b : collator.compare(a, b)));
  };

  let found;
  const show = (limit = Math.max(step, +state.get("rows") || 0)) => {
    const typed = state.get("q") ?? "", order = state.get("sort"), chosen = filters.filter(({key}) => state.get(key));
    found = rows.filter(row => chosen.every(({key, at}) => passes(row.cells[at], state.get(key))));
    if (typed && !known) prepareSearch();
    if (typed) found = found.filter(matcher(typed, known));
    for (const column of columns) {
      const sign = order === column.key ? 1 : order === "-" + column.key ? -1 : 0;
      column.th.ariaSort = ["descending", null, "ascending"][sign + 1];
      if (sign) found = sorted(found, column, sign);
    }
    const query = state.toString(), visible = found.slice(0, limit);
    for (const {tr, link} of visible) {
      link.search = query;
      for (const {at} of numeric) if (tr.cells[at]) tr.cells[at].className = "number";
    }
    table.tBodies[0].replaceChildren(...visible.map(row => row.tr));

    if (search.value !== typed) search.value = typed;
    for (const {key, select} of filters) {
      select.value = state.get(key) ?? "";
      select.classList.toggle("set", select.value !== "");
    }
    count.textContent = `${found.length} of ${rows.length}`;
    summary.textContent = "Filters" + (chosen.length > 0 ? ": " + chosen.map(({select}) => select.selectedOptions[0].text).join("; ") : "");
    printed.textContent = [`${count.textContent} models`, typed && `Search: ${typed}`, chosen.length > 0 && summary.textContent].filter(Boolean).join(". ") + ".";
    clear.disabled = !query;
    save.disabled = found.length === 0;
    more.hidden = found.length <= limit;
    none.hidden = found.length > 0;
    scrolling.update();
    if (query !== location.search.slice(1)) history.replaceState(null, "", Object.assign(new URL(location), {search: query}));
  };

  const saveCSV = () => {
    const lines = [table, ...found.map(row => row.tr)].map(element => element.dataset.csv + "\n");
    const href = URL.createObjectURL(new Blob(lines, {type: "text/csv"}));
    make("a", {href, download: "selection.csv"}).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };
  const reset = () => {
    for (const key of [...state.keys()]) state.delete(key);
    show();
    search.focus();
  };
  const search = make("input", {type: "search", placeholder: "Search ids, titles and verdicts", ariaLabel: "Search", autocomplete: "off", oninput: () => change("q", search.value)});
  const count = make("output"), clear = button("Clear", reset, {name: "clear"}), save = button("These rows as CSV", saveCSV, {name: "csv"});
  const more = button("Show more", () => change("rows", table.tBodies[0].rows.length + 10 * step), {name: "more"});
  const none = make("p", {textContent: "No model matches. A verdict is found only by whole words."}), printed = make("p", {className: "printed"});
  const summary = make("summary"), scrolling = scrollColumns(table);
  const [above, below] = [0, 1].map(() => make("div", {className: "controls"}));
  const panel = make("details", {className: "filters", open: !phone.matches, hidden: filters.length === 0});
  panel.append(summary);
  for (const group of new Set(filters.map(filter => filter.group))) {
    const line = make("div", {role: "group", ariaLabel: group});
    line.append(make("span", {textContent: group}), ...filters.filter(filter => filter.group === group).map(filter => filter.select));
    panel.append(line);
  }
  for (const {th, key, title} of columns) th.replaceChildren(button(title, () => change("sort", state.get("sort") === key ? "-" + key : key)));
  for (const {th} of numeric) th.className = "number";
  above.role = "search";
  above.append(search, count, clear, save);
  below.append(more);
  document.querySelector("main").prepend(above, panel);
  table.parentNode.before(printed, scrolling.bar);
  table.parentNode.after(none, below);
  addEventListener("beforeprint", () => {
    const mostOnPaper = 20;
    show(rows.length);
    if (columns.length > mostOnPaper) stack(table.parentNode);
  });
  addEventListener("afterprint", () => {
    table.parentNode.classList.remove("stacked");
    show();
  });
  show();

  // A reader who comes back by a page's link goes on at its row.
  if (location.hash.startsWith("#from=")) {
    const link = rows.find(row => "#from=" + row.link.pathname.split("/").pop() === location.hash)?.link;
    history.replaceState(null, "", Object.assign(new URL(location), {hash: ""}));
    link?.focus();
  }
}
