// Sorts a table by a click on a heading, and filters a long one by words. A very long table has several parts.
for (const section of document.querySelectorAll("section")) {
  const bodies = [...section.querySelectorAll("tbody")];
  const rows = bodies.flatMap(body => [...body.rows]);
  const rowsInAPart = bodies[0]?.rows.length;
  const headings = [...section.querySelectorAll("thead tr:last-child th")];
  const filter = Object.assign(document.createElement("input"), { type: "search", placeholder: "Filter rows", ariaLabel: "Filter rows" });
  const textOf = row => [...row.cells].map(cell => cell.textContent).join(" ").toLowerCase();

  const show = () => {
    const words = filter.value.toLowerCase().split(/\s+/);
    const shown = rows.filter(row => words.every(word => textOf(row).includes(word)));
    bodies.forEach((body, part) => body.replaceChildren(...shown.slice(part * rowsInAPart, (part + 1) * rowsInAPart)));
  };

  const sortBy = heading => {
    const sign = heading.ariaSort === "ascending" ? -1 : 1;
    const key = row => row.cells[heading.cellIndex].textContent;

    // A failure or a dash goes last in either direction.
    const byNumber = (a, b) => isNaN(a) - isNaN(b) || sign * (a - b) || 0;
    rows.sort(heading.classList.contains("n")
      ? (a, b) => byNumber(parseFloat(key(a)), parseFloat(key(b)))
      : (a, b) => sign * key(a).localeCompare(key(b), "en", { numeric: true }));
    headings.forEach(other => other.removeAttribute("aria-sort"));
    heading.ariaSort = sign > 0 ? "ascending" : "descending";
    show();
  };

  for (const heading of headings) {
    heading.tabIndex = 0;
    heading.onclick = () => sortBy(heading);
    heading.onkeydown = press => press.key === "Enter" && sortBy(heading);
  }

  filter.oninput = show;
  if (rows.length > 12) {
    section.querySelector(".scroll").before(filter);
  }
}
