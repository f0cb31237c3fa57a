
/** Zooms and moves a drawing by pointer, touch and keyboard. */
class Viewport {
  static MOST_ZOOM = 200;
  /** A pointer that has moved farther than this was dragging, and not clicking. */
  static CLICK_REACH = 6;
  /** A drawing of more shapes takes longer than a frame, so it is drawn only when a gesture rests. */
  static MOST_SHAPES = 1000;
  static REST_MILLISECONDS = 150;

  /** `onChange` is called at most once a frame, and `onClick` with a click or a tap. */
  constructor(frame, drawing, { onChange, onClick }) {
    Object.assign(this, { frame, drawing, onChange, scale: 1, x: 0, y: 0 });
    this.svg = frame.querySelector("svg");
    ({ width: this.width, height: this.height } = this.svg.viewBox.baseVal);
    this.drawn = { scale: 1, x: 0, y: 0 };
    this.isHeavy = drawing.querySelectorAll("rect").length > Viewport.MOST_SHAPES;
    frame.classList.toggle("heavy", this.isHeavy);
    this.followPointers(onClick);
    this.followKeys();
    frame.addEventListener("dblclick", (event) => this.zoom(event.shiftKey ? 0.5 : 2, this.pointOf(event)));
    frame.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoom(2 ** (-clamp(event.deltaY, -50, 50) / 100), this.pointOf(event));
    }, { passive: false });
    new ResizeObserver(() => this.show(this.scale, this.x, this.y)).observe(frame);
  }

  /** The screen's pixels to one of the picture's, which a narrow window shrinks. */
  get magnification() {
    return this.frame.getBoundingClientRect().width / this.width;
  }

  pointOf(event) {
    const { left, top } = this.frame.getBoundingClientRect();
    return { x: (event.clientX - left) / this.magnification, y: (event.clientY - top) / this.magnification };
  }

  show(scale, x, y, isGesture = false) {
    const kept = (shift, length) => clamp(shift, length * (1 - scale), 0);
    Object.assign(this, { scale, x: kept(x, this.width), y: kept(y, this.height) });
    cancelAnimationFrame(this.pending);
    clearTimeout(this.resting);
    this.pending = requestAnimationFrame(() => (isGesture && this.isHeavy ? this.preview() : this.draw()));
  }

  /** Stretches and shifts the pixels that were drawn last. */
  preview() {
    const ratio = this.scale / this.drawn.scale;
    const [x, y] = ["x", "y"].map((axis) => (this[axis] - ratio * this.drawn[axis]) * this.magnification);
    this.svg.style.transform = `translate(${x}px, ${y}px) scale(${ratio})`;
    this.resting = setTimeout(() => this.draw(), Viewport.REST_MILLISECONDS);
  }

  draw() {
    const { scale, x, y } = this;
    this.onChange();
    this.drawn = { scale, x, y };
    this.svg.style.transform = "";
    this.drawing.setAttribute("transform", `translate(${x} ${y}) scale(${scale})`);
    this.frame.classList.toggle("zoomed", scale > 1);
  }

  move(x, y) {
    this.show(this.scale, this.x + x, this.y + y, true);
  }

  zoom(factor, at = { x: this.width / 2, y: this.height / 2 }) {
    const scale = clamp(this.scale * factor, 1, Viewport.MOST_ZOOM);
    const ratio = scale / this.scale;
    this.show(scale, at.x - (at.x - this.x) * ratio, at.y - (at.y - this.y) * ratio, true);
  }

  /** Brings `box` to the middle, large enough to read. */
  reveal(box) {
    const wanted = 0.1 * this.width / Math.max(box.width, box.height);
    const scale = clamp(wanted, 1, Viewport.MOST_ZOOM);
    const [x, y] = [box.x + box.width / 2, box.y + box.height / 2];
    this.show(scale, this.width / 2 - scale * x, this.height / 2 - scale * y);
  }

  followPointers(onClick) {
    const held = new Map();
    const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
    let travel = 0;
    this.frame.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      if (event.isPrimary) held.clear();
      held.set(event.pointerId, this.pointOf(event));
      travel = held.size > 1 ? Infinity : 0;
    });
    addEventListener("pointermove", (event) => {
      const last = held.get(event.pointerId);
      if (!last) return;
      const now = this.pointOf(event);
      const other = [...held.values()].find((point) => point !== last);
      held.set(event.pointerId, now);
      travel += distance(now, last) * this.magnification;
      if (other) this.zoom(distance(now, other) / distance(last, other) || 1, other);
      else this.move(now.x - last.x, now.y - last.y);
    });
    addEventListener("pointerup", (event) => {
      if (held.delete(event.pointerId) && travel <= Viewport.CLICK_REACH) onClick(event);
    });
    addEventListener("pointercancel", (event) => held.delete(event.pointerId));
  }

  followKeys() {
    const step = this.width / 8;
    const actions = {
      "+": () => this.zoom(2),
      "=": () => this.zoom(2),
      "-": () => this.zoom(0.5),
      "0": () => this.zoom(0),
      ArrowLeft: () => this.move(step, 0),
      ArrowRight: () => this.move(-step, 0),
      ArrowUp: () => this.move(0, step),
      ArrowDown: () => this.move(0, -step),
    };
    this.frame.addEventListener("keydown", (event) => {
      if (!actions[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      actions[event.key]();
    });
  }
}
