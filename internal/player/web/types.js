// @ts-check
// What the Go side writes into the page.

/**
 * @typedef {object} Content
 * @property {Puzzle[]} puzzles
 * @property {Board[]} boards
 * @property {Record<string, number>} counts The boards of each status, with those that are left out.
 */

/**
 * @typedef {object} Puzzle
 * @property {string} name
 * @property {string} goalName May be empty.
 * @property {string} moveMeaning Completes "a move names". May be empty.
 * @property {boolean} tiles Whether it is drawn as a tray of tiles.
 * @property {boolean} blank Whether piece 0 is a gap.
 * @property {Group[]} groups
 * @property {string[]} pieceNames
 * @property {string[]} [pieceFaces] By piece, a letter for each face whose colour it has.
 * @property {string[]} [cellNames]
 * @property {Operator[]} operators
 * @property {Wanted[][]} goals What each cell must hold. Any one goal will do.
 */

/**
 * @typedef {object} Group The next so many cells, which are drawn together.
 * @property {string} name
 * @property {number} cells
 * @property {number} orientations
 * @property {number} columns 0 for a row that wraps.
 */

/**
 * @typedef {object} Operator
 * @property {string} name
 * @property {Carry[]} carries
 */

/** @typedef {[from: number, to: number, twist: number]} Carry What a move does to one piece. */

/**
 * @typedef {object} Wanted
 * @property {number[]} [pieces] Those that will do. Without them, any will.
 * @property {number} twist
 * @property {number} modulus The twist is wanted modulo this.
 */

/**
 * @typedef {object} Board
 * @property {number} index
 * @property {string} status
 * @property {string} summary
 * @property {{puzzle: number, pieces: number[], twists?: number[]}} [start] An invalid board has none.
 * @property {string} [turnBack] The rotations that come between its scramble and its solution.
 * @property {Solution} [solution] Has no moves if none was found.
 * @property {Solution[]} [listed] Takes the place of the one solution.
 * @property {number} [listedLeftOut]
 */

/**
 * @typedef {object} Solution
 * @property {number[]} moves The numbers of operators.
 * @property {string[]} [names] Without them, moves have the operators' names.
 * @property {number} goal The number of the one that the moves end nearest to.
 */
