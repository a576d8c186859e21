// @ts-check
// Moving pieces, and comparing them with a goal.

/**
 * @typedef {object} State The piece and the twist in each cell.
 * @property {number[]} pieces
 * @property {number[]} twists
 */

/** @typedef {"home" | "away" | "spare"} Standing Where the goal wants it, not yet, or of no account to the goal. */

const BLANK = 0;

/**
 * @param {Puzzle} puzzle
 * @returns {number[]} The orientations in each cell.
 */
function orientationsOf(puzzle) {
  return puzzle.groups.flatMap((group) => Array(group.cells).fill(group.orientations));
}

/**
 * @param {Wanted} wanted
 * @param {number} piece
 * @param {number} twist
 * @returns {boolean}
 */
function accepts(wanted, piece, twist) {
  return twist % wanted.modulus === wanted.twist && (wanted.pieces?.includes(piece) ?? true);
}

/**
 * @param {Wanted} wanted
 * @returns {boolean} Whether anything at all will do.
 */
function isOpen(wanted) {
  return !wanted.pieces && wanted.modulus === 1;
}

/**
 * @param {Wanted[]} goal
 * @param {State} state
 * @returns {Standing[]} That of the piece in each cell.
 */
function standings(goal, state) {
  const met = goal.map((wanted, cell) => accepts(wanted, state.pieces[cell], state.twists[cell]));
  const missed = new Set(goal.flatMap((wanted, cell) => (met[cell] ? [] : (wanted.pieces ?? []))));
  return goal.map((wanted, cell) => {
    const piece = state.pieces[cell];
    const wantedElsewhere = missed.has(piece) && !wanted.pieces?.includes(piece);
    if (met[cell] && !isOpen(wanted) && !wantedElsewhere) {
      return "home";
    }
    const onlyTwisted = !met[cell] && !wanted.pieces;
    return missed.has(piece) || onlyTwisted ? "away" : "spare";
  });
}

/** A place along a solution. Only the state there is kept, as a solution may have thousands. */
class Walk {
  /**
   * @param {Puzzle} puzzle
   * @param {State} start
   * @param {Solution} solution
   */
  constructor(puzzle, start, solution) {
    this.puzzle = puzzle;
    this.orientations = orientationsOf(puzzle);
    this.operators = solution.moves.map((number) => puzzle.operators[number]);
    this.names = solution.names ?? this.operators.map((operator) => operator.name);
    this.goal = puzzle.goals[solution.goal];
    this.length = solution.moves.length;
    this.state = structuredClone(start);
    /** The number of moves that have been made. */
    this.made = 0;
  }

  /**
   * @param {number} made From 0 to the length.
   * @returns {Carry[]} What the last step on the way there did.
   */
  goTo(made) {
    /** @type {Carry[]} */
    let carries = [];
    while (this.made < made) {
      carries = this.operators[this.made].carries;
      this.carry(carries);
      this.made++;
    }
    while (this.made > made) {
      this.made--;
      carries = this.operators[this.made].carries.map(([from, to, twist]) => [to, from, -twist]);
      this.carry(carries);
    }
    return carries;
  }

  /** @param {Carry[]} carries */
  carry(carries) {
    const { pieces, twists } = this.state;
    const lifted = carries.map(([from]) => ({ piece: pieces[from], twist: twists[from] }));
    carries.forEach(([, to, twist], i) => {
      const orientations = this.orientations[to];
      pieces[to] = lifted[i].piece;
      twists[to] = (lifted[i].twist + twist + orientations) % orientations;
    });
  }

  /** @returns {Set<number>} The cells whose pieces the last move moved or twisted. */
  touched() {
    return new Set(this.operators[this.made - 1]?.carries.map(([, to]) => to));
  }

  /** @returns {boolean} */
  atGoal() {
    return this.goal.every((wanted, cell) => accepts(wanted, this.state.pieces[cell], this.state.twists[cell]));
  }
}
