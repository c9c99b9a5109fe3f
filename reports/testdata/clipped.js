// Lists what a reader would see cut with no sign of it, or cut so that it reads as
// something else. It measures where the text is, and trusts none of the page's classes.
(() => {
  const faults = [], range = document.createRange();
  const report = (why, node) => faults.push(`${why}: ${node.textContent.slice(0, 60)}`);
  if (document.documentElement.scrollWidth > document.documentElement.clientWidth) faults.push("the page scrolls sideways");

  const frames = new Map();
  const frameOf = element => {
    if (element === document.body) return {left: 0, right: document.documentElement.clientWidth, top: -Infinity, bottom: Infinity};
    if (!frames.has(element)) {
      const style = getComputedStyle(element), clips = style.overflowX !== "visible" || style.overflowY !== "visible";
      frames.set(element, clips ? element.getBoundingClientRect() : frameOf(element.parentElement));
    }
    return frames.get(element);
  };

  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    const node = texts.currentNode, element = node.parentElement;
    if (!node.data.trim() || element.closest("svg, select, [role=status]") || !element.checkVisibility()) continue;
    let frame = frameOf(element);
    // The index scrolls under its first column.
    const cell = element.closest(".index :is(td, th)");
    if (cell?.cellIndex > 0) frame = {left: cell.parentNode.cells[0].getBoundingClientRect().right, right: frame.right};
    range.selectNodeContents(node);
    for (const box of range.getClientRects()) {
      const before = box.left < frame.left - 1, after = box.right > frame.right + 1;
      if (!cell && (before || after || box.top > frame.bottom)) report("clipped", node);
      if (!cell || !before && !after) continue;
      if (!document.querySelectorAll(".columns button")[before ? 0 : 1].checkVisibility({visibilityProperty: true})) report("out of view with no cue", node);
      const partly = box.right > frame.left + 1 && box.left < frame.right - 1, isTitle = cell.cellIndex === document.querySelector("[data-key=title]")?.cellIndex;
      if (partly && !isTitle && getComputedStyle(cell).filter === "none") report("legible in part", node);
    }
    // A number that would fit on a line is on one. A row of more digits is read as a whole.
    for (const number of node.data.matchAll(/(?<![\w.])\d[\d./]{0,22}(e[-+]?\d+)?(?![\w./])/g)) {
      range.setStart(node, number.index);
      range.setEnd(node, number.index + number[0].length);
      if (new Set([...range.getClientRects()].map(box => Math.round(box.top))).size > 1) report(`${number[0]} is on two lines`, node);
    }
  }

  // A formula stays within its cell, and what is folded has a button.
  for (const token of document.querySelectorAll("td :is(mi, mn)")) {
    if (token.getBoundingClientRect().right > token.closest("td").getBoundingClientRect().right + 1) report("runs into the next cell", token);
  }
  for (const part of document.querySelectorAll("td :is(.formula, code) > span")) {
    const isFolded = part.textContent && part.parentNode.checkVisibility() && !part.checkVisibility();
    if (isFolded && !part.closest("td").querySelector("button")?.checkVisibility()) report("folded with no cue", part);
  }
  for (const view of document.querySelectorAll("aside .view")) {
    const cropped = view.scrollWidth > view.clientWidth + 1 || view.scrollHeight > view.clientHeight + 1;
    if (cropped && !document.querySelector("aside output").textContent) faults.push("the drawing is cropped with no cue");
  }
  return faults.slice(0, 5).join("\n");
})()
