// What core widgets cannot do from Python. This runs once per page, on our own widgets only.
if (!window.wmwssp) {
  window.wmwssp = {
    // Copy the text that is on show, so that the clipboard never holds anything else.
    async copy(button) {
      const paragraph = button.closest(".wmw-protocol").querySelector(".wmw-paragraph");
      let copied = true;
      try {
        await navigator.clipboard.writeText(paragraph.textContent);
      } catch {
        // The clipboard API exists only on HTTPS and on localhost.
        getSelection().selectAllChildren(paragraph);
        copied = document.execCommand("copy");
      }
      button.textContent = copied ? "Copied" : "Press Ctrl+C";
      setTimeout(() => (button.textContent = "Copy"), 2000);
    },
  };

  const set = (element, name, value) => {
    if (element.getAttribute(name) !== value) element.setAttribute(name, value);
  };
  const each = (selector, action) => document.querySelectorAll(selector).forEach(action);

  const complete = () => {
    each(".wmw-picture", (picture) => set(picture, "alt", picture.title));
    each(".wmw-answer", (answer) => set(answer, "aria-live", "polite"));
    each(".wmw .widget-toggle-button", (button) =>
      set(button, "aria-pressed", String(button.classList.contains("mod-active"))),
    );
    each(".wmw .jupyter-widget-Collapse-header", (header) => {
      set(header, "role", "button");
      set(header, "tabindex", "0");
      set(header, "aria-expanded", String(header.matches(".jupyter-widget-Collapse-open > *")));
    });
    each(".wmw .widget-upload", (button) => {
      const label = [...button.childNodes].find((node) => / \(0\)$/.test(node.data));
      if (label) label.data = label.data.slice(0, -4); // a count of files that is always 0
    });
    each(".wmw-slider [role=slider]", (handle) => {
      const row = handle.closest(".wmw-slider");
      const [label, field] = [row.querySelector("label"), row.querySelector("input")];
      if (label && field) {
        set(handle, "aria-label", `${label.textContent} slider`);
        set(handle, "aria-valuetext", field.value);
      }
    });
    // A file that was asked for is saved once, however often its link is shown again.
    each(".wmw a[data-download]", (link) => {
      if (!sessionStorage.getItem(link.dataset.download)) {
        sessionStorage.setItem(link.dataset.download, "saved");
        link.click();
      }
    });
  };

  let waiting = false;
  const completeSoon = () => {
    if (waiting) return;
    waiting = true;
    requestAnimationFrame(() => {
      waiting = false;
      complete();
    });
  };
  new MutationObserver(completeSoon).observe(document.body, {
    childList: true,
    subtree: true,
    attributeFilter: ["title", "aria-valuenow"],
  });
  for (const event of ["focusin", "click"]) document.addEventListener(event, completeSoon);
  // JupyterLab would take a letter typed in a dropdown as a shortcut: "m" destroys the cell.
  // Its shortcuts match the focused element itself, so marking a box around it is not enough.
  document.addEventListener("focusin", ({ target }) => {
    if (target.closest?.(".wmw")) set(target, "data-lm-suppress-shortcuts", "true");
  });
  // A fold opens on a click only.
  document.addEventListener("keydown", (event) => {
    if (event.target.matches(".wmw .jupyter-widget-Collapse-header") && ["Enter", " "].includes(event.key)) {
      event.preventDefault();
      event.target.click();
    }
  });
  completeSoon();
}
