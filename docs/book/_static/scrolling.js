// A box that scrolls sideways takes the focus, so that the arrow keys scroll it.
const scrollers = new ResizeObserver((entries) => {
  for (const { target } of entries) if (target.scrollWidth > target.clientWidth) target.tabIndex = 0;
});
addEventListener("load", async () => {
  await window.MathJax?.startup?.promise;
  for (const box of document.querySelectorAll("article :is(pre, .math, .math-wrapper, .table-wrapper)"))
    scrollers.observe(box);
});
