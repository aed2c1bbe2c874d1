// A file over the limit is refused here, before minutes are spent on sending it.
document.addEventListener("change", ({ target }) => {
  if (!target.dataset.mostBytes) return;
  const isTooLarge = target.files.length > 0 && target.files[0].size > Number(target.dataset.mostBytes);
  target.setCustomValidity(isTooLarge ? target.dataset.tooLarge : "");
  if (isTooLarge) target.reportValidity();
});

document.addEventListener("submit", ({ target }) => {
  const notice = target.querySelector("[data-sending]");
  if (notice) notice.textContent = notice.dataset.sending;
});

window.addEventListener("pageshow", () => {
  document.querySelectorAll("[data-sending]").forEach((notice) => (notice.textContent = ""));
});
