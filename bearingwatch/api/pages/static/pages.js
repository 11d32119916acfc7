// Comforts only: every page works without this file.
"use strict";

const REFRESH_MS = 20_000;
const SETTLE_MS = 4_000; // nothing moves this soon after a touch, or a finger would hit the wrong button
const PAUSE_MS = 350;
let touchedAt = -Infinity;

async function parsed(response) {
  return new DOMParser().parseFromString(await response.text(), "text/html");
}

/** Call `action` once typing pauses. It is given a signal that aborts when it has been outdated. */
function afterTyping(action) {
  let timer, running;
  return (event) => {
    clearTimeout(timer);
    running?.abort();
    running = new AbortController();
    timer = setTimeout(() => action(event.target, running.signal).catch(() => {}), PAUSE_MS);
  };
}

/** Return the parsed page, or null and show that this one may be out of date. */
async function fetchPage(address) {
  let page = null;
  try {
    const response = await fetch(address, { signal: AbortSignal.timeout(60_000) });
    if (response.ok && !response.redirected) page = await parsed(response);
  } catch {
    // No network, as in a basement.
  }
  document.getElementById("offline").hidden = page !== null;
  return page;
}

function isInUse(region) {
  const isChanged = (field) => field.value !== field.defaultValue || field.checked !== field.defaultChecked;
  return (
    [...region.querySelectorAll("input, textarea")].some(isChanged) ||
    region.querySelector(":focus-visible, details[open], form[aria-busy]") !== null ||
    (!getSelection().isCollapsed && getSelection().containsNode(region, true))
  );
}

/** Replace those parts with their like in `page`. One in use is left alone. */
function update(selector, page) {
  for (const region of document.querySelectorAll(selector)) {
    const fresh = page?.getElementById(region.id);
    if (fresh && fresh.outerHTML !== region.outerHTML && !isInUse(region)) region.replaceWith(fresh);
  }
}

function fetchAgain() {
  return fetchPage(document.getElementById("main").dataset.address);
}

/** Forms to fill in stand outside the parts marked data-live. */
async function refresh() {
  const page = document.hidden ? null : await fetchAgain();
  if (!page || performance.now() - touchedAt < SETTLE_MS) return;
  if (page.getElementById("trends") && !document.getElementById("trends")) location.reload(); // a first reading
  update("[data-live]", page);
}

const isLive = document.querySelector("main > [data-live]:not(#service), main .columns > [data-live]") !== null;
if (isLive) {
  setInterval(refresh, REFRESH_MS);
  document.addEventListener("visibilitychange", refresh);
  for (const name of ["pointerdown", "touchmove", "wheel"]) {
    addEventListener(name, () => (touchedAt = performance.now()), { passive: true });
  }
}

for (const [selector, action] of [["[data-print]", () => print()], ["[data-back]", () => history.back()]]) {
  for (const button of document.querySelectorAll(selector)) {
    button.hidden = false;
    button.addEventListener("click", action);
  }
}

addEventListener("change", ({ target }) => {
  if (target.matches("[data-submit]")) target.form.submit();
  if (target.matches("[data-largest]")) {
    const isTooLarge = [...target.files].some((file) => file.size > Number(target.dataset.largest));
    target.setCustomValidity(isTooLarge ? `This file is over the limit of ${target.dataset.largest / 2 ** 20} MB.` : "");
  }
});

// A large plant's machines are offered as one types. Those that are ticked stay.
for (const field of document.querySelectorAll("[data-find]")) {
  field.addEventListener("input", afterTyping(async ({ value, dataset }, signal) => {
    const address = new URL(dataset.from ?? location.href, location.href);
    address.searchParams.set("find", value);
    const fresh = (await parsed(await fetch(address, { signal }))).getElementById(dataset.find);
    const list = document.getElementById(dataset.find);
    const ticked = [...list.querySelectorAll("input:checked")];
    for (const box of fresh.querySelectorAll("input")) {
      box.checked = false;
      if (ticked.some((each) => each.value === box.value)) box.closest("label").remove();
    }
    list.replaceChildren(...ticked.map((box) => box.closest("label")), ...fresh.children);
  }));
}
document.getElementById("finder")?.addEventListener("submit", (event) => event.preventDefault());

// A second tap while the first is on its way would send the form twice.
addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post") return;
  if (form.hasAttribute("aria-busy")) return event.preventDefault();
  form.setAttribute("aria-busy", "true");
  setTimeout(() => form.removeAttribute("aria-busy"), 15_000);
});
addEventListener("pageshow", () => {
  for (const form of document.querySelectorAll("form[aria-busy]")) form.removeAttribute("aria-busy");
});

// One sound at a time, so that two can be compared.
document.addEventListener("play", ({ target }) => {
  for (const sound of document.querySelectorAll("audio")) if (sound !== target) sound.pause();
}, true);
