// The little that pages need beyond htmx.

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.dataset.confirm && !confirm(form.dataset.confirm)) {
    event.preventDefault();
  } else if ("once" in form.dataset) {
    // A double click must not upload or launch twice.
    form.querySelector("button[type=submit]").disabled = true;
  }
});

// A page that comes back through the browser's history may be sent again.
window.addEventListener("pageshow", () => {
  for (const button of document.querySelectorAll("[data-once] button[type=submit]")) {
    button.disabled = false;
  }
});

// A list of numbers always ends with an empty box.
document.addEventListener("input", ({ target }) => {
  if (target.matches("[data-growing] > :last-child") && target.value) {
    const next = target.cloneNode();
    next.value = "";
    target.after(next);
  }
});

function closeMenus(except) {
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (menu !== except) menu.open = false;
  }
}
document.addEventListener("click", ({ target }) => closeMenus(target.closest("summary")?.parentNode));
document.addEventListener("keydown", ({ key }) => key === "Escape" && closeMenus());

// Figures that stayed on screen after a failed request would seem to answer the new choice.
for (const name of ["htmx:sendError", "htmx:responseError", "htmx:afterSwap"]) {
  document.addEventListener(name, () => {
    document.getElementById("offline").hidden = name === "htmx:afterSwap";
  });
}

// Folded warnings belong on paper too.
window.addEventListener("beforeprint", () => {
  for (const details of document.querySelectorAll(".notice details")) details.open = true;
});
