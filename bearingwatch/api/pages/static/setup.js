// Previews while typing. Without this file, a button on each form does the same.
"use strict";

const POLL_MS = 3_000;

for (const form of document.querySelectorAll("form[data-preview]")) {
  for (const button of form.querySelectorAll("[data-without-script]")) button.hidden = true;
  form.addEventListener("input", afterTyping(async (_, signal) => {
    const response = await fetch(form.action, { method: "POST", body: new URLSearchParams(new FormData(form)), signal });
    const page = await parsed(response);
    for (const region of form.querySelectorAll(".preview")) {
      const fresh = page.getElementById(region.id);
      if (fresh && fresh.innerHTML !== region.innerHTML) region.replaceChildren(...fresh.childNodes);
    }
  }));
}

for (const field of document.querySelectorAll("[data-designation]")) {
  field.addEventListener("input", afterTyping(async ({ value, list }, signal) => {
    const found = await (await fetch(`/setup/designations?${new URLSearchParams({ typed: value })}`, { signal })).json();
    list.replaceChildren(...found.map(([designation, size]) => new Option(size, designation)));
  }));
}

for (const field of document.querySelectorAll("[data-zone]")) {
  field.value ||= Intl.DateTimeFormat().resolvedOptions().timeZone;
}

if (document.querySelector("[data-poll]")) {
  setInterval(async () => document.hidden || update("[data-poll]", await fetchPage(location.href)), POLL_MS);
}

document.querySelector("[aria-invalid], [data-added] input")?.focus();
