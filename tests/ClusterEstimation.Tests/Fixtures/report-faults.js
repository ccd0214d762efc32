// Lists what a reader would find wrong with the report that is open.
(() => {
  /** @type {string[]} */
  const faults = [];
  if (document.documentElement.scrollWidth > window.innerWidth) faults.push(`the page is wider than ${window.innerWidth} pixels`);

  document.querySelectorAll("details").forEach((folded) => { folded.open = true; });
  for (const box of document.querySelectorAll("h1, h2, h3, p, li, th, td, summary, figcaption")) {
    if (box.scrollWidth > box.clientWidth + 1) faults.push(`the page cuts off '${box.textContent}'`);
  }

  document.querySelectorAll("figure").forEach((figure, index) => {
    /** @param {string} what */
    const fault = (what) => faults.push(`figure ${index + 1} ${what}`);
    const frame = figure.querySelector("svg").getBoundingClientRect();
    const marks = [...figure.querySelectorAll("g[clip-path] :is(polyline, polygon, rect, circle)")].map((mark) => mark.getBoundingClientRect());
    if (!marks.some((box) => box.width + box.height > 0)) fault("draws no data");
    if (!figure.querySelector("figcaption")?.textContent) fault("has no caption");

    const texts = [...figure.querySelectorAll("text")].filter((text) => text.textContent.trim() !== "")
      .map((text) => ({ words: text.textContent, box: text.getBoundingClientRect(), isUpright: !/rotate/.test(text.getAttribute("transform")) }));
    if (!texts.some((text) => !text.isUpright && /\p{L}/u.test(text.words))) fault("has no title on its vertical axis");
    if (!texts.some((text) => text.isUpright && /\p{L}/u.test(text.words))) fault("has no title on its horizontal axis");

    // A box is a little larger than its letters.
    const slack = 2;
    texts.forEach(({ words, box, isUpright }, place) => {
      if ((isUpright ? box.height : box.width) < 9) fault(`has text under 9 pixels at a width of ${window.innerWidth}`);
      if (box.left < frame.left - slack || box.right > frame.right + slack || box.top < frame.top - slack || box.bottom > frame.bottom + slack) fault(`cuts off '${words}'`);
      for (const other of texts.slice(0, place)) {
        const across = Math.min(box.right, other.box.right) - Math.max(box.left, other.box.left);
        const down = Math.min(box.bottom, other.box.bottom) - Math.max(box.top, other.box.top);
        if (across > slack && down > slack) fault(`has '${words}', which overlaps '${other.words}'`);
      }
    });
  });
  return faults;
})();
