// @ts-check

/** In milliseconds. */
const LONGEST_GLIDE = 300;

/** The controls that step through one solution at a time. */
class Player {
  constructor() {
    this.slider = typedPart("slider", HTMLInputElement);
    this.speed = typedPart("speed", HTMLSelectElement);
    this.moves = new Choices(part("moves"), (made) => this.seek(made));
    /** @type {{walk: Walk, drawing: Drawing} | undefined} */
    this.shown = undefined;
    /** @type {number | undefined} Is set while it plays. */
    this.timer = undefined;

    part("first").addEventListener("click", () => this.seek(0));
    part("previous").addEventListener("click", () => this.step(-1));
    part("play").addEventListener("click", () => this.toggle());
    part("next").addEventListener("click", () => this.step(1));
    part("last").addEventListener("click", () => this.seek(Infinity));
    this.slider.addEventListener("input", () => this.seek(this.slider.valueAsNumber));
  }

  /**
   * @param {Walk} walk
   * @param {Drawing} drawing
   */
  load(walk, drawing) {
    this.pause();
    this.shown = { walk, drawing };
    this.slider.max = String(walk.length);
    this.moves.fill([make("button", "", "start"), ...walk.names.map(moveButton)]);
    part("player").hidden = walk.length === 0;
    this.show(0);
  }

  unload() {
    this.pause();
    this.shown = undefined;
    part("player").hidden = true;
  }

  /** @param {number} moves Negative to go back. */
  step(moves) {
    this.seek((this.shown?.walk.made ?? 0) + moves);
  }

  /** @param {number} made */
  seek(made) {
    this.pause();
    this.show(made);
  }

  toggle() {
    const walk = this.shown?.walk;
    if (this.timer !== undefined || !walk?.length) {
      this.pause();
      return;
    }
    part("play").textContent = "Pause";
    // A screen reader could not keep up.
    part("position").setAttribute("aria-live", "off");
    this.playFrom(walk.made === walk.length ? 0 : walk.made + 1, walk.length);
  }

  /**
   * @param {number} made
   * @param {number} end
   */
  playFrom(made, end) {
    if (made === end) {
      this.seek(end);
      return;
    }
    this.timer = setTimeout(() => this.playFrom(made + 1, end), this.interval());
    this.show(made);
  }

  pause() {
    clearTimeout(this.timer);
    this.timer = undefined;
    part("play").textContent = "Play";
    part("position").setAttribute("aria-live", "polite");
  }

  /** @returns {number} The milliseconds from one move to the next. */
  interval() {
    return 1000 / Number(this.speed.value);
  }

  /** @param {number} asked A number of moves, which may be beyond either end. */
  show(asked) {
    if (!this.shown) {
      return;
    }
    const { walk, drawing } = this.shown;
    const made = Math.max(0, Math.min(asked, walk.length));
    const oneStep = Math.abs(made - walk.made) === 1;
    const carries = walk.goTo(made);
    drawing.showState(walk);
    drawing.glide(oneStep ? carries : [], Math.min(0.8 * this.interval(), LONGEST_GLIDE));
    this.showPosition(walk);
  }

  /** @param {Walk} walk */
  showPosition(walk) {
    const position = positionText(walk);
    part("position").textContent = position;
    this.slider.value = String(walk.made);
    this.slider.setAttribute("aria-valuetext", position);
    this.moves.mark(walk.made);
    // A button that is truly disabled would lose the keyboard's focus.
    for (const id of ["first", "previous"]) {
      part(id).setAttribute("aria-disabled", String(walk.made === 0));
    }
    for (const id of ["next", "last"]) {
      part(id).setAttribute("aria-disabled", String(walk.made === walk.length));
    }
  }
}

/**
 * @param {string} name
 * @param {number} before The number of moves that come before it.
 * @returns {HTMLElement}
 */
function moveButton(name, before) {
  const button = make("button", "", name);
  button.setAttribute("aria-label", `Move ${before + 1}: ${name}`);
  return button;
}

/**
 * @param {Walk} walk
 * @returns {string}
 */
function positionText(walk) {
  if (walk.made === 0) {
    return "Start";
  }
  const move = `Move ${walk.made} of ${walk.length}: ${walk.names[walk.made - 1]}`;
  return walk.atGoal() ? `${move} · goal` : move;
}
