"use strict";

// Whatever comes from a design reaches the page only through textContent, and so stays text.

const byId = (id) => document.getElementById(id);
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
const textOf = (node) => node.textContent.trim();
const numberOf = (cell) => Number(cell?.dataset.value);
const counted = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

function element(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

function button(text, action) {
  return Object.assign(element("button", text), { onclick: action });
}

function setAttributes(node, attributes) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
}

function shape(parent, tag, attributes, text = "") {
  const node = document.createElementNS(parent.namespaceURI, tag);
  setAttributes(node, attributes);
  node.textContent = text;
  return parent.appendChild(node);
}

/** A table that sorts and filters. It lays out only its first rows until it is asked for all. */
class Table {
  constructor(node) {
    this.body = node.tBodies[0];
    this.heads = [...node.tHead.rows[0].cells];
    /** In their first order. */
    this.rows = [...this.body.rows];
    this.sorted = [...this.rows];
    this.keeps = () => true;
    this.limit = this.rows.filter((row) => !row.hidden).length;
    this.more = button("", () => { this.limit = Infinity; this.show(); });
    node.parentElement.after(this.more);
    this.heads.forEach((head, column) => head.addEventListener("click", () => this.sort(column)));
    this.show();
  }

  /** Empty cells come last either way. */
  sort(column) {
    const sign = this.heads[column].ariaSort === "ascending" ? -1 : 1;
    this.heads.forEach((head) => (head.ariaSort = null));
    this.heads[column].ariaSort = sign > 0 ? "ascending" : "descending";
    const { compare } = new Intl.Collator(undefined, { numeric: true });
    this.sorted = this.sorted
      .map((row) => ({ row, text: textOf(row.cells[column]), number: numberOf(row.cells[column]) }))
      .sort((a, b) => !a.text - !b.text || sign * (a.number - b.number || compare(a.text, b.text)))
      .map(({ row }) => row);
    this.show();
  }

  show() {
    const kept = this.sorted.filter(this.keeps);
    this.body.replaceChildren();
    for (const row of kept.slice(0, this.limit)) this.body.appendChild(row).hidden = false;
    this.more.hidden = kept.length <= this.limit;
    this.more.textContent = `Show all ${counted(kept.length, "row")}`;
  }

  /** Lets a click, a tap or the keyboard pick a row, whose index `pick` is given. */
  onPick(pick) {
    this.rows.forEach((row, index) => {
      row.cells[0].replaceChildren(element("button", textOf(row.cells[0])));
      row.addEventListener("click", () => pick(index));
    });
  }

  /** A row's name over its values. */
  describe(index) {
    const [title, ...values] = [...this.rows[index].cells].map(textOf);
    const line = (value, column) =>
      value && element("div", element("span", textOf(this.heads[column + 1])), element("span", value));
    return [element("strong", title), ...values.map(line)];
  }
}

/** Shows `lines` beside the pointer, or nothing without any. */
function showCard(lines, event) {
  const card = byId("card");
  card.hidden = !lines;
  if (!lines) return;
  card.replaceChildren(...lines);
  const beside = (at, size, room) => (at + 16 + size < room ? at + 16 : Math.max(at - 16 - size, 0));
  card.style.left = `${beside(event.clientX, card.offsetWidth, innerWidth)}px`;
  card.style.top = `${beside(event.clientY, card.offsetHeight, innerHeight)}px`;
}

const tables = new Map([...document.querySelectorAll("table")].map((node) => [node.id, new Table(node)]));
