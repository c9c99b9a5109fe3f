
// scrollColumns makes a bar that tells how many columns of a wide table are out of
// view, and goes to them. The first column stays. One that is only partly in view
// is blurred, since the rest of 120 or of "incomplete" would read as something else.
function scrollColumns(table) {
  const frame = table.parentNode, blur = make("style"), heads = all("th", table);
  let left = [], right = [];
  const edge = () => heads[0].getBoundingClientRect().right;
  const back = button("", () => frame.scrollBy(left.at(-1).getBoundingClientRect().right - frame.getBoundingClientRect().right, 0));
  const on = button("", () => frame.scrollBy(right[0].getBoundingClientRect().left - edge(), 0));
  const update = () => {
    const from = edge() - 1, to = frame.getBoundingClientRect().right + 1;
    left = heads.slice(1).filter(th => th.getBoundingClientRect().left < from);
    right = heads.filter(th => th.getBoundingClientRect().right > to && !left.includes(th));
    const cut = [left.at(-1), right[0]].filter(th => th && th.dataset.key !== "title").map(th => `:nth-child(${th.cellIndex + 1})`);
    blur.textContent = `@media screen { .index :is(td, th):is(${cut}) { filter: blur(4px); } }`;
    const columns = heads => `${heads.length} ${heads.length === 1 ? "column" : "columns"}`;
    back.textContent = `‹ ${columns(left)}`;
    on.textContent = `${columns(right)} ›`;
    back.disabled = left.length === 0;
    on.disabled = right.length === 0;
    bar.hidden = back.disabled && on.disabled;
    frame.style.scrollPaddingLeft = heads[0].offsetWidth + "px";
  };
  const bar = make("div", {className: "controls columns"});
  bar.append(back, on);
  document.head.append(blur);
  frame.onscroll = update;
  addEventListener("resize", update);
  return {bar, update};
}
