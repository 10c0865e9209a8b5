// Says so where a table has more columns than the page can show, and unfolds lists for print.

const tableWatcher = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    target.previousElementSibling.hidden = target.scrollWidth <= target.clientWidth + 1;
  }
});
document.querySelectorAll(".scroll").forEach((frame) => tableWatcher.observe(frame));

addEventListener("beforeprint", () => {
  document.querySelectorAll("details").forEach((part) => { part.open = true; });
});
