// What a notebook cannot ask of JupyterLab by itself. The wheel installs this folder as a
// prebuilt extension. It imports nothing, so it needs no bundler, and it changes no file.
(() => {
  const STYLE = `
    .jp-RenderedMarkdown details {
      margin-bottom: 1em; padding: 0.4em 0.8em; border-radius: 4px;
      border: 1px solid var(--jp-border-color1); background: var(--jp-layout-color1);
    }
    .jp-RenderedMarkdown summary { cursor: pointer; font-weight: 600; }
    .jp-RenderedMarkdown details > blockquote { margin: 0.6em 0 0; padding: 0; border: 0; }
    .lab-not-run {
      margin: 0 0 6px; padding: 0.4em 0.8em; border-left: 4px solid #0072b2;
      background: var(--jp-layout-color2); color: var(--jp-ui-font-color0);
    }
    /* The label itself stays as it is: changing it would rename the file. */
    [data-course-folder="exercises"] .lm-TabBar-tabLabel::before { content: "Exercises: "; }
    [data-course-folder="solutions"] .lm-TabBar-tabLabel::before { content: "Solutions: "; }
    [data-course-folder] .lm-TabBar-tabLabel::before { font-weight: 600; }`;
  const NOT_RUN =
    "This lab has not been run, so this is only its picture. " +
    "To get its controls, choose Run ▸ Run All Cells.";

  function describe(picture, shell) {
    const cells = [...shell.widgets("main")].flatMap((panel) => panel.content?.widgets ?? []);
    const cell = cells.find((cell) => cell.node.contains(picture))?.model?.toJSON();
    if (!cell) return;
    const texts = (cell.outputs ?? []).map((output) => [output.data?.["text/plain"]].flat().join(""));
    const lab = texts.find((text) => text.startsWith("Lab: "));
    const alt = [cell.metadata.mystnb?.image?.alt, lab].filter(Boolean).join(" ");
    picture.alt = alt || "The figure that this cell draws.";
    if (lab) {
      const notice = { className: "lab-not-run", textContent: NOT_RUN };
      picture.before(Object.assign(document.createElement("p"), notice));
    }
  }

  function markTabs(shell) {
    for (const { context, title } of shell.widgets("main")) {
      const folder = context?.path.split("/").at(-2) ?? "";
      if (title.dataset["course-folder"] !== folder)
        title.dataset = { ...title.dataset, "course-folder": folder };
    }
  }

  function activate({ shell }) {
    shell.layoutModified?.connect(() => markTabs(shell)); // only JupyterLab has tabs
    document.head.append(Object.assign(document.createElement("style"), { textContent: STYLE }));
    new MutationObserver(() => {
      const bare = shell.node.querySelectorAll(".jp-Notebook .jp-RenderedImage > img:not([alt])");
      bare.forEach((picture) => describe(picture, shell));
    }).observe(shell.node, { childList: true, subtree: true });
  }

  const plugin = { id: "monte-carlo-course:notebooks", autoStart: true, activate };
  (window._JUPYTERLAB ??= {})["monte-carlo-course"] = {
    init() {},
    get: async () => () => ({ __esModule: true, default: plugin }),
  };
})();
