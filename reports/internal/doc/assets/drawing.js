
for (const aside of all("aside")) {
  const view = aside.querySelector(".view"), svg = view.firstChild, size = svg.viewBox.baseVal;
  const rows = all("[data-lights]"), nodes = all("[data-n]", svg);

  // The drawing starts whole, unless that would make its labels of 12 px smaller than 10.
  const legible = svg.querySelector("text") ? 10 / 12 : 0, natural = 1.2, largest = 4, step = 1.4;
  let wanted = () => Math.max(whole(), legible), scale;
  const whole = () => Math.min((view.offsetWidth - 1) / size.width, (parseFloat(getComputedStyle(view).maxHeight) - 1) / size.height, natural);
  const centreOn = ({x, y}) => {
    const frame = view.getBoundingClientRect(), picture = svg.getBoundingClientRect();
    view.scrollBy(picture.x + x * picture.width - frame.x - view.clientWidth / 2, picture.y + y * picture.height - frame.y - view.clientHeight / 2);
  };
  // The middle of an element, in shares of the picture's width and height.
  const middle = element => {
    const box = element.getBoundingClientRect(), picture = svg.getBoundingClientRect();
    return {x: (box.x + box.width / 2 - picture.x) / picture.width, y: (box.y + box.height / 2 - picture.y) / picture.height};
  };
  const draw = (centre = middle(view)) => {
    scale = Math.min(Math.max(wanted(), whole()), largest);
    svg.style.setProperty("--width", scale * size.width + "px");
    const cropped = scale > whole();
    view.classList.toggle("cropped", cropped);
    view.tabIndex = cropped ? 0 : -1;
    cue.textContent = cropped ? "A part; drag to see more" : "";
    smaller.disabled = showAll.disabled = !cropped;
    larger.disabled = scale === largest;
    centreOn(centre);
  };
  const zoomTo = target => {
    wanted = () => target;
    draw();
  };
  const smaller = button("−", () => zoomTo(scale / step), {ariaLabel: "Zoom out"});
  const larger = button("+", () => zoomTo(scale * step), {ariaLabel: "Zoom in"});
  const showAll = button("Whole", () => zoomTo(0), {ariaLabel: "Show the whole drawing"});
  const unchoose = () => {
    if (document.activeElement === close) rows.find(row => row.ariaCurrent).focus({preventScroll: true});
    choose(undefined);
  };
  const close = button("Close", unchoose, {className: "close", ariaLabel: "Close the drawing"});
  const cue = make("output"), controls = make("div", {className: "controls"});
  controls.append(smaller, larger, showAll, cue, close);
  view.before(controls);
  view.onpointermove = event => {
    if (event.pointerType === "mouse" && event.buttons === 1 && event.target !== view) view.scrollBy(-event.movementX, -event.movementY);
  };

  // Choosing a row lights up what it names. On a narrow screen that pins the
  // drawing to the bottom, and leaves its place empty, so that no text moves.
  const choose = chosen => {
    const names = new Set(chosen?.dataset.lights.split(" "));
    for (const row of rows) row.ariaCurrent = row === chosen ? "true" : null;
    for (const node of nodes) node.classList.toggle("on", names.has(node.dataset.n));
    const beside = getComputedStyle(aside).position === "sticky";
    aside.style.minHeight = chosen && !beside ? aside.getBoundingClientRect().height + "px" : "";
    aside.classList.toggle("lit", !!chosen);
    aside.classList.toggle("pinned", !!chosen && !beside);
    draw(centreOfLit());
    if (!chosen || beside) return;
    const {top, bottom} = chosen.getBoundingClientRect(), margin = 8;
    const covered = bottom + margin - aside.firstChild.getBoundingClientRect().top;
    if (covered > 0 && top > 0) scrollBy(0, Math.min(covered, top));
  };
  // The lit species nearest to their mean, since the mean itself may be far from all.
  const centreOfLit = () => {
    const points = all(".on", svg).map(middle);
    const mean = axis => points.reduce((sum, point) => sum + point[axis], 0) / points.length;
    const [x, y] = [mean("x"), mean("y")], distance = point => Math.hypot(point.x - x, point.y - y);
    return points.sort((a, b) => distance(a) - distance(b))[0];
  };
  for (const row of rows) {
    const toggle = () => choose(row.ariaCurrent ? undefined : row);
    row.onclick = event => {
      if (!event.target.closest("button, a") && getSelection().isCollapsed) toggle();
    };
    row.onkeydown = event => {
      if (event.target !== row || event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      toggle();
    };
  }
  addEventListener("keydown", event => event.key === "Escape" && unchoose());

  const noun = document.querySelector("table[data-row]:has([data-lights])")?.dataset.row;
  if (noun) aside.querySelector("figcaption").append(make("span", {className: "hint", textContent: ` Choose a ${noun} to light up its species.`}));
  addEventListener("resize", () => draw());
  draw({x: .5, y: .5});
}
