
// Nothing is left to run off the page, where 0.02 would read as 0.0. Each step
// reads all widths before it changes any, and so costs one layout.
function fit(root) {
  const shown = selector => all(selector, root).filter(element => !element.closest("details:not([open])"));
  const tables = shown(".scroll:not(:has(.index))"), formulas = shown(".formula");
  for (const table of tables) table.classList.remove("compact", "stacked");
  for (const formula of formulas) formula.classList.remove("smaller", "typed");
  for (const typed of all(".formula > code", root)) typed.remove();

  // Buttons and a total would leave a law a third of a phone's width.
  const isCrowded = table => phone.matches && table.querySelector("th.copy");
  const spills = element => element.scrollWidth > element.clientWidth + 1;
  const isTooBroad = table => isCrowded(table) || spills(table) || all("td:has(math)", table).some(spills);
  const broad = tables.filter(isTooBroad);
  for (const table of broad) table.classList.add("compact");
  broad.filter(isTooBroad).forEach(stack);

  const isTooWide = formula => {
    const {right} = formula.closest("td, li, p, body").getBoundingClientRect();
    return all("math", formula).some(piece => {
      const {left, width} = piece.getBoundingClientRect();
      return left + Math.max(width, piece.scrollWidth) > right + .5;
    });
  };
  const wide = formulas.filter(isTooWide);
  for (const formula of wide) formula.classList.add("smaller");
  wide.filter(isTooWide).forEach(showTyped);
}

function showTyped(formula) {
  // A line may end before an operator, but not within a number.
  const breakable = text => text.split(/(?=[*/][^\d]|\*)/).flatMap(part =>
    [make("wbr"), ...part.split(/(\b\d[\d.]*e-\d+)/).map((textContent, i) => i % 2 ? make("span", {className: "whole", textContent}) : textContent)]);
  const {text} = formula.dataset, unfold = formula.querySelector(".unfold"), start = 70;
  const end = unfold && text.includes(" ", start) ? text.indexOf(" ", start) : text.length;
  const typed = make("code"), rest = make("span", {className: "folded"});
  rest.append(...breakable(text.slice(end)));
  typed.append(...breakable(text.slice(0, end)), rest);
  formula.prepend(typed);
  formula.classList.add("typed");
}

function stack(block) {
  const labels = all("th", block).map(th => th.textContent);
  for (const td of all("td + td", block)) td.dataset.label = labels[td.cellIndex];
  block.classList.remove("compact");
  block.classList.add("stacked");
}

{
  fit(document);
  let width = innerWidth; // a phone changes its height as it scrolls
  addEventListener("resize", () => {
    if (width !== innerWidth) fit(document);
    width = innerWidth;
  });
  addEventListener("toggle", event => fit(event.target), true);
  for (const unfold of all(".unfold")) {
    unfold.onclick = () => {
      const open = unfold.ariaExpanded === "false", row = unfold.closest("tr"), top = row.getBoundingClientRect().top;
      unfold.ariaExpanded = open;
      unfold.textContent = open ? "show less" : "… show all";
      fit(unfold.closest(".scroll").parentNode);
      scrollBy(0, row.getBoundingClientRect().top - top);
      if (!open) row.scrollIntoView({block: "nearest"});
    };
  }
}
