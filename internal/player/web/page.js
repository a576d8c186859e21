// @ts-check

/** The list of boards, the one that is open, and the keyboard. */
class Page {
  /** @param {Content} content */
  constructor(content) {
    this.content = content;
    this.player = new Player();
    this.filter = typedPart("filter", HTMLSelectElement);
    this.solutions = typedPart("solutions", HTMLSelectElement);
    this.list = new Choices(part("boards"), (number) => this.pick(number));
    /** Those that pass the filter. */
    this.boards = content.boards;

    this.filter.addEventListener("change", () => this.listBoards());
    this.solutions.addEventListener("change", () => this.openSolution());
    document.addEventListener("keydown", (event) => this.onKey(event));
  }

  start() {
    if (this.boards.length === 0) {
      return;
    }
    part("panes").hidden = false;
    part("list").hidden = this.boards.length === 1;
    part("board-keys").hidden = this.boards.length === 1;
    this.fillFilter();
    this.listBoards();
  }

  fillFilter() {
    const { boards, counts } = this.content;
    const total = Object.values(counts).reduce((sum, count) => sum + count);
    this.filter.add(new Option(`All (${share(boards.length, total)})`, ""));
    for (const [status, count] of Object.entries(counts)) {
      const kept = boards.filter((board) => board.status === status).length;
      const option = new Option(`${status} (${share(kept, count)})`, status);
      option.disabled = kept === 0;
      this.filter.add(option);
    }
  }

  listBoards() {
    const status = this.filter.value;
    this.boards = this.content.boards.filter((board) => !status || board.status === status);
    this.list.fill(this.boards.map(boardButton));
    this.openBoard(0);
  }

  /** @param {number} number A board's place in the list, which on a narrow screen is below the board. */
  pick(number) {
    this.openBoard(number);
    part("title").scrollIntoView({ block: "nearest" });
  }

  /** @param {number} number A place in the list, which may be beyond either end. */
  openBoard(number) {
    const board = this.boards[number];
    if (!board) {
      return;
    }
    this.list.mark(number);
    part("title").textContent = `Board ${board.index}`;
    part("status").textContent = board.status;
    part("status").dataset.status = board.status;
    part("summary").textContent = board.summary;

    const listed = board.listed ?? [];
    this.solutions.replaceChildren(...listed.map((_, i) => new Option(`Solution ${i + 1} of ${listed.length}`)));
    this.solutions.hidden = listed.length < 2;
    this.openSolution();
  }

  openSolution() {
    const board = this.boards[this.list.current];
    const solution = board.listed?.[this.solutions.selectedIndex] ?? board.solution;
    part("stage").hidden = !board.start;
    part("about").hidden = !board.start;
    if (!board.start || !solution) {
      this.player.unload();
      return;
    }
    const puzzle = this.content.puzzles[board.start.puzzle];
    const { pieces, twists = pieces.map(() => 0) } = board.start;
    const walk = new Walk(puzzle, { pieces, twists }, solution);
    const drawing = new Drawing(part("state"), puzzle);
    part("about").textContent = about(board, puzzle);
    part("stage").classList.toggle("tiles", puzzle.tiles);
    part("goal-title").textContent = goalTitle(puzzle, solution);
    new Drawing(part("goal"), puzzle).showGoal(walk.goal);
    showLegend(walk, drawing);
    this.player.load(walk, drawing);
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    const focus = event.target;
    if (event.altKey || event.ctrlKey || event.metaKey || !(focus instanceof Element) || ownsKey(focus, event.key)) {
      return;
    }
    const action = this.keyActions(focus).get(event.key.toLowerCase());
    if (action) {
      event.preventDefault();
      action();
    }
  }

  /**
   * @param {Element} focus
   * @returns {Map<string, () => void>}
   */
  keyActions(focus) {
    const previousBoard = () => this.openBoard(this.list.current - 1);
    const nextBoard = () => this.openBoard(this.list.current + 1);
    const actions = new Map([
      ["arrowleft", () => this.player.step(-1)],
      ["arrowright", () => this.player.step(1)],
      ["home", () => this.player.seek(0)],
      ["end", () => this.player.seek(Infinity)],
      [" ", () => this.player.toggle()],
      ["p", previousBoard],
      ["n", nextBoard],
    ]);
    if (this.list.box.contains(focus)) {
      actions.set("arrowup", previousBoard);
      actions.set("arrowdown", nextBoard);
    }
    return actions;
  }
}

/**
 * @param {Element} focus
 * @param {string} key
 * @returns {boolean} Whether the element has a use of its own for the key.
 */
function ownsKey(focus, key) {
  if (focus.matches("select")) {
    return key !== "ArrowLeft" && key !== "ArrowRight";
  }
  return key === " " && focus.matches(".controls button");
}

/**
 * @param {number} kept
 * @param {number} total
 * @returns {string}
 */
function share(kept, total) {
  return kept === total ? String(total) : `${kept} of ${total}`;
}

/**
 * @param {Board} board
 * @returns {HTMLElement}
 */
function boardButton(board) {
  const button = make("button", "", `Board ${board.index} `);
  const status = make("span", "status", board.status);
  status.dataset.status = board.status;
  button.title = board.summary;
  button.setAttribute("aria-label", `Board ${board.index}, ${board.status}: ${board.summary}`);
  button.append(status, make("span", "aside", board.summary));
  return button;
}

/**
 * @param {Board} board
 * @param {Puzzle} puzzle
 * @returns {string}
 */
function about(board, puzzle) {
  const sentences = [
    `Puzzle: ${puzzle.name}.`,
    puzzle.moveMeaning && `A move names ${puzzle.moveMeaning}.`,
    board.turnBack && `The scramble leaves the puzzle rotated; first turn it back with ${board.turnBack}.`,
    board.listedLeftOut && `This page leaves out ${board.listedLeftOut} of the solutions listed for this board.`,
  ];
  return sentences.filter(Boolean).join(" ");
}

/**
 * @param {Puzzle} puzzle
 * @param {Solution} solution
 * @returns {string}
 */
function goalTitle(puzzle, solution) {
  if (puzzle.goals.length > 1) {
    return `Goal ${solution.goal + 1} of ${puzzle.goals.length}; any will do`;
  }
  return puzzle.goalName ? `Goal: ${puzzle.goalName}` : "Goal";
}

/**
 * Leaves out what the board cannot show.
 * @param {Walk} walk
 * @param {Drawing} drawing
 */
function showLegend(walk, drawing) {
  part("legend-spare").hidden = walk.goal.every((wanted) => wanted.pieces);
  part("legend-blocked").hidden = !walk.goal.some((_, cell) => drawing.isBlocked(cell));
  part("legend-touched").hidden = walk.length === 0;
  part("legend-twist").hidden = walk.orientations.every((orientations) => orientations === 1);
}

new Page(JSON.parse(part("content").textContent ?? "")).start();
