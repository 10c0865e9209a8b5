// Says so where a table has more columns than the page can show, and unfolds lists for print.

const watcher = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    target.previousElementSibling?.toggleAttribute(
      "hidden",
      target.scrollWidth <= target.clientWidth + 1,
    );
  }
});
for (const frame of document.querySelectorAll(".scroll")) watcher.observe(frame);

addEventListener("beforeprint", () => {
  for (const part of document.querySelectorAll("details")) part.open = true;
});
