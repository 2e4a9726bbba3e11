// On a narrow screen the theme opens its menus with labels, which the keyboard must reach too.
for (const label of document.querySelectorAll("label.nav-overlay-icon, label.toc-overlay-icon")) {
  label.tabIndex = 0;
  label.onkeydown = (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    label.click();
  };
}

// A link within the page would otherwise leave the open menu over the section that it leads to.
for (const link of document.querySelectorAll(".toc-drawer a"))
  link.addEventListener("click", () => (document.getElementById("__toc").checked = false));
