// What is wrong with the page as it is laid out now, and how bright its paper and its text are.
(() => {
  const faults = [];
  const root = document.documentElement;
  document.querySelectorAll("details").forEach((details) => (details.open = true));
  if (root.scrollWidth > root.clientWidth) faults.push(`it is ${root.scrollWidth} px wide`);
  if (document.querySelector("script, img, iframe")) faults.push("a user's text became markup");

  const overlap = (a, b) =>
    Math.min(a.right, b.right) - Math.max(a.left, b.left) > 4 && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 6;
  document.querySelectorAll("figure").forEach((figure, place) => {
    const fault = (text) => faults.push(`figure ${place + 1}: ${text}`);
    const shown = [...figure.querySelectorAll("svg")].filter((svg) => svg.getBoundingClientRect().height > 40);
    if (shown.length !== 1) return fault(`${shown.length} drawings show`);
    const [svg] = shown;
    const frame = svg.getBoundingClientRect();
    const labels = [...svg.querySelectorAll("text")].map((label) => [label.textContent, label.getBoundingClientRect()]);
    if (!svg.querySelector("circle") || !svg.querySelector("polyline") || labels.length < 3) fault("it is empty");
    if (parseFloat(getComputedStyle(svg).fontSize) * svg.getScreenCTM().a < 9) fault("its letters are under 9 px");
    labels.forEach(([text, box], index) => {
      if (box.left < frame.left - 2 || box.right > frame.right + 2) fault(`"${text}" is cut off`);
      if (box.top < frame.top - 2 || box.bottom > frame.bottom + 2) fault(`"${text}" is cut off`);
      const covered = labels.slice(0, index).find(([, other]) => overlap(box, other));
      if (covered) fault(`"${text}" covers "${covered[0]}"`);
    });
  });

  const brightness = (colour) => colour.match(/\d+/g).slice(0, 3).reduce((sum, part) => sum + part / 765, 0);
  const inks = [getComputedStyle(root).color];
  document.querySelectorAll("svg text").forEach((label) => inks.push(getComputedStyle(label).fill));
  const paper = brightness(getComputedStyle(root).backgroundColor);
  if (inks.some((ink) => Math.abs(brightness(ink) - paper) < 0.4)) faults.push("some text is too near the paper's shade");
  return { faults, paper, figures: document.querySelectorAll("figure").length, text: document.body.innerText };
})();
