"use strict";
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
const button = (textContent, onclick, properties) => make("button", {type: "button", textContent, onclick, ...properties});
const phone = matchMedia("(width < 40rem)");

// The index hands its state to a model's page in the address, and gets it back with the name of the page.
for (const up of all('nav a[href="index.html"]')) {
  up.search = location.search;
  up.hash = "from=" + location.pathname.split("/").pop();
}

for (const select of all(".choice select")) {
  select.onchange = () => all(":scope > div", select.closest(".choice")).forEach((div, i) => div.hidden = i !== select.selectedIndex);
  addEventListener("pageshow", select.onchange); // after Back, the browser has restored the choice
}

// Paper cannot be unfolded, so it gets all evidence; of the model, what the reader has opened.
addEventListener("beforeprint", () => {
  const folded = all("section:not(#model) details:not([open])");
  for (const details of folded) details.open = true;
  fit(document);
  addEventListener("afterprint", () => folded.forEach(details => details.open = false), {once: true});
});
