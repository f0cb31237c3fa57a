
const frame = byId("floorplan");
const drawing = byId("drawing");
const picture = frame.querySelector("svg");
const blockTable = tables.get("block-table");

function boxOf(rect) {
  const [x, y, width, height] = ["x", "y", "width", "height"].map((name) => Number(rect.getAttribute(name)));
  return { x, y, width, height };
}

const blocks = [...byId("blocks").children].map((rect, index) =>
  ({ ...boxOf(rect), rect, index, name: textOf(blockTable.rows[index].cells[0]), nets: [] }));
const pads = [...byId("pads").children].map((rect) => ({ ...boxOf(rect), name: textOf(rect), nets: [] }));
const blockOfRect = new Map(blocks.map((block) => [block.rect, block]));
const outline = ({ x, y, width, height }) => `M${x} ${y}h${width}v${height}h${-width}z`;
const middle = ({ x, y, width, height }) => `${x + width / 2} ${y + height / 2}`;

/** Looks through whatever is drawn over the blocks. */
function blockAt(event) {
  const stack = document.elementsFromPoint(event.clientX, event.clientY);
  return stack.map((node) => blockOfRect.get(node)).find(Boolean);
}

function readNets() {
  const parts = [...blocks, ...pads];
  JSON.parse(byId("net-list").value).forEach(([name, numbers], index) => {
    // Pads that the plan ignores are not drawn.
    const ends = numbers.map((number) => parts[number]).filter(Boolean);
    const net = { name: name ?? `net ${index + 1}`, ends };
    for (const end of ends) end.nets.push(net);
  });
}

/** The blocks that share a stretch of side with `block`, or nearly do. */
function adjacentTo(block) {
  const reach = 0.1 * Math.min(block.width, block.height);
  const gap = (other, at, size) =>
    Math.max(other[at] - block[at] - block[size], block[at] - other[at] - other[size]);
  return blocks.filter((other) => {
    const gaps = [gap(other, "x", "width"), gap(other, "y", "height")];
    return other !== block && Math.max(...gaps) <= reach && Math.min(...gaps) < -0.02;
  });
}

/** Items under a heading, cut short if they are many. */
function listing(heading, items, show, most = 40) {
  const rest = items.length > most ? [`and ${items.length - most} more`] : [];
  const list = element("div", ...items.slice(0, most).map(show), ...rest);
  list.className = "listing";
  return [element("h3", heading), list];
}

const marks = Object.fromEntries(["neighbours", "selected-nets", "selected", "marker"]
  .map((id) => [id, shape(drawing, "path", { id })]));

function blockButton(part, text = part.name) {
  return part.rect ? button(text, () => select(part, true)) : element("span", text);
}

/** Shows a block with its nets and neighbours, or nothing without one. */
function select(block, reveal = false) {
  const panel = byId("selection");
  const hadFocus = panel.contains(document.activeElement);
  const shared = new Map();
  for (const net of block?.nets ?? []) {
    for (const end of net.ends) if (end !== block) shared.set(end, (shared.get(end) ?? 0) + 1);
  }
  const connected = [...shared.keys()].sort((a, b) => shared.get(b) - shared.get(a));
  marks.selected.setAttribute("d", block ? outline(block) : "");
  marks.neighbours.setAttribute("d", connected.map(outline).join(""));
  marks["selected-nets"].setAttribute("d", connected.map((end) => `M${middle(block)}L${middle(end)}`).join(""));
  blockTable.rows.forEach((row, index) => row.classList.toggle("chosen", index === block?.index));
  panel.replaceChildren();
  if (!block) return;
  const adjacent = adjacentTo(block);
  const withCount = (part) => blockButton(part, part.name + (shared.get(part) > 1 ? ` ×${shared.get(part)}` : ""));
  panel.append(
    ...blockTable.describe(block.index),
    ...listing(`Connected to ${connected.length}`, connected, withCount),
    ...listing(`Adjacent to ${adjacent.length}`, adjacent, (other) => blockButton(other)),
    ...listing(counted(block.nets.length, "net"), block.nets, (net) => element("span", net.name)),
  );
  if (hadFocus) panel.focus({ preventScroll: true });
  if (!reveal) return;
  viewport.reveal(block);
  frame.scrollIntoView({ block: "nearest" });
}

function addSearch() {
  const search = byId("search");
  let matches = [];
  search.addEventListener("input", () => {
    const wanted = search.value.trim().toLowerCase();
    // A whole name comes first, since it is the shortest.
    matches = blocks.filter(({ name }) => wanted && name.toLowerCase().includes(wanted))
      .sort((a, b) => a.name.length - b.name.length);
    const found = listing(`${counted(matches.length, "block")} found`, matches, (own) => blockButton(own), 12);
    byId("matches").replaceChildren(...(wanted ? found : []));
    const rows = new Set(matches.map(({ index }) => blockTable.rows[index]));
    blockTable.keeps = (row) => !wanted || rows.has(row);
    blockTable.show();
  });
  search.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && matches.length > 0) select(matches[0], true);
  });
  addEventListener("keydown", (event) => {
    if (event.key === "Escape") select();
    if (event.key !== "/" || event.target === search) return;
    event.preventDefault();
    search.focus();
  });
}

const names = shape(picture, "g", { id: "names", "data-layer": "Names" });
const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `100px ${picture.getAttribute("font-family")}`;

/** Writes the names that fit at this zoom. Each keeps its element for as long as it shows. */
function drawNames(pixel) {
  const { scale, x, y, width, height } = viewport;
  const [least, most] = [9 * pixel, 14 * pixel];
  const tagBoxes = tags.map(({ box }) =>
    ({ left: x + scale * box.x, top: y + scale * box.y, width: pixel * box.width, height: pixel * box.height }));
  for (const block of blocks) {
    // The name stands in the part of the block that is in view, below any tag.
    const left = Math.max(x + scale * block.x, 0);
    const right = Math.min(x + scale * (block.x + block.width), width);
    const bottom = Math.min(y + scale * (block.y + block.height), height);
    let top = Math.max(y + scale * block.y, 0);
    let size = 0;
    if (Math.min(right - left, bottom - top) > least) {
      for (const tag of tagBoxes) {
        const covers = tag.left < right && left < tag.left + tag.width && tag.top < bottom;
        if (covers && tag.top + tag.height > (top + bottom - most) / 2) top = tag.top + tag.height;
      }
      block.length ??= ruler.measureText(block.name).width / 100 + 0.4;
      const fitting = (along, across) => Math.min(along / block.length, across / 1.2, most);
      const [level, upright] = [fitting(right - left, bottom - top), fitting(bottom - top, right - left)];
      block.isUpright = level < least || upright > 1.3 * level;
      size = block.isUpright ? upright : level;
    }
    if (size < least) {
      block.label?.remove();
      block.label = undefined;
      continue;
    }
    block.label ??= shape(names, "text", { dy: "0.35em", class: isDark(block.rect) ? "light" : "" }, block.name);
    const transform = `translate(${(left + right) / 2} ${(top + bottom) / 2}) rotate(${block.isUpright ? -90 : 0})`;
    setAttributes(block.label, { transform, "font-size": Math.floor(size / pixel + 1e-6) * pixel });
  }
}

function isDark(rect) {
  const [red, green, blue] = rect.getAttribute("fill").match(/\w\w/g).map((hex) => parseInt(hex, 16));
  return 0.3 * red + 0.59 * green + 0.11 * blue < 128;
}

function drawScale(pixel) {
  const { lengthPerPixel, lengthUnit } = picture.dataset;
  const perPixel = lengthPerPixel * pixel / viewport.scale;
  const decade = 10 ** Math.floor(Math.log10(120 * perPixel));
  const length = decade * ([5, 2].find((times) => times * decade <= 120 * perPixel) ?? 1);
  const [bar, text] = byId("scale").children;
  bar.style.width = `${length / perPixel}px`;
  text.textContent = `${length.toLocaleString("en", { maximumSignificantDigits: 1 })} ${lengthUnit || "units"}`;
}

const tags = [...byId("tags").children].map((node) => ({ node, box: boxOf(node.querySelector("rect")) }));
const dieNames = [...drawing.querySelectorAll(".die-names text")];
const dots = [...drawing.querySelectorAll("circle")].map((node) => ({ node, radius: node.getAttribute("r") }));

function scaleAbout(node, x, y, factor) {
  node.setAttribute("transform", `translate(${x} ${y}) scale(${factor}) translate(${-x} ${-y})`);
}

/** Keeps what is read, and not measured, at one size on the screen. */
function fitToZoom() {
  const pixel = 1 / viewport.magnification;
  const shrink = pixel / viewport.scale;
  for (const { node, box: { x, y } } of tags) scaleAbout(node, x, y, shrink);
  for (const node of dieNames) {
    scaleAbout(node, node.getAttribute("x"), node.getAttribute("y"), Math.min(shrink, node.dataset.room));
  }
  for (const { node, radius } of dots) node.setAttribute("r", radius / viewport.scale);
  drawNames(pixel);
  drawScale(pixel);
}

function addLayerSwitches() {
  const layers = [...picture.querySelectorAll("[data-layer]")]
    .filter((layer) => layer === names || (layer.childElementCount > 0 && !layer.closest("[data-view]")));
  for (const name of new Set(layers.map((layer) => layer.dataset.layer))) {
    const box = Object.assign(element("input"), { type: "checkbox", checked: name !== "Nets" });
    const apply = () => layers
      .filter((layer) => layer.dataset.layer === name)
      .forEach((layer) => layer.classList.toggle("off", !box.checked));
    box.addEventListener("change", apply);
    apply();
    byId("layers").append(element("label", box, ` ${name}`));
  }
}

function showView() {
  for (const part of document.querySelectorAll("[data-view]")) {
    part.classList.toggle("off", part.dataset.view !== byId("view").value);
  }
  document.body.classList.toggle("mapped", Boolean(picture.querySelector(".heat:not(.off)")));
}

function followPointer() {
  const mark = (block) => marks.marker.setAttribute("d", block ? outline(block) : "");
  // The card takes the place of the browser's own tooltips.
  byId("blocks").querySelectorAll("title").forEach((title) => title.remove());
  frame.addEventListener("pointermove", (event) => {
    const block = event.buttons === 0 ? blockAt(event) : undefined;
    mark(block);
    showCard(block && blockTable.describe(block.index), event);
  });
  frame.addEventListener("pointerleave", () => { mark(); showCard(); });
  blockTable.rows.forEach((row, index) => {
    row.addEventListener("pointerenter", () => mark(blocks[index]));
    row.addEventListener("pointerleave", () => mark());
  });
}

const viewport = new Viewport(frame, drawing, { onChange: fitToZoom, onClick: (event) => select(blockAt(event)) });
byId("zoom-in").addEventListener("click", () => viewport.zoom(2));
byId("zoom-out").addEventListener("click", () => viewport.zoom(0.5));
byId("zoom-fit").addEventListener("click", () => viewport.zoom(0));
byId("view").addEventListener("change", showView);
// A browser may restore the menu's choice after the script has run.
addEventListener("pageshow", showView);
byId("selection").tabIndex = -1;
blockTable.onPick((index) => select(blocks[index], true));
readNets();
addSearch();
addLayerSwitches();
followPointer();
