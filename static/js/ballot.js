// What the ballot and its receipt need besides the list itself.
(function () {
  "use strict";

  // The back button must ask the server again: the next person may be at this device.
  window.addEventListener("pageshow", (event) => {
    if (event.persisted) window.location.reload();
  });

  const form = document.getElementById("ballot");
  if (!form) return;

  function dimUnranked() {
    if (!form.elements.ranked) return;
    const ranked = Number(form.elements.ranked.value);
    form.querySelectorAll(".order-row").forEach((row, index) => row.classList.toggle("unranked", index >= ranked));
  }

  form.addEventListener("change", dimUnranked);
  form.addEventListener("reordered", () => {
    form.elements.touched.value = "1";
    dimUnranked();
  });
})();
