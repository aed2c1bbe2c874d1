// Lets a clerk enter a whole sheet from the number pad: Enter goes to the next box, and saves from the last.
document.addEventListener("keydown", (event) => {
  const form = event.target.closest("[data-enter-moves-on]");
  if (!form || event.key !== "Enter") return;
  const boxes = Array.from(form.querySelectorAll("input[type=text]"));
  const next = boxes.includes(event.target) && boxes[boxes.indexOf(event.target) + 1];
  if (!next) return;
  event.preventDefault();
  next.focus();
  next.select();
});
