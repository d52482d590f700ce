// A click on a heading sorts by its column; unknown numbers stay last.
for (const heading of document.querySelectorAll("th")) {
  const sort = () => {
    const sign = heading.ariaSort === "ascending" ? -1 : 1;
    for (const other of heading.parentNode.cells) other.ariaSort = null;
    heading.ariaSort = sign > 0 ? "ascending" : "descending";
    const body = heading.closest("table").tBodies[0];
    const order = (a, b) => {
      const [x, y] = [a, b].map((row) => row.cells[heading.cellIndex]);
      if (!heading.classList.contains("number")) {
        return sign * x.textContent.localeCompare(y.textContent, "en", { numeric: true });
      }
      return !x.dataset.value - !y.dataset.value || sign * (x.dataset.value - y.dataset.value) || 0;
    };
    body.append(...[...body.rows].sort(order));
  };
  heading.addEventListener("click", sort);
  heading.addEventListener("keydown", (event) => event.key === "Enter" && sort());
}
