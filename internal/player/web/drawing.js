// @ts-check
// Drawing states and goals, as a tray of tiles or as rows of pieces.

/**
 * @typedef {object} Look How one cell is drawn.
 * @property {string} label
 * @property {Standing | "blank" | "blocked" | "wanted"} kind
 * @property {string} twist May be empty.
 * @property {string} faces Those whose colours it shows, in the order of the cell's own. May be empty.
 * @property {boolean} touched
 */

/** @type {Record<Look["kind"], string>} */
const SPOKEN = {
  home: "in place",
  away: "not in place",
  spare: "may be anywhere",
  blocked: "never moves",
  blank: "",
  wanted: "",
};

/** A longer name is cut short, and shown whole under the pointer. */
const MOST_LETTERS = 10;

/** The cells of a puzzle, in an element of the page. */
class Drawing {
  /**
   * @param {HTMLElement} container
   * @param {Puzzle} puzzle
   */
  constructor(container, puzzle) {
    this.puzzle = puzzle;
    this.orientations = orientationsOf(puzzle);
    this.moving = new Set(puzzle.operators.flatMap((operator) => operator.carries.map(([from]) => from)));
    this.coloured = puzzle.pieceFaces?.every((faces) => /^[UDRLFB]*$/.test(faces)) ?? false;
    /** @type {{cell: HTMLElement, piece: HTMLElement, place: string}[]} */
    this.slots = [];
    /** @type {Animation[]} */
    this.animations = [];

    const { cells, columns } = puzzle.groups[0];
    const letters = Math.max(...puzzle.pieceNames.map((name) => name.length));
    container.style.setProperty("--letters", String(Math.min(letters, MOST_LETTERS)));
    container.style.setProperty("--columns", String(columns));
    container.style.setProperty("--longer", String(Math.max(columns, cells / (columns || cells))));
    container.replaceChildren(...puzzle.groups.flatMap((group) => this.addGroup(group)));
  }

  /**
   * @param {Group} group
   * @returns {HTMLElement[]}
   */
  addGroup(group) {
    const row = make("div", group.columns ? "cells grid" : "cells");
    for (let i = 0; i < group.cells; i++) {
      const name = this.puzzle.cellNames?.[this.slots.length];
      const cell = make("div", "cell");
      const piece = make("div", "piece");
      cell.setAttribute("role", "img");
      cell.append(piece);
      if (name) {
        cell.append(make("div", "cell-name", name));
      }
      row.append(cell);
      this.slots.push({ cell, piece, place: name ?? placeIn(group, i) });
    }
    return group.name ? [make("h3", "", group.name), row] : [row];
  }

  /** @param {Walk} walk */
  showState(walk) {
    const touched = walk.touched();
    standings(walk.goal, walk.state).forEach((standing, cell) => {
      const piece = walk.state.pieces[cell];
      const twist = walk.state.twists[cell];
      this.paint(cell, {
        label: this.puzzle.pieceNames[piece],
        kind: this.specialKind(cell, piece) ?? standing,
        twist: twist ? String(twist) : "",
        faces: this.facesOf(piece, twist),
        touched: touched.has(cell),
      });
    });
  }

  /** @param {Wanted[]} goal */
  showGoal(goal) {
    goal.forEach((wanted, cell) => {
      const orientations = this.orientations[cell];
      const only = wanted.pieces?.length === 1 ? wanted.pieces[0] : undefined;
      const exact = only !== undefined && wanted.modulus === orientations;
      this.paint(cell, {
        label: wanted.pieces?.map((piece) => this.puzzle.pieceNames[piece]).join("+") ?? "?",
        kind: this.specialKind(cell, only) ?? (isOpen(wanted) ? "spare" : "wanted"),
        twist: wantedTwist(wanted, orientations),
        faces: exact ? this.facesOf(only, wanted.twist) : "",
        touched: false,
      });
    });
  }

  /**
   * Has pieces, which are drawn where they arrive, glide there from where they were.
   * @param {Carry[]} carries
   * @param {number} duration In milliseconds.
   */
  glide(carries, duration) {
    this.animations.forEach((animation) => animation.cancel());
    if (matchMedia("(prefers-reduced-motion: reduce)").matches) {
      return;
    }
    this.animations = carries.map(([from, to]) => {
      const source = this.slots[from].cell.getBoundingClientRect();
      const target = this.slots[to].cell.getBoundingClientRect();
      const back = `translate(${source.x - target.x}px, ${source.y - target.y}px)`;
      return this.slots[to].piece.animate({ transform: [back, "none"] }, { duration, easing: "ease-in-out" });
    });
  }

  /**
   * @param {number} cell
   * @returns {boolean}
   */
  isBlocked(cell) {
    return this.puzzle.tiles && !this.moving.has(cell);
  }

  /**
   * @param {number} cell
   * @param {number | undefined} piece
   * @returns {"blank" | "blocked" | undefined}
   */
  specialKind(cell, piece) {
    if (this.puzzle.blank && piece === BLANK) {
      return "blank";
    }
    return this.isBlocked(cell) ? "blocked" : undefined;
  }

  /**
   * @param {number} piece
   * @param {number} twist Each moves every sticker on to the cell's next face.
   * @returns {string} Empty unless the faces are a cube's, whose colours are known.
   */
  facesOf(piece, twist) {
    const faces = this.coloured ? (this.puzzle.pieceFaces?.[piece] ?? "") : "";
    const cut = faces.length - twist;
    return faces.slice(cut) + faces.slice(0, cut);
  }

  /**
   * @param {number} number
   * @param {Look} look
   */
  paint(number, look) {
    const { cell, piece, place } = this.slots[number];
    const twist = make("span", "twist", look.twist && `↻${look.twist}`);
    piece.className = `piece ${look.kind}`;
    piece.classList.toggle("touched", look.touched);
    piece.title = look.label;
    piece.replaceChildren(make("span", "label", look.label), twist, stickers(look.faces));
    cell.setAttribute("aria-label", `${place}: ${spoken(look)}`);
  }
}

/**
 * @param {Group} group
 * @param {number} i
 * @returns {string} What to call a cell that has no name.
 */
function placeIn(group, i) {
  if (group.columns) {
    return `row ${Math.floor(i / group.columns) + 1}, column ${(i % group.columns) + 1}`;
  }
  return `${group.name || "place"} ${i + 1}`;
}

/**
 * @param {Wanted} wanted
 * @param {number} orientations
 * @returns {string} Empty where it goes without saying.
 */
function wantedTwist(wanted, orientations) {
  if (orientations === 1 || isOpen(wanted)) {
    return "";
  }
  if (wanted.modulus === 1) {
    return "?";
  }
  if (wanted.modulus < orientations) {
    return `${wanted.twist} mod ${wanted.modulus}`;
  }
  return wanted.pieces && wanted.twist === 0 ? "" : String(wanted.twist);
}

/**
 * @param {string} faces
 * @returns {HTMLElement}
 */
function stickers(faces) {
  const row = make("span", "stickers");
  for (const face of faces) {
    const sticker = make("span", "");
    sticker.dataset.face = face;
    row.append(sticker);
  }
  return row;
}

/**
 * @param {Look} look
 * @returns {string} What a screen reader says of it.
 */
function spoken(look) {
  if (look.kind === "blank") {
    return "blank";
  }
  if (look.kind === "spare" && look.label === "?") {
    return "any piece";
  }
  const facts = [look.label, look.twist && `twist ${look.twist}`, SPOKEN[look.kind], look.touched && "just moved"];
  return facts.filter(Boolean).join(", ");
}
