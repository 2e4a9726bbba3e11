// Joins view.js to a kernel, through anywidget.

export default {
  render({ model, el }) {
    const send = (name, value) => {
      model.set(name, value);
      model.save_changes();
    };
    const view = labView(
      labElement(el, "div"),
      model.get("spec"),
      (i, setting) => send("settings", model.get("settings").with(i, setting)),
      () => send("draws", model.get("draws") + 1),
    );
    const picture = labElement(view.stage, "img");
    // The notebook would take the arrows and Enter for itself. It keeps the likes of Ctrl+S.
    el.onkeydown = (event) => {
      const isShortcut = event.ctrlKey || event.metaKey || event.altKey || event.shiftKey;
      if (!isShortcut && event.key !== "Escape") event.stopPropagation();
    };

    function showSettings() {
      const { settings, draws } = model.get("frame");
      const wanted = [model.get("settings"), model.get("draws")];
      view.display(wanted[0]);
      view.stage.ariaBusy = JSON.stringify(wanted) !== JSON.stringify([settings, draws]);
    }
    function showFrame() {
      const { png, alt, numbers } = model.get("frame");
      URL.revokeObjectURL(picture.src);
      picture.src = URL.createObjectURL(new Blob([png], { type: "image/png" }));
      picture.alt = view.describe(alt);
      view.line.textContent = numbers;
      showSettings();
    }
    model.on("change:settings", showSettings);
    model.on("change:draws", showSettings);
    model.on("change:frame", showFrame);
    showFrame();
    return () => URL.revokeObjectURL(picture.src);
  },
};
