
const runTable = tables.get("run-table");
const runs = runTable.rows.map((row, index) => {
  const { front, report } = byId(`run-${index}`).dataset;
  return { row, index, front, report, name: textOf(row.cells[0]), picture: byId(`picture-${index}`) };
});
const menus = [byId("x-column"), byId("y-column")];
let picked;

/** A map from the span of `values` to `from..to`, with round values for ticks. */
function axis(values, from, to, isSeed) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const padding = 0.06 * (most - least) || 0.06 * Math.abs(most) || 1;
  const [low, high] = [least - padding, most + padding];
  const decade = 10 ** Math.floor(Math.log10((high - low) / 6));
  let step = decade * [1, 2, 5, 10].find((factor) => (high - low) / (decade * factor) <= 6);
  if (values.every(Number.isInteger)) step = Math.max(step, 1);
  const ticks = Array.from({ length: 7 }, (_, index) => (Math.ceil(low / step) + index) * step);
  const notation = Math.abs(most) < 1e-3 && most !== 0 ? "scientific" : "standard";
  const { format } = new Intl.NumberFormat("en", { notation, maximumSignificantDigits: 12, useGrouping: !isSeed });
  return {
    at: (value) => from + ((value - low) / (high - low)) * (to - from),
    ticks: ticks.filter((tick) => tick <= high).map((tick) => [tick, format(tick)]),
  };
}

/** The run stays picked until another is, also on coming back from its report. */
function pick(run) {
  for (const node of [picked?.row, picked?.dot]) node?.classList.remove("chosen");
  for (const node of [run.row, run.dot]) node?.classList.add("chosen");
  picked = run;
  byId("shown").hidden = !run.picture;
  if (run.picture) byId("shown").src = run.picture.value;
  byId("shown-name").textContent = run.name + (run.picture ? "" : ": no floorplan on this page");
  byId("shown-report").hidden = !run.report;
  if (run.report) byId("shown-report").href = `./${run.report.split("/").map(encodeURIComponent).join("/")}`;
  byId("selection").replaceChildren(...runTable.describe(run.index));
  history.replaceState(run.name, "");
}

/** The runs as points, with a line for each front if the axes are the fronts' own. */
function drawRuns() {
  const [LEFT, RIGHT, TOP, BOTTOM] = [84, 745, 14, 316];
  const plot = byId("pareto");
  plot.replaceChildren();
  const columns = menus.map((menu) => Number(menu.value));
  const keys = menus.map((menu) => menu.selectedOptions[0]?.dataset.key);
  const points = runs
    .map((run) => ({ run, values: columns.map((column) => numberOf(run.row.cells[column])) }))
    .filter(({ values }) => values.every(Number.isFinite))
    .sort((a, b) => a.values[0] - b.values[0]);
  if (points.length === 0 || !keys[0]) return;
  const [across, up] = [[LEFT, RIGHT], [BOTTOM, TOP]].map(([from, to], side) =>
    axis(points.map(({ values }) => values[side]), from, to, keys[side] === "search.seed"));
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
  const titles = menus.map((menu) => textOf(menu.selectedOptions[0]));
  shape(plot, "text", { x: (LEFT + RIGHT) / 2, y: BOTTOM + 36, "text-anchor": "middle" }, titles[0]);
  const upright = `translate(12 ${(TOP + BOTTOM) / 2}) rotate(-90)`;
  shape(plot, "text", { transform: upright, "text-anchor": "middle" }, titles[1]);

  const placeOf = ({ values }) => [across.at(values[0]), up.at(values[1])];
  const colourOf = (front) => `color: ${byId(`front-${front}`).dataset.colour}`;
  const isOnFront = ({ run }) => run.row.classList.contains("front");
  const [first, second] = [...keys].sort();
  if (first === "hpwl" && ["power", "power_saving"].includes(second)) {
    const onFronts = points.filter(isOnFront);
    for (const front of new Set(onFronts.map(({ run }) => run.front))) {
      const own = onFronts.filter(({ run }) => run.front === front);
      shape(plot, "polyline", { points: own.map(placeOf).join(" "), style: colourOf(front) });
    }
  }
  for (const point of points.sort((a, b) => isOnFront(a) - isOnFront(b))) {
    const { run } = point;
    const [cx, cy] = placeOf(point);
    run.dot = shape(plot, "circle", {
      cx, cy, r: 6, class: run.row.className, tabindex: 0, role: "button", "aria-label": run.name,
      style: run.front ? colourOf(run.front) : "",
    });
    run.dot.addEventListener("pointermove", (event) => showCard(runTable.describe(run.index), event));
    run.dot.addEventListener("pointerleave", () => showCard());
    run.dot.addEventListener("click", () => pick(run));
    run.dot.addEventListener("keydown", (event) => {
      if (![" ", "Enter"].includes(event.key)) return;
      event.preventDefault();
      pick(run);
    });
  }
}

const columnKeys = JSON.parse(byId("column-keys").value);
[["hpwl"], ["power", "area"]].forEach((wishes, side) => {
  const menu = menus[side];
  runTable.heads.forEach((head, column) => {
    if (!head.matches(".number")) return;
    menu.appendChild(new Option(textOf(head), column)).dataset.key = columnKeys[head.dataset.column];
  });
  const wished = wishes.map((key) => [...menu.options].find((option) => option.dataset.key === key)).find(Boolean);
  if (wished) wished.selected = true;
  menu.addEventListener("change", drawRuns);
});
runTable.onPick((index) => pick(runs[index]));
drawRuns();
const first = runs.find(({ name }) => name === history.state) ?? runs.find(({ row }) => row.matches(".front")) ?? runs[0];
if (first) pick(first);
