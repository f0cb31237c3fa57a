
"use strict";

// Whatever comes from a design reaches the page only through textContent, and so stays text.

const byId = (id) => document.getElementById(id);
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
const headings = (table) => [...table.tHead.rows[0].cells].map((cell) => cell.textContent.trim());
const textOf = (cell) => cell.textContent.trim();
const numberOf = (cell) => Number(cell?.dataset.value);

function element(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

function shape(parent, tag, attributes, text = "") {
  const node = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return parent.appendChild(node);
}

/** Shows a table's row beside the pointer, or nothing without a row. */
function showCard(row, event, right = innerWidth) {
  const card = byId("card");
  card.hidden = !row;
  if (!row) return;
  const names = headings(row.closest("table"));
  const [title, ...values] = [...row.cells].map(textOf);
  const lines = values.map((value, index) =>
    value && element("div", element("span", names[index + 1]), element("span", value)));
  card.replaceChildren(element("strong", title), ...lines);
  const beside = (at, size, room) => (at + 16 + size < room ? at + 16 : Math.max(at - 16 - size, 0));
  card.style.left = `${beside(event.clientX, card.offsetWidth, right)}px`;
  card.style.top = `${beside(event.clientY, card.offsetHeight, innerHeight)}px`;
}

/** A click on a heading sorts by its column. Empty cells come last either way. */
function makeSortable(table) {
  const heads = [...table.tHead.rows[0].cells];
  const collator = new Intl.Collator(undefined, { numeric: true });
  heads.forEach((head, column) => head.addEventListener("click", () => {
    const sign = head.ariaSort === "ascending" ? -1 : 1;
    heads.forEach((other) => (other.ariaSort = null));
    head.ariaSort = sign > 0 ? "ascending" : "descending";
    const compare = (a, b) => !textOf(a) - !textOf(b) ||
      sign * (numberOf(a) - numberOf(b) || collator.compare(textOf(a), textOf(b)));
    const rows = [...table.tBodies[0].rows].sort((a, b) => compare(a.cells[column], b.cells[column]));
    rows.forEach((row) => table.tBodies[0].append(row));
  }));
}

function addLayerSwitches(figure) {
  const layers = [...figure.querySelectorAll("[data-layer]")];
  const drawn = layers.filter((layer) => layer.childElementCount > 0);
  for (const name of new Set(drawn.map((layer) => layer.dataset.layer))) {
    const box = Object.assign(element("input"), { type: "checkbox", checked: name !== "Nets" });
    const apply = () => layers
      .filter((layer) => layer.dataset.layer === name)
      .forEach((layer) => layer.classList.toggle("off", !box.checked));
    box.addEventListener("change", apply);
    apply();
    byId("layers").append(element("label", box, ` ${name}`));
  }
}

/** Zooms the drawing within its frame, while the legend stays. */
function makeZoomable(figure) {
  const MOST_ZOOM = 200;
  const svg = figure.querySelector("svg");
  const drawing = byId("drawing");
  const { x, y, width, height } = drawing.getBBox();
  const frame = { x: x - 4, y: y - 4, width: width + 8, height: height + 8 };
  shape(shape(svg, "clipPath", { id: "frame" }), "rect", frame);
  const clipped = shape(svg, "g", { "clip-path": "url(#frame)" });
  clipped.append(drawing);

  let view = { scale: 1, x: 0, y: 0 };
  const show = (scale, shiftX, shiftY) => {
    const kept = (shift, low, length) => clamp(shift, (low + length) * (1 - scale), low * (1 - scale));
    view = { scale, x: kept(shiftX, frame.x, frame.width), y: kept(shiftY, frame.y, frame.height) };
    drawing.setAttribute("transform", `translate(${view.x} ${view.y}) scale(${scale})`);
    figure.classList.toggle("zoomed", scale > 1);
  };
  const zoom = (factor, at = { x: x + width / 2, y: y + height / 2 }) => {
    const scale = clamp(view.scale * factor, 1, MOST_ZOOM);
    const ratio = scale / view.scale;
    show(scale, at.x - (at.x - view.x) * ratio, at.y - (at.y - view.y) * ratio);
  };
  const pointOf = (event) =>
    new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());

  byId("zoom-in").addEventListener("click", () => zoom(2));
  byId("zoom-out").addEventListener("click", () => zoom(0.5));
  byId("zoom-fit").addEventListener("click", () => zoom(0));
  svg.addEventListener("dblclick", (event) => zoom(event.shiftKey ? 0.5 : 2, pointOf(event)));
  svg.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom(2 ** (-clamp(event.deltaY, -50, 50) / 100), pointOf(event));
  }, { passive: false });
  let last;
  svg.addEventListener("pointerdown", (event) => (last = pointOf(event)));
  svg.addEventListener("pointermove", (event) => {
    const now = pointOf(event);
    if (last && event.buttons === 1) show(view.scale, view.x + now.x - last.x, view.y + now.y - last.y);
    last = now;
  });
}

/** Ties each block of the picture to its row of the table. */
function linkBlocks(table) {
  const rows = [...table.tBodies[0].rows];
  const marker = shape(byId("drawing"), "rect", { id: "marker" });
  const mark = (block) => ["x", "y", "width", "height"]
    .forEach((name) => marker.setAttribute(name, block?.getAttribute(name) ?? 0));
  // The card takes the place of the browser's own tooltips.
  byId("floorplan").querySelectorAll("svg > title, #blocks title").forEach((title) => title.remove());
  [...byId("blocks").children].forEach((block, index) => {
    block.addEventListener("pointermove", (event) => { mark(block); showCard(rows[index], event); });
    block.addEventListener("pointerleave", () => { mark(); showCard(); });
    rows[index].addEventListener("pointerenter", () => mark(block));
    rows[index].addEventListener("pointerleave", () => mark());
  });
}

/** A map from the span of `values` to `from..to`, with round values for ticks. */
function axis(values, from, to) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const padding = 0.06 * (most - least) || 0.06 * Math.abs(most) || 1;
  const [low, high] = [least - padding, most + padding];
  const decade = 10 ** Math.floor(Math.log10((high - low) / 6));
  const step = decade * [1, 2, 5, 10].find((factor) => (high - low) / (decade * factor) <= 6);
  const ticks = Array.from({ length: 7 }, (_, index) => (Math.ceil(low / step) + index) * step);
  const notation = Math.abs(most) < 1e-3 && most !== 0 ? "scientific" : "compact";
  const { format } = new Intl.NumberFormat("en", { notation, maximumSignificantDigits: 7 });
  return {
    at: (value) => from + ((value - low) / (high - low)) * (to - from),
    ticks: ticks.filter((tick) => tick <= high).map((tick) => [tick, format(tick)]),
  };
}

/** The runs as points, each of which shows its floorplan. */
function explore(table) {
  const [LEFT, RIGHT, TOP, BOTTOM] = [72, 505, 14, 396];
  const plot = byId("pareto");
  const names = headings(table);
  const runs = [...table.tBodies[0].rows].map((row, index) => ({ row, picture: byId(`picture-${index}`) }));
  const menus = [byId("x-column"), byId("y-column")];

  let chosen;
  const choose = (run) => {
    for (const node of [chosen?.row, chosen?.dot]) node?.classList.remove("chosen");
    for (const node of [run.row, run.dot]) node?.classList.add("chosen");
    chosen = run;
    byId("shown").hidden = !run.picture;
    if (run.picture) byId("shown").src = run.picture.value;
    byId("shown-name").textContent = textOf(run.row.cells[0]) + (run.picture ? "" : ": no floorplan on this page");
  };

  const draw = () => {
    plot.replaceChildren();
    const columns = menus.map((menu) => names.indexOf(menu.value));
    const points = runs
      .map((run) => ({ run, values: columns.map((column) => numberOf(run.row.cells[column])) }))
      .filter(({ values }) => values.every(Number.isFinite))
      .sort((a, b) => a.values[0] - b.values[0]);
    if (points.length === 0) return;
    const across = axis(points.map(({ values }) => values[0]), LEFT, RIGHT);
    const up = axis(points.map(({ values }) => values[1]), BOTTOM, TOP);
    for (const [tick, label] of across.ticks) {
      const x = across.at(tick);
      shape(plot, "line", { x1: x, x2: x, y1: TOP, y2: BOTTOM });
      shape(plot, "text", { x, y: BOTTOM + 16, "text-anchor": "middle" }, label);
    }
    for (const [tick, label] of up.ticks) {
      const y = up.at(tick);
      shape(plot, "line", { x1: LEFT, x2: RIGHT, y1: y, y2: y });
      shape(plot, "text", { x: LEFT - 6, y: y + 4, "text-anchor": "end" }, label);
    }
    shape(plot, "text", { x: (LEFT + RIGHT) / 2, y: BOTTOM + 36, "text-anchor": "middle" }, menus[0].value);
    const upright = `translate(12 ${(TOP + BOTTOM) / 2}) rotate(-90)`;
    shape(plot, "text", { transform: upright, "text-anchor": "middle" }, menus[1].value);

    const placeOf = ({ values }) => [across.at(values[0]), up.at(values[1])];
    const isOnFront = ({ run }) => run.row.classList.contains("front");
    const [first, second] = menus.map((menu) => menu.value).sort();
    if (first === "hpwl" && ["power", "power_saving"].includes(second)) {
      shape(plot, "polyline", { points: points.filter(isOnFront).map(placeOf).join(" ") });
    }
    for (const point of points.sort((a, b) => isOnFront(a) - isOnFront(b))) {
      const { run } = point;
      const [cx, cy] = placeOf(point);
      run.dot = shape(plot, "circle", { cx, cy, r: 6, class: run.row.className, tabindex: 0 });
      run.dot.addEventListener("pointermove", (event) => {
        choose(run);
        // The card stays over the plot, clear of the floorplan beside it.
        showCard(run.row, event, plot.getBoundingClientRect().right);
      });
      run.dot.addEventListener("pointerleave", () => showCard());
      run.dot.addEventListener("focus", () => choose(run));
    }
  };

  const numeric = names.filter((_, column) => table.tHead.rows[0].cells[column].matches(".number"));
  [["hpwl"], ["power", "area"]].forEach((wishes, index) => {
    menus[index].append(...numeric.map((name) => new Option(name)));
    menus[index].value = wishes.find((name) => numeric.includes(name)) ?? numeric[0];
    menus[index].addEventListener("change", draw);
  });
  runs.forEach((run) => run.row.addEventListener("click", () => choose(run)));
  draw();
  if (runs.length > 0) choose(runs.find((run) => run.row.matches(".front")) ?? runs[0]);
}

document.querySelectorAll("table").forEach(makeSortable);
if (byId("floorplan")) {
  makeZoomable(byId("floorplan"));
  addLayerSwitches(byId("floorplan"));
  linkBlocks(byId("block-table"));
}
if (byId("run-table")) explore(byId("run-table"));
