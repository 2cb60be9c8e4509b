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
document.addEventListener("click", ({ target }) => closeMenus(target.closest("summary, .menu > form")?.parentNode));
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

// Judgement: controls in the tables belong to the form below them, and wait for its button.
const pendingChanges = () => document.querySelectorAll("[form=judgement].changed").length;

function noteChange(event) {
  const control = event.target;
  if (control.getAttribute("form") !== "judgement") return;
  event.stopPropagation();
  const changed = control.options
    ? !control.selectedOptions[0].defaultSelected && (control.value || control.querySelector("[selected]"))
    : control.checked !== control.defaultChecked || control.value !== (control.type === "checkbox" ? "on" : control.defaultValue);
  control.classList.toggle("changed", Boolean(changed));
  const count = control.form.querySelector(".count");
  count.textContent = pendingChanges();
  count.hidden = !pendingChanges();
}
for (const name of ["input", "change"]) document.addEventListener(name, noteChange, true);

document.addEventListener("htmx:confirm", (event) => {
  const form = document.getElementById("judgement");
  if (event.target !== form && pendingChanges() && !confirm(form.dataset.leave)) {
    event.preventDefault();
    event.target.reset?.();
  }
});

// Answers can cross. A part of the page takes only the answer to the user's latest choice, and its
// periodic refresh gives way to that choice.
const awaited = new WeakMap();

function dropIfOutdated(event) {
  const { target, xhr } = event.detail;
  if (awaited.get(target) !== xhr) event.preventDefault();
}

document.addEventListener("htmx:confirm", (event) => {
  const { target, verb, triggeringEvent } = event.detail;
  if (verb !== "get" || event.defaultPrevented) return;
  if (triggeringEvent) awaited.delete(target);
  else if (awaited.get(target)?.readyState < XMLHttpRequest.DONE) event.preventDefault();
});

document.addEventListener("htmx:beforeSend", ({ detail: { elt, target, xhr } }) => {
  awaited.set(target, xhr);
  // Not on the document: a later answer may have taken the element out of it by then.
  elt.addEventListener("htmx:beforeOnLoad", dropIfOutdated);
});

// A form that is drawn again keeps its folds as they were.
let openFolds = [];
const folds = () => [...document.querySelectorAll("form details.fold[id]")];
document.addEventListener("htmx:beforeSwap", () => {
  openFolds = folds().filter((fold) => fold.open).map((fold) => fold.id);
});
document.addEventListener("htmx:afterSwap", () => {
  for (const fold of folds()) fold.open ||= openFolds.includes(fold.id);
});

document.addEventListener("click", ({ target }) => target.closest("[data-print]") && print());
