// @ts-check

/** Buttons in a box that scrolls, of which one is current. There may be thousands, so Tab stops only at that one. */
class Choices {
  /**
   * @param {HTMLElement} box
   * @param {(number: number) => void} choose Is told of a click.
   */
  constructor(box, choose) {
    this.box = box;
    /** @type {HTMLElement[]} */
    this.buttons = [];
    this.current = 0;
    box.addEventListener("click", (event) => {
      const button = event.target instanceof Element ? event.target.closest("button") : null;
      if (button) {
        choose(this.buttons.indexOf(button));
      }
    });
  }

  /** @param {HTMLElement[]} buttons */
  fill(buttons) {
    const all = document.createDocumentFragment();
    for (const button of buttons) {
      button.tabIndex = -1;
      all.append(button);
    }
    this.buttons = buttons;
    this.current = 0;
    this.box.replaceChildren(all);
  }

  /** @param {number} number */
  mark(number) {
    const old = this.buttons[this.current];
    old.removeAttribute("aria-current");
    old.tabIndex = -1;

    const button = this.buttons[number];
    button.setAttribute("aria-current", "true");
    button.tabIndex = 0;
    this.current = number;
    if (this.box.contains(document.activeElement)) {
      button.focus({ preventScroll: true });
    }
    this.reveal(button);
  }

  /**
   * Scrolls the box alone. The browser's own way would also scroll the page, away from the board.
   * @param {HTMLElement} button
   */
  reveal(button) {
    const atBottom = button.offsetTop + button.offsetHeight - this.box.clientHeight;
    this.box.scrollTop = Math.min(button.offsetTop, Math.max(this.box.scrollTop, atBottom));
  }
}
