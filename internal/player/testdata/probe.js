// @ts-check
// What the browser test does to a page and reads from it. It knows the page's elements, and nothing of its script.

/** @type {(selector: string) => HTMLElement[]} */
const all = (selector) => Array.from(document.querySelectorAll(selector));

/** @type {(selector: string) => string[]} */
const texts = (selector) => all(selector).map((element) => element.textContent ?? "");

/** @type {(selector: string, number?: number) => void} */
const click = (selector, number = 0) => all(selector)[number].click();

/** @type {(selector: string, value: string) => void} Sets a slider or a menu, as a person would. */
const choose = (selector, value) => {
  const control = /** @type {HTMLInputElement} */ (all(selector)[0]);
  control.value = value;
  control.dispatchEvent(new Event("input"));
  control.dispatchEvent(new Event("change"));
};

/** @type {(drawing: string) => object[]} */
const cells = (drawing) =>
  all(`${drawing} .piece`).map((piece) => ({
    label: piece.querySelector(".label")?.textContent,
    twist: piece.querySelector(".twist")?.textContent,
    faces: Array.from(piece.querySelectorAll("[data-face]"), (sticker) => sticker.getAttribute("data-face")).join(""),
    name: piece.nextElementSibling?.textContent,
    classes: Array.from(piece.classList),
  }));

/** @returns {{position: string, slider: number, current: number, cells: object[]}} */
const view = () => ({
  position: texts("#position")[0],
  slider: Number(/** @type {HTMLInputElement} */ (all("#slider")[0]).value),
  current: all("#moves button").findIndex((button) => button.hasAttribute("aria-current")),
  cells: cells("#state"),
});

/** @type {(button: string, times: number) => object[]} The view after each click. */
const clickThrough = (button, times) =>
  Array.from({ length: times }, () => {
    click(button);
    return view();
  });

/** @returns {Promise<object[]>} Each view from a click on Play until the page stops by itself. */
const playThrough = () =>
  new Promise((resolve) => {
    /** @type {object[]} */
    const views = [];
    const observer = new MutationObserver(() => {
      views.push(view());
      if (texts("#play")[0] === "Play") {
        observer.disconnect();
        resolve(views);
      }
    });
    observer.observe(all("#position")[0], { childList: true });
    click("#play");
  });

/** @type {() => DOMRect[]} */
const places = () => all("#state .cell").map((cell) => cell.getBoundingClientRect());

/** @returns {number[]} For each cell, the one over which its piece is drawn as a move begins. */
const origins = () => {
  for (const animation of document.getAnimations()) {
    animation.currentTime = 0;
  }
  return all("#state .piece").map((piece) => {
    const drawn = piece.getBoundingClientRect();
    return places().findIndex((place) => Math.hypot(place.x - drawn.x, place.y - drawn.y) < 1);
  });
};

/** @type {(colour: string) => number} As WCAG defines it. */
const luminance = (colour) => {
  const channels = Array.from(colour.matchAll(/[\d.]+/g), ([number]) => Number(number) / 255);
  const [red, green, blue] = channels.map((c) => (c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
};

/** @type {(element: Element) => string} */
const backdrop = (element) => {
  const colour = getComputedStyle(element).backgroundColor;
  return colour.startsWith("rgba") && element.parentElement ? backdrop(element.parentElement) : colour;
};

/** @returns {string[]} The visible texts whose contrast is less than WCAG asks for. */
const faintTexts = () =>
  all("body *")
    .filter((element) => element.firstChild instanceof Text && element.firstChild.data.trim())
    .filter((element) => element.checkVisibility({ visibilityProperty: true }))
    .filter((element) => {
      const both = [getComputedStyle(element).color, backdrop(element)].map((colour) => luminance(colour) + 0.05);
      return Math.max(...both) / Math.min(...both) < 4.5;
    })
    .map((element) => element.outerHTML);
