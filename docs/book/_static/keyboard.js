// What the mouse can reach, the keyboard must reach too.

// A box that scrolls sideways takes the focus, so that the arrow keys scroll it.
const scrollers = new ResizeObserver((entries) => {
  for (const { target } of entries) if (target.scrollWidth > target.clientWidth) target.tabIndex = 0;
});
addEventListener("load", async () => {
  await window.MathJax?.startup?.promise;
  for (const box of document.querySelectorAll("article :is(pre, .math, .math-wrapper, .table-wrapper)"))
    scrollers.observe(box);
});

// The theme opens its menus with labels of hidden check boxes.
for (const label of document.querySelectorAll("label.nav-overlay-icon, label.toc-overlay-icon")) {
  label.tabIndex = 0;
  label.onkeydown = (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    label.click();
  };
}
